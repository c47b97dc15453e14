//! A primality test that shares no code with `rho`, to make workloads and to judge answers.

use std::sync::LazyLock;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

/// Miller-Rabin to these bases is exact below 2^64, and ample for random numbers above.
const BASES: [u64; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];

/// Most of the tens of millions of factors to check are small enough to look up.
static SIEVE: LazyLock<Vec<bool>> = LazyLock::new(|| {
    let mut sieve = vec![true; 1 << 24];
    sieve[..2].fill(false);
    for p in 2..1 << 12 {
        if sieve[p] {
            sieve[p * p..].iter_mut().step_by(p).for_each(|flag| *flag = false);
        }
    }
    sieve
});

pub fn is_prime(n: &BigUint) -> bool {
    if let Some(&known) = n.to_usize().and_then(|n| SIEVE.get(n)) {
        return known;
    }
    if BASES.iter().any(|&base| (n % base).is_zero()) {
        return false;
    }
    let minus_one = n - 1_u32;
    let twos = minus_one.trailing_zeros().unwrap_or(0);
    let odd = &minus_one >> twos;
    BASES.iter().all(|&base| {
        let mut x = power(base, &odd, n);
        x.is_one()
            || (0..twos).any(|_| {
                let square = &x * &x % n;
                std::mem::replace(&mut x, square) == minus_one
            })
    })
}

/// `BigUint::modpow`, but many times faster for a modulus of one word.
fn power(base: u64, exponent: &BigUint, modulus: &BigUint) -> BigUint {
    let Some(modulus) = modulus.to_u64().map(u128::from) else {
        return BigUint::from(base).modpow(exponent, modulus);
    };
    let step = |x: u128, bit: u64| {
        let square = x * x % modulus;
        if exponent.bit(bit) { square * u128::from(base) % modulus } else { square }
    };
    (0..exponent.bits()).rev().fold(1, step).into()
}
