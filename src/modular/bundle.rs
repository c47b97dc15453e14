//! `K` rings side by side as one. Their products do not depend on each other, so the CPU overlaps
//! them, where one short product would leave it waiting.

use std::array;

use super::{Exact, Gcd, Mask, Ring, unrolled};

pub(super) struct Bundle<R, const K: usize>(pub(super) [R; K]);

/// Defines operations that act on each ring in turn.
macro_rules! ring_by_ring {
    ($($name:ident($a:ident $(, $b:ident)?))+) => {$(
        #[inline(always)]
        fn $name(&self, $a: &Self::Residue $(, $b: &Self::Residue)?) -> Self::Residue {
            let mut out = *$a;
            unrolled::<true>(K, #[inline(always)] |k| out[k] = self.0[k].$name(&$a[k] $(, &$b[k])?));
            out
        }
    )+};
}

impl<R: Ring<Residue: Copy>, const K: usize> Ring for Bundle<R, K> {
    type Residue = [R::Residue; K];
    const LANES: usize = K * R::LANES;

    ring_by_ring!(add(a, b) sub(a, b) mul(a, b) sqr(a) lazy_add(a, b) lazy_sub(a, b) sqr_add(a, c));

    #[inline]
    fn raw(&self, value: impl Fn(usize) -> u32) -> Self::Residue {
        array::from_fn(|k| self.0[k].raw(|lane| value(k * R::LANES + lane)))
    }

    #[inline]
    fn gcd(&self, a: &Self::Residue, lane: usize) -> Gcd {
        self.0[lane / R::LANES].gcd(&a[lane / R::LANES], lane % R::LANES)
    }

    #[inline(always)]
    fn fused<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0[0].fused(work)
    }
}

impl<R: Exact<Residue: Copy>, const K: usize> Exact for Bundle<R, K> {
    fn one(&self) -> Self::Residue {
        self.0.each_ref().map(R::one)
    }

    fn bits(&self) -> u64 {
        self.0.iter().map(R::bits).fold(0, u64::max)
    }

    #[inline(always)]
    fn modulus_bit(&self, bit: u64) -> Mask {
        let mut mask = 0;
        unrolled::<true>(
            K,
            #[inline(always)]
            |k| mask |= self.0[k].modulus_bit(bit) << (k * R::LANES),
        );
        mask
    }

    #[inline(always)]
    fn select(&self, mask: Mask, a: &Self::Residue, b: &Self::Residue) -> Self::Residue {
        let mut out = *a;
        unrolled::<true>(
            K,
            #[inline(always)]
            |k| out[k] = self.0[k].select(mask >> (k * R::LANES), &a[k], &b[k]),
        );
        out
    }

    #[inline(always)]
    fn equal(&self, a: &Self::Residue, b: &Self::Residue) -> Mask {
        let mut mask = 0;
        unrolled::<true>(
            K,
            #[inline(always)]
            |k| mask |= self.0[k].equal(&a[k], &b[k]) << (k * R::LANES),
        );
        mask
    }
}
