//! Squares and higher powers. Cheap tests rule out nearly every exponent before a root is taken.

use num_bigint::BigUint;

use super::{Primes, SMALL_PRIMES, log2, remainder, small_power, to_limbs};
use crate::control::{Poll, Stop};

/// A root of up to this many bits is found exactly by floating point.
const FLOAT_ROOT_BITS: f64 = 40.0;

/// The square root of `n`, if it has one.
pub(crate) fn exact_sqrt(n: &BigUint) -> Option<BigUint> {
    may_be_power(n, 2).then(|| n.sqrt()).filter(|root| root * root == *n)
}

/// A root and a prime exponent, if the odd number `n` is a perfect power.
pub(crate) fn perfect_power(n: &BigUint, poll: Poll<'_>) -> Result<Option<(BigUint, u32)>, Stop> {
    let (bits, low) = (log2(n), to_limbs::<1>(n)[0]);
    // The smallest root is 3, which has more than 1.5 bits.
    for exponent in Primes::default().map(|k| k as u32).take_while(|&k| f64::from(k) * 1.5 < bits) {
        let root_bits = bits / f64::from(exponent);
        let root = if root_bits <= FLOAT_ROOT_BITS {
            let root = (root_bits.exp2() + 0.5) as u64;
            (root.wrapping_pow(exponent) == low).then(|| BigUint::from(root))
        } else {
            poll()?;
            may_be_power(n, exponent.into()).then(|| n.nth_root(exponent))
        };
        if let Some(root) = root.filter(|root| root.pow(exponent) == *n) {
            return Ok(Some((root, exponent)));
        }
    }
    Ok(None)
}

/// The same without big integers, for a number with no prime below 2^12.
pub(crate) fn word_power(n: u128) -> Option<(u128, u32)> {
    // The float is within 2^12 of a 64-bit root, and one of Newton's steps mends that.
    let near = ((n as f64).sqrt() + 0.5) as u128;
    let root = if n >> 100 == 0 { near } else { (near + n / near) / 2 };
    if root.wrapping_mul(root) == n {
        return Some((root, 2));
    }
    let bits = (n as f64).log2();
    [3, 5, 7].into_iter().take_while(|&k| f64::from(k) * 12.0 < bits).find_map(|exponent| {
        let root = ((bits / f64::from(exponent)).exp2() + 0.5) as u128;
        (root.checked_pow(exponent) == Some(n)).then_some((root, exponent))
    })
}

/// Modulo a prime q = 1 (mod k), only one residue in k is a k-th power.
fn may_be_power(n: &BigUint, exponent: u64) -> bool {
    let is_prime = |q: &u64| {
        SMALL_PRIMES
            .iter()
            .map(|&p| u64::from(p))
            .take_while(|p| p * p <= *q)
            .all(|p| !q.is_multiple_of(p))
    };
    let moduli = (1..).map(|multiple| 2 * exponent * multiple + 1).take_while(|q| q >> 26 == 0);
    moduli
        .filter(is_prime)
        .take(12)
        .all(|q| small_power(remainder(n, q), (q - 1) / exponent, q) <= 1)
}
