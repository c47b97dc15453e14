//! A modulus of two words, with R = 2^128. Residues are fully reduced.

use std::hint::select_unpredictable;

use num_bigint::BigUint;

use super::{Exact, Gcd, Mask, Ring, Scalar};
use crate::integer::word_inverse;

#[derive(Clone, Copy)]
pub(super) struct Double {
    n: u128,
    inverse: u128,
}

impl Double {
    #[inline]
    pub(super) fn new(n: u128) -> Double {
        let half = u128::from(word_inverse(n as u64));
        Double { n, inverse: half.wrapping_mul(2_u128.wrapping_sub(n.wrapping_mul(half))) }
    }

    /// (high * R + low) / R for `high < n`, by subtraction as for one word.
    #[inline(always)]
    fn reduce(&self, low: u128, high: u128) -> u128 {
        let (_, multiple) = low.wrapping_mul(self.inverse).carrying_mul(self.n, 0);
        self.sub(&high, &multiple)
    }
}

/// The low and high halves of a^2, from three products.
#[inline(always)]
fn square(a: u128) -> (u128, u128) {
    let (low, high) = (u128::from(a as u64), a >> 64);
    let cross = low * high;
    let (sum, carry) = (low * low).overflowing_add(cross << 65);
    (sum, high * high + (cross >> 63) + u128::from(carry))
}

impl Ring for Double {
    type Residue = u128;
    const LANES: usize = 1;

    #[inline(always)]
    fn add(&self, a: &u128, b: &u128) -> u128 {
        self.sub(a, &(self.n - b))
    }

    #[inline(always)]
    fn sub(&self, a: &u128, b: &u128) -> u128 {
        let (difference, borrow) = a.overflowing_sub(*b);
        difference.wrapping_add(select_unpredictable(borrow, self.n, 0))
    }

    #[inline(always)]
    fn mul(&self, a: &u128, b: &u128) -> u128 {
        let (low, high) = a.carrying_mul(*b, 0);
        self.reduce(low, high)
    }

    #[inline(always)]
    fn sqr(&self, a: &u128) -> u128 {
        let (low, high) = square(*a);
        self.reduce(low, high)
    }

    #[inline(always)]
    fn sqr_add(&self, a: &u128, c: &u128) -> u128 {
        let (low, high) = square(*a);
        self.reduce(low, self.add(&high, c))
    }

    /// The modulus is above every `u32`, or a narrower ring would have it.
    #[inline]
    fn raw(&self, value: impl Fn(usize) -> u32) -> u128 {
        value(0).into()
    }

    #[inline]
    fn gcd(&self, a: &u128, _lane: usize) -> Gcd {
        Gcd::of_words(*a, self.n)
    }
}

impl Exact for Double {
    fn one(&self) -> u128 {
        self.n.wrapping_neg() % self.n
    }

    fn bits(&self) -> u64 {
        (u128::BITS - self.n.leading_zeros()).into()
    }

    #[inline(always)]
    fn modulus_bit(&self, bit: u64) -> Mask {
        self.n.unbounded_shr(bit as u32) as Mask & 1
    }

    #[inline(always)]
    fn select(&self, mask: Mask, a: &u128, b: &u128) -> u128 {
        select_unpredictable(mask & 1 == 1, *a, *b)
    }

    #[inline(always)]
    fn equal(&self, a: &u128, b: &u128) -> Mask {
        (a == b).into()
    }
}

impl Scalar for Double {
    fn residue(&self, x: &BigUint) -> u128 {
        u128::try_from((x << 128_u32) % self.n).expect("it is below the modulus")
    }

    fn integer(&self, a: &u128) -> BigUint {
        self.reduce(*a, 0).into()
    }
}
