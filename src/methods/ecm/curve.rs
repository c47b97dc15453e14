//! Montgomery curves B y^2 = x^3 + A x^2 + x, on x = X / Z alone.
//!
//! Suyama's family has a group order divisible by 12. (A + 2) / 4 is kept as a fraction too, which
//! costs a product in each doubling, and saves the inversion that lanes cannot share.

use crate::methods::smooth::Group;
use crate::modular::Ring;

#[derive(Clone)]
pub(crate) struct Point<T> {
    x: T,
    z: T,
}

pub(crate) struct Curve<T> {
    /// The numerator and the denominator of (A + 2) / 4.
    a24: T,
    c24: T,
}

impl<T: Clone> Curve<T> {
    /// The curve of `sigma(lane)`, which is above 5, and a point on it.
    ///
    /// With u = sigma^2 - 5 and v = 4 sigma, the point is (u^3 : v^3), and (A + 2) / 4 is
    /// (v - u)^3 (3u + v) / (16 u^3 v). Both are ratios of equal degree, so raw residues serve.
    pub(crate) fn suyama<R: Ring<Residue = T>>(
        ring: &R,
        sigma: impl Fn(usize) -> u32,
    ) -> (Curve<T>, Point<T>) {
        let [sigma, one, four, five] =
            [ring.raw(sigma), ring.raw(|_| 1), ring.raw(|_| 4), ring.raw(|_| 5)];
        ring.fused(
            #[inline(always)]
            || {
                let u = ring.sub(&ring.sqr(&sigma), &ring.mul(&five, &one));
                let v = ring.mul(&sigma, &four);
                let (x, z) = (ring.mul(&ring.sqr(&u), &u), ring.mul(&ring.sqr(&v), &v));
                let (gap, twice_u) = (ring.lazy_sub(&v, &u), ring.add(&u, &u));
                let a24 = ring.mul(
                    &ring.mul(&ring.sqr(&gap), &gap),
                    &ring.lazy_add(&twice_u, &ring.add(&u, &v)),
                );
                let mut c24 = ring.mul(&x, &v);
                for _ in 0..4 {
                    c24 = ring.add(&c24, &c24);
                }
                (Curve { a24, c24 }, Point { x, z })
            },
        )
    }
}

impl<R: Ring> Group<R> for Curve<R::Residue> {
    type Element = Point<R::Residue>;

    #[inline(always)]
    fn double(&self, ring: &R, a: &Self::Element) -> Self::Element {
        let (plus, minus) =
            (ring.sqr(&ring.lazy_add(&a.x, &a.z)), ring.sqr(&ring.lazy_sub(&a.x, &a.z)));
        let (four_xz, scaled) = (ring.lazy_sub(&plus, &minus), ring.mul(&minus, &self.c24));
        let z = ring.mul(&four_xz, &ring.lazy_add(&scaled, &ring.mul(&four_xz, &self.a24)));
        Point { x: ring.mul(&plus, &scaled), z }
    }

    #[inline(always)]
    fn add(
        &self,
        ring: &R,
        a: &Self::Element,
        b: &Self::Element,
        difference: &Self::Element,
    ) -> Self::Element {
        let left = ring.mul(&ring.lazy_sub(&a.x, &a.z), &ring.lazy_add(&b.x, &b.z));
        let right = ring.mul(&ring.lazy_add(&a.x, &a.z), &ring.lazy_sub(&b.x, &b.z));
        let (sum, gap) =
            (ring.sqr(&ring.lazy_add(&left, &right)), ring.sqr(&ring.lazy_sub(&left, &right)));
        Point { x: ring.mul(&difference.z, &sum), z: ring.mul(&difference.x, &gap) }
    }

    #[inline(always)]
    fn witness(&self, _ring: &R, a: &Self::Element) -> R::Residue {
        a.z.clone()
    }

    #[inline(always)]
    fn coordinate(a: Self::Element) -> (R::Residue, Option<R::Residue>) {
        (a.x, Some(a.z))
    }
}
