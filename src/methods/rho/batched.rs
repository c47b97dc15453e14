//! Floyd's and Brent's searches, with one gcd for a batch of iterations.
//!
//! The running product of the differences is stored at each iteration. When a batch has a gcd
//! above 1, bisection finds the first such product, which gives the textbook's divisor and count.
//! A trace is the same loop with batches of one.

use super::Walker;
use crate::control::Stop;
use crate::modular::{Gcd, Ring, Scalar, first_common};

/// Picks the two terms that each iteration compares.
pub(crate) trait Search<R: Ring>: Clone {
    fn step(&mut self, ring: &R, c: &R::Residue);
    fn terms(&self) -> [&R::Residue; 2];

    /// Takes an iteration for each of `products`, and stores the running product there.
    #[inline(always)]
    fn fill(&mut self, ring: &R, c: &R::Residue, products: &mut [R::Residue]) {
        // A local copy can live in registers.
        let (mut search, one) = (self.clone(), ring.raw(|_| 1));
        let mut product = &one;
        for slot in products {
            search.step(ring, c);
            let [left, right] = search.terms();
            *slot = ring.mul(product, &ring.lazy_sub(left, right));
            product = slot;
        }
        *self = search;
    }
}

#[derive(Clone)]
pub(super) struct Floyd<T> {
    tortoise: T,
    hare: T,
}

impl<T: Clone> Floyd<T> {
    pub(super) fn new(x0: T) -> Floyd<T> {
        Floyd { tortoise: x0.clone(), hare: x0 }
    }
}

impl<R: Ring> Search<R> for Floyd<R::Residue> {
    #[inline(always)]
    fn step(&mut self, ring: &R, c: &R::Residue) {
        self.tortoise = ring.sqr_add(&self.tortoise, c);
        self.hare = ring.sqr_add(&ring.sqr_add(&self.hare, c), c);
    }

    #[inline(always)]
    fn terms(&self) -> [&R::Residue; 2] {
        [&self.tortoise, &self.hare]
    }
}

#[derive(Clone)]
pub(crate) struct Brent<T> {
    term: T,
    saved: T,
    iterations: u64,
}

impl<T: Clone> Brent<T> {
    pub(crate) fn new(x0: T) -> Brent<T> {
        Brent { term: x0.clone(), saved: x0, iterations: 0 }
    }
}

impl<R: Ring> Search<R> for Brent<R::Residue> {
    #[inline(always)]
    fn step(&mut self, ring: &R, c: &R::Residue) {
        if self.iterations & (self.iterations + 1) == 0 {
            std::hint::cold_path();
            self.saved = self.term.clone();
        }
        self.iterations += 1;
        self.term = ring.sqr_add(&self.term, c);
    }

    #[inline(always)]
    fn terms(&self) -> [&R::Residue; 2] {
        [&self.term, &self.saved]
    }
}

impl Walker<'_, '_> {
    pub(super) fn batched<R: Scalar>(
        mut self,
        ring: &R,
        mut search: impl Search<R>,
        c: &R::Residue,
    ) -> Result<Gcd, Stop> {
        // A batch stays within a few milliseconds, and its products within the cache.
        let longest = ((1 << 20) / ring.bits().div_ceil(64).pow(2)).clamp(4, 2048);
        let (mut products, mut done) = (Vec::new(), 0_u64);
        while done < self.budget {
            // Longer batches save gcds, but run further past the end. This balances the two.
            let length =
                if self.control.is_tracing { 1 } else { (8 * done.isqrt()).max(16).min(longest) };
            let length = length.min(self.budget - done);
            products.resize(length as usize, c.clone());
            search.fill(ring, c, &mut products);
            let (last, gcd) =
                first_common(ring, &products, 0).unwrap_or((products.len() - 1, Gcd::One));
            done += last as u64 + 1;
            self.control.work.iterations += last as u64 + 1;
            if self.control.is_tracing {
                self.trace_step(ring, done, search.terms(), &gcd)?;
            }
            if gcd != Gcd::One {
                return Ok(gcd);
            }
            self.control.set_done(self.control.work.iterations);
            self.control.poll()?;
        }
        Ok(Gcd::One)
    }
}
