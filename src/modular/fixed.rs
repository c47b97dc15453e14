//! A modulus of `N` limbs, with every loop unrolled.

use num_bigint::BigUint;

use super::limbs::{self, Multiplier};
use super::{Exact, Gcd, Mask, Ring, Scalar};
use crate::arch::Backend;
use crate::integer::{from_limbs, gcd, to_limbs};

pub(super) struct Fixed<'a, const N: usize> {
    modulus: &'a BigUint,
    n: [u64; N],
    multiplier: Multiplier,
}

impl<'a, const N: usize> Fixed<'a, N> {
    pub(super) fn new(modulus: &'a BigUint, backend: Backend) -> Self {
        let n = to_limbs(modulus);
        Fixed { modulus, n, multiplier: Multiplier::new(&n, backend) }
    }

    #[inline(always)]
    fn multiply(&self, a: &[u64; N], b: Option<&[u64]>) -> [u64; N] {
        let (mut out, mut wide) = ([0; N], [[0; N]; 2]);
        self.multiplier.multiply::<true>(&mut out, wide.as_flattened_mut(), &self.n, a, b);
        out
    }
}

impl<const N: usize> Ring for Fixed<'_, N> {
    type Residue = [u64; N];
    const LANES: usize = 1;

    #[inline]
    fn add(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let mut out = [0; N];
        limbs::add(&mut out, &self.n, a, b);
        out
    }

    #[inline]
    fn sub(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let mut out = [0; N];
        limbs::sub(&mut out, &self.n, a, b);
        out
    }

    #[inline(never)]
    fn mul(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        self.multiply(a, Some(b))
    }

    #[inline(never)]
    fn sqr(&self, a: &[u64; N]) -> [u64; N] {
        self.multiply(a, None)
    }

    fn raw(&self, value: impl Fn(usize) -> u32) -> [u64; N] {
        to_limbs(&value(0).into())
    }

    fn gcd(&self, a: &[u64; N], _lane: usize) -> Gcd {
        Gcd::classify(gcd(&from_limbs(a), self.modulus), self.modulus)
    }
}

impl<const N: usize> Exact for Fixed<'_, N> {
    fn one(&self) -> [u64; N] {
        self.residue(&1_u32.into())
    }

    fn bits(&self) -> u64 {
        self.modulus.bits()
    }

    fn modulus_bit(&self, bit: u64) -> Mask {
        self.modulus.bit(bit).into()
    }

    fn select(&self, mask: Mask, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        *if mask & 1 == 1 { a } else { b }
    }

    fn equal(&self, a: &[u64; N], b: &[u64; N]) -> Mask {
        (a == b).into()
    }
}

impl<const N: usize> Scalar for Fixed<'_, N> {
    fn residue(&self, x: &BigUint) -> [u64; N] {
        to_limbs(&((x << (64 * N)) % self.modulus))
    }

    fn integer(&self, a: &[u64; N]) -> BigUint {
        from_limbs(&self.mul(a, &self.raw(|_| 1)))
    }
}
