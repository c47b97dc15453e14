//! A modulus of one word, with R = 2^64. Residues are fully reduced.

use std::hint::select_unpredictable;

use num_bigint::BigUint;

use super::{Exact, Gcd, Mask, Ring, Scalar};
use crate::integer::{to_limbs, word_inverse};

#[derive(Clone, Copy)]
pub(super) struct Word {
    n: u64,
    inverse: u64,
}

impl Word {
    #[inline]
    pub(super) fn new(n: u64) -> Word {
        Word { n, inverse: word_inverse(n) }
    }

    /// (high * R + low) / R for `high < n`. Subtracting the multiple of n that has the same low
    /// word cannot overflow, even when n fills its word.
    #[inline(always)]
    fn reduce(&self, low: u64, high: u64) -> u64 {
        let (_, multiple) = low.wrapping_mul(self.inverse).carrying_mul(self.n, 0);
        self.sub(&high, &multiple)
    }
}

impl Ring for Word {
    type Residue = u64;
    const LANES: usize = 1;

    #[inline(always)]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(self.n - b);
        select_unpredictable(borrow, a.wrapping_add(*b), difference)
    }

    #[inline(always)]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(*b);
        select_unpredictable(borrow, difference.wrapping_add(self.n), difference)
    }

    #[inline(always)]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        let (low, high) = a.carrying_mul(*b, 0);
        self.reduce(low, high)
    }

    #[inline(always)]
    fn sqr(&self, a: &u64) -> u64 {
        self.mul(a, a)
    }

    /// Adds c while the reduction's products are still under way.
    #[inline(always)]
    fn sqr_add(&self, a: &u64, c: &u64) -> u64 {
        let (low, high) = a.carrying_mul(*a, 0);
        self.reduce(low, self.add(&high, c))
    }

    #[inline]
    fn raw(&self, value: impl Fn(usize) -> u32) -> u64 {
        let value = u64::from(value(0));
        if value < self.n { value } else { value % self.n }
    }

    #[inline]
    fn gcd(&self, a: &u64, _lane: usize) -> Gcd {
        Gcd::of_words((*a).into(), self.n.into())
    }
}

impl Exact for Word {
    fn one(&self) -> u64 {
        self.n.wrapping_neg() % self.n
    }

    fn bits(&self) -> u64 {
        (u64::BITS - self.n.leading_zeros()).into()
    }

    #[inline(always)]
    fn modulus_bit(&self, bit: u64) -> Mask {
        self.n.unbounded_shr(bit as u32) as Mask & 1
    }

    #[inline(always)]
    fn select(&self, mask: Mask, a: &u64, b: &u64) -> u64 {
        select_unpredictable(mask & 1 == 1, *a, *b)
    }

    #[inline(always)]
    fn equal(&self, a: &u64, b: &u64) -> Mask {
        (a == b).into()
    }
}

impl Scalar for Word {
    fn residue(&self, x: &BigUint) -> u64 {
        ((u128::from(to_limbs::<1>(x)[0]) << 64) % u128::from(self.n)) as u64
    }

    fn integer(&self, a: &u64) -> BigUint {
        self.reduce(*a, 0).into()
    }
}
