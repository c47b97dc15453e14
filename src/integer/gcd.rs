//! Greatest common divisors: binary for words, and Lehmer's method above.

use std::mem;

use num_bigint::BigUint;

use super::to_limbs;
use crate::control::{Poll, Stop};

/// The gcd of `a` and an odd `n`.
pub(crate) fn gcd_with_odd(mut a: u128, mut n: u128) -> u128 {
    if a == 0 {
        return n;
    }
    a >>= a.trailing_zeros();
    while (a | n) >> 64 != 0 && a != n {
        let difference = a.abs_diff(n);
        (a, n) = (difference >> difference.trailing_zeros(), a.min(n));
    }
    if a == n {
        return n;
    }
    let (mut a, mut n) = (a as u64, n as u64);
    while a != n {
        // Either difference has the same zeros, so counting them need not wait for the sign.
        (a, n) = (a.abs_diff(n) >> a.wrapping_sub(n).trailing_zeros(), a.min(n));
    }
    n.into()
}

/// The gcd of `a` and an odd `n`.
pub(crate) fn gcd(a: &BigUint, n: &BigUint) -> BigUint {
    gcd_polled(a, n, &mut || Ok(())).expect("the poll never fails")
}

/// The gcd of `a` and an odd `n`, for numbers so long that one gcd can outlast a time limit.
pub(crate) fn gcd_polled(a: &BigUint, n: &BigUint, poll: Poll<'_>) -> Result<BigUint, Stop> {
    let (mut large, mut small) = (a.max(n).clone(), a.min(n).clone());
    while small.bits() > 128 {
        poll()?;
        let shift = large.bits() - 62;
        let leading = |n: &BigUint| to_limbs::<1>(&(n >> shift))[0] as i64;
        match euclid_steps(leading(&large), leading(&small)) {
            [[_, 0], _] => {
                large %= &small;
                mem::swap(&mut large, &mut small);
            }
            // The two cofactors of a row have opposite signs.
            rows => {
                [large, small] = rows.map(|[u, v]| {
                    let (x, y) = (&large * u.unsigned_abs(), &small * v.unsigned_abs());
                    if x > y { x - y } else { y - x }
                });
            }
        }
    }
    if small == BigUint::ZERO {
        return Ok(large);
    }
    let word = |n: BigUint| u128::try_from(n).expect("it is below 2^128");
    let (rest, small) = (word(large % &small), word(small));
    // The gcd is odd, so the twos of `small` play no part.
    Ok(gcd_with_odd(rest, small >> small.trailing_zeros()).into())
}

/// The matrix of as many of Euclid's steps as the leading bits `x >= y` decide.
fn euclid_steps(mut x: i64, mut y: i64) -> [[i64; 2]; 2] {
    let [[mut a, mut b], [mut c, mut d]] = [[1, 0], [0, 1]];
    while y + c > 0 && y + d > 0 {
        let quotient = (x + a) / (y + c);
        if quotient != (x + b) / (y + d) {
            break;
        }
        (a, b, c, d) = (c, d, a - quotient * c, b - quotient * d);
        (x, y) = (y, x - quotient * y);
    }
    [[a, b], [c, d]]
}
