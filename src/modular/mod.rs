//! Arithmetic modulo an odd number, in Montgomery form: x stands for x / R, with R a power of 2.
//!
//! A ring owns its modulus, and a residue is only its limbs. A ring may have several lanes, each
//! with a modulus of its own, and then every operation acts on all of them. [`dispatch`] picks the
//! ring once for a job.

mod bundle;
pub(crate) mod dispatch;
mod double;
mod dynamic;
mod fixed;
#[cfg(target_arch = "x86_64")]
mod lanes;
mod limbs;
#[cfg(test)]
mod tests;
mod word;

use num_bigint::BigUint;

use crate::integer::gcd_with_odd;

/// A bit for each lane.
pub(crate) type Mask = u32;

/// The most lanes that any ring has.
pub(crate) const MOST_LANES: usize = Mask::BITS as usize;

pub(crate) trait Ring: Sync {
    type Residue: Clone;
    const LANES: usize;

    fn add(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue;
    fn sub(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue;
    fn mul(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue;
    fn sqr(&self, a: &Self::Residue) -> Self::Residue;

    /// A cheaper sum that is fit only to be multiplied or squared.
    #[inline(always)]
    fn lazy_add(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue {
        self.add(a, b)
    }

    /// A cheaper difference that is fit only to be multiplied or squared.
    #[inline(always)]
    fn lazy_sub(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue {
        self.sub(a, b)
    }

    /// Rho's step, a^2 + c.
    #[inline(always)]
    fn sqr_add(&self, a: &Self::Residue, c: &Self::Residue) -> Self::Residue {
        self.add(&self.sqr(a), c)
    }

    /// The residue `value(lane) / R`. It needs no conversion, and serves where only ratios count.
    fn raw(&self, value: impl Fn(usize) -> u32) -> Self::Residue;

    /// What a lane of `a` has in common with its modulus.
    fn gcd(&self, a: &Self::Residue, lane: usize) -> Gcd;

    /// Runs `work` compiled for this ring's instructions. Only what is inlined into it gains.
    #[inline(always)]
    fn fused<T>(&self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

/// A ring whose lanes can follow different exponents, as primality tests need.
pub(crate) trait Exact: Ring {
    const ALL: Mask = Mask::MAX >> (MOST_LANES - Self::LANES);

    /// It costs a division, so keep it.
    fn one(&self) -> Self::Residue;
    /// The length of the longest modulus.
    fn bits(&self) -> u64;
    /// The lanes whose modulus has this bit set.
    fn modulus_bit(&self, bit: u64) -> Mask;
    /// `a` in the lanes of `mask`, and `b` in the others. Bits above the last lane are ignored.
    fn select(&self, mask: Mask, a: &Self::Residue, b: &Self::Residue) -> Self::Residue;
    fn equal(&self, a: &Self::Residue, b: &Self::Residue) -> Mask;
}

/// A ring of one lane, which converts to and from integers.
pub(crate) trait Scalar: Exact {
    /// The residue of an `x` below the modulus.
    fn residue(&self, x: &BigUint) -> Self::Residue;
    fn integer(&self, a: &Self::Residue) -> BigUint;
}

/// The gcd of a residue and its modulus. Below 2^128 it needs no allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Gcd {
    One,
    Word(u128),
    Big(BigUint),
    Modulus,
}

impl Gcd {
    #[inline]
    fn of_words(a: u128, n: u128) -> Gcd {
        match gcd_with_odd(a, n) {
            1 => Gcd::One,
            gcd if gcd == n => Gcd::Modulus,
            gcd => Gcd::Word(gcd),
        }
    }

    fn classify(gcd: BigUint, n: &BigUint) -> Gcd {
        match u128::try_from(&gcd) {
            Ok(1) => Gcd::One,
            _ if gcd == *n => Gcd::Modulus,
            Ok(word) => Gcd::Word(word),
            Err(_) => Gcd::Big(gcd),
        }
    }

    /// The gcd, if it is a proper divisor.
    pub(crate) fn divisor(self) -> Option<BigUint> {
        match self {
            Gcd::Word(word) => Some(word.into()),
            Gcd::Big(big) => Some(big),
            Gcd::One | Gcd::Modulus => None,
        }
    }
}

/// Finds the first of `products` that shares a factor with the modulus, where each one keeps the
/// factors of those before it. So a batch with nothing in it costs one gcd.
pub(crate) fn first_common<R: Ring>(
    ring: &R,
    products: &[R::Residue],
    lane: usize,
) -> Option<(usize, Gcd)> {
    let last = ring.gcd(products.last()?, lane);
    (last != Gcd::One).then(|| bisect(ring, products, lane, last))
}

/// [`first_common`], given that `last`, the gcd of the last product, is not 1.
pub(crate) fn bisect<R: Ring>(
    ring: &R,
    products: &[R::Residue],
    lane: usize,
    last: Gcd,
) -> (usize, Gcd) {
    let (mut clean, mut first) = (0, (products.len() - 1, last));
    while clean < first.0 {
        let middle = clean.midpoint(first.0);
        match ring.gcd(&products[middle], lane) {
            Gcd::One => clean = middle + 1,
            gcd => first = (middle, gcd),
        }
    }
    first
}

/// Calls `step` on 0 to `count - 1`. A constant count up to 8 leaves no loop and no index behind,
/// which lets limbs live in registers; the compiler would not unroll so much by itself.
#[inline(always)]
fn unrolled<const UNROLL: bool>(count: usize, mut step: impl FnMut(usize)) {
    macro_rules! steps {
        ($($index:literal)+) => { $(if $index < count { step($index) })+ };
    }
    if UNROLL && count <= 8 {
        steps!(0 1 2 3 4 5 6 7);
    } else {
        for index in 0..count {
            step(index);
        }
    }
}
