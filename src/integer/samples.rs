//! Seeded numbers for tests, biased to the values that break carries.

use num_bigint::BigUint;

use super::from_limbs;
use crate::control::Random;

/// A number of exactly `bits` bits, in which many limbs are empty, full or nearly so.
pub(crate) fn edgy(random: &mut Random, bits: u64) -> BigUint {
    let style = random.word_below(4);
    let mut limb = || match (style, random.word_below(6)) {
        (0, _) | (_, 0 | 1) => random.word(),
        (1, _) | (_, 2) => u64::MAX,
        (_, 3) => u64::MAX - random.word_below(4),
        (_, 4) => random.word_below(4),
        _ => 0,
    };
    let limbs: Vec<u64> = (0..bits.div_ceil(64)).map(|_| limb()).collect();
    let top = BigUint::from(1_u32) << (bits - 1);
    (from_limbs(&limbs) % &top) | top
}

/// An odd number of exactly `bits` bits.
pub(crate) fn edgy_odd(random: &mut Random, bits: u64) -> BigUint {
    edgy(random, bits) | BigUint::from(1_u32)
}

/// A number below `n`, which is often near 0 or `n`.
pub(crate) fn edgy_below(random: &mut Random, n: &BigUint) -> BigUint {
    match random.word_below(4) {
        0 => BigUint::from(random.word_below(3)) % n,
        1 => n - 1_u32 - BigUint::from(random.word_below(3)) % n,
        _ => edgy(random, n.bits()) % n,
    }
}

/// A prime of exactly `bits` bits, by Fermat tests in `num-bigint`.
pub(crate) fn prime(random: &mut Random, bits: u64) -> BigUint {
    let one = BigUint::from(1_u32);
    let top = &one << (bits - 1);
    let passes = |n: &BigUint, base: u32| {
        *n == base.into() || BigUint::from(base).modpow(&(n - 1_u32), n) == one
    };
    loop {
        let n = random.below(&top) | &top | &one;
        if [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].iter().all(|&base| passes(&n, base)) {
            return n;
        }
    }
}
