//! A modulus of any size. Residues are recycled, so a loop allocates only in its first pass.
//!
//! One product of 100,000 digits takes tens of milliseconds, and a step of an algorithm has many.
//! So a wide ring checks the watch itself, and once that has fired it skips all costly work. The
//! residues are then meaningless, and the dispatcher throws the job's result away.

use std::cell::RefCell;
use std::mem;
use std::sync::OnceLock;

use num_bigint::BigUint;

use super::limbs::{self, Multiplier};
use super::{Exact, Gcd, Mask, Ring, Scalar};
use crate::arch::Backend;
use crate::control::{Stop, Watch};
use crate::integer::{from_limbs, gcd_polled};

/// From this many limbs, reading the clock costs nothing beside a product.
const WATCHED_WIDTH: usize = 48;

thread_local! {
    static SPARE: RefCell<Vec<Vec<u64>>> = const { RefCell::new(Vec::new()) };
}

pub(super) struct Limbs(Vec<u64>);

impl Limbs {
    fn zero(width: usize) -> Limbs {
        let mut limbs = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        limbs.clear();
        limbs.resize(width, 0);
        Limbs(limbs)
    }
}

impl Clone for Limbs {
    fn clone(&self) -> Limbs {
        let mut copy = Limbs::zero(0);
        copy.0.extend_from_slice(&self.0);
        copy
    }
}

impl Drop for Limbs {
    fn drop(&mut self) {
        SPARE.with_borrow_mut(|spare| spare.push(mem::take(&mut self.0)));
    }
}

pub(super) struct Dynamic<'a> {
    modulus: &'a BigUint,
    n: Vec<u64>,
    multiplier: Multiplier,
    watch: Watch<'a>,
    stop: OnceLock<Stop>,
}

impl<'a> Dynamic<'a> {
    pub(super) fn new(modulus: &'a BigUint, backend: Backend, watch: Watch<'a>) -> Self {
        let n = modulus.to_u64_digits();
        Dynamic {
            modulus,
            multiplier: Multiplier::new(&n, backend),
            n,
            watch,
            stop: OnceLock::new(),
        }
    }

    /// Fails if any work was skipped, and frees the spare residues.
    pub(super) fn finish(self) -> Result<(), Stop> {
        SPARE.take();
        self.stop.into_inner().map_or(Ok(()), Err)
    }

    fn check(&self) -> Result<(), Stop> {
        if self.n.len() < WATCHED_WIDTH {
            return Ok(());
        }
        self.watch.check().map_err(|stop| *self.stop.get_or_init(|| stop))
    }

    #[inline(always)]
    fn multiply(&self, a: &Limbs, b: Option<&[u64]>) -> Limbs {
        let (mut out, mut wide) = (Limbs::zero(self.n.len()), Limbs::zero(2 * self.n.len()));
        if self.check().is_ok() {
            self.multiplier.multiply::<false>(&mut out.0, &mut wide.0, &self.n, &a.0, b);
        }
        out
    }
}

impl Ring for Dynamic<'_> {
    type Residue = Limbs;
    const LANES: usize = 1;

    fn add(&self, a: &Limbs, b: &Limbs) -> Limbs {
        let mut out = Limbs::zero(self.n.len());
        limbs::add(&mut out.0, &self.n, &a.0, &b.0);
        out
    }

    fn sub(&self, a: &Limbs, b: &Limbs) -> Limbs {
        let mut out = Limbs::zero(self.n.len());
        limbs::sub(&mut out.0, &self.n, &a.0, &b.0);
        out
    }

    fn mul(&self, a: &Limbs, b: &Limbs) -> Limbs {
        self.multiply(a, Some(&b.0))
    }

    fn sqr(&self, a: &Limbs) -> Limbs {
        self.multiply(a, None)
    }

    fn raw(&self, value: impl Fn(usize) -> u32) -> Limbs {
        let mut out = Limbs::zero(self.n.len());
        out.0[0] = value(0).into();
        out
    }

    fn gcd(&self, a: &Limbs, _lane: usize) -> Gcd {
        let gcd = self
            .check()
            .and_then(|()| gcd_polled(&from_limbs(&a.0), self.modulus, &mut || self.check()));
        gcd.map_or(Gcd::One, |gcd| Gcd::classify(gcd, self.modulus))
    }
}

impl Exact for Dynamic<'_> {
    fn one(&self) -> Limbs {
        self.residue(&1_u32.into())
    }

    fn bits(&self) -> u64 {
        self.modulus.bits()
    }

    fn modulus_bit(&self, bit: u64) -> Mask {
        self.modulus.bit(bit).into()
    }

    fn select(&self, mask: Mask, a: &Limbs, b: &Limbs) -> Limbs {
        if mask & 1 == 1 { a } else { b }.clone()
    }

    fn equal(&self, a: &Limbs, b: &Limbs) -> Mask {
        (a.0 == b.0).into()
    }
}

impl Scalar for Dynamic<'_> {
    fn residue(&self, x: &BigUint) -> Limbs {
        let mut out = Limbs::zero(self.n.len());
        if self.check().is_ok() {
            let shifted = (x << (64 * self.n.len())) % self.modulus;
            out.0.iter_mut().zip(shifted.iter_u64_digits()).for_each(|(out, limb)| *out = limb);
        }
        out
    }

    fn integer(&self, a: &Limbs) -> BigUint {
        from_limbs(&self.mul(a, &self.raw(|_| 1)).0)
    }
}
