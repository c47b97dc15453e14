//! The Jacobi symbol (a/n) for odd n, by quadratic reciprocity.

use std::mem;

use num_bigint::BigUint;

use super::to_limbs;
use crate::control::{Poll, Stop};

pub(crate) fn jacobi_word(mut a: u64, mut n: u64) -> i32 {
    // Bit 1 of `flips` is set when the sign is negative.
    let mut flips = 0;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        flips ^= two_flips(twos.into(), n) ^ if a < n { a & n } else { 0 };
        (a, n) = (a.abs_diff(n), a.min(n));
    }
    if n == 1 { sign(flips) } else { 0 }
}

pub(crate) fn jacobi(a: &BigUint, n: &BigUint, poll: Poll<'_>) -> Result<i32, Stop> {
    let low = |n: &BigUint| to_limbs::<1>(n)[0];
    let (mut a, mut n, mut flips) = (a % n, n.clone(), 0);
    while n.bits() > 64 {
        if n.bits() > 4096 {
            poll()?;
        }
        let Some(twos) = a.trailing_zeros() else { return Ok(0) };
        a >>= twos;
        flips ^= two_flips(twos, low(&n)) ^ (low(&a) & low(&n));
        n %= &a;
        mem::swap(&mut a, &mut n);
    }
    Ok(sign(flips) * jacobi_word(low(&a), low(&n)))
}

/// (2/n) is -1 when n is 3 or 5 modulo 8, that is when its bits 1 and 2 differ.
fn two_flips(twos: u64, n: u64) -> u64 {
    twos << 1 & (n ^ n >> 1)
}

fn sign(flips: u64) -> i32 {
    1 - (flips & 2) as i32
}
