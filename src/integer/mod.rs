//! Plain integer routines: gcds, the Jacobi symbol, roots, primes and trial division.

mod gcd;
mod jacobi;
mod primes;
mod roots;
mod trial;

use num_bigint::BigUint;

pub(crate) use gcd::{gcd, gcd_polled, gcd_with_odd};
pub(crate) use jacobi::{jacobi, jacobi_word};
pub(crate) use primes::{Primes, SMALL_PRIMES};
pub(crate) use roots::{exact_sqrt, perfect_power, word_power};
pub(crate) use trial::{Divider, remove_prime};

/// The inverse of an odd `n` modulo 2^64.
pub(crate) const fn word_inverse(n: u64) -> u64 {
    // The start is right to 5 bits, and each of Newton's steps doubles that.
    let mut inverse = n.wrapping_mul(3) ^ 2;
    let mut bits = 5;
    while bits < 64 {
        inverse = inverse.wrapping_mul(2_u64.wrapping_sub(n.wrapping_mul(inverse)));
        bits *= 2;
    }
    inverse
}

/// The number with these limbs, lowest first.
pub(crate) fn from_limbs(limbs: &[u64]) -> BigUint {
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

/// The low `N` limbs of `n`, lowest first.
pub(crate) fn to_limbs<const N: usize>(n: &BigUint) -> [u64; N] {
    let mut limbs = n.iter_u64_digits();
    std::array::from_fn(|_| limbs.next().unwrap_or(0))
}

/// `n` modulo a word above 0.
pub(crate) fn remainder(n: &BigUint, modulus: u64) -> u64 {
    let step =
        |rest: u64, limb: u64| (u128::from(rest) << 64 | u128::from(limb)) % u128::from(modulus);
    n.iter_u64_digits().rev().fold(0, |rest, limb| step(rest, limb) as u64)
}

/// The base 2 logarithm of `n`, which is above 0.
pub(crate) fn log2(n: &BigUint) -> f64 {
    let shift = n.bits().saturating_sub(64);
    (to_limbs::<1>(&(n >> shift))[0] as f64).log2() + shift as f64
}

/// `base^exponent` modulo a number below 2^32.
pub(crate) fn small_power(base: u64, exponent: u64, modulus: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
        let square = power * power % modulus;
        if exponent >> bit & 1 == 1 { square * base % modulus } else { square }
    })
}

#[cfg(test)]
pub(crate) mod samples;
#[cfg(test)]
mod tests;
