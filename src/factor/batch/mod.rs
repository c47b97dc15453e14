//! Factors many numbers below 2^128 in stages, so that each stage fills its lanes.
//!
//! Trial division comes first. What it leaves is tested, the composites are split, and their parts
//! go round again. No number needs an allocation or a big integer, unless it reaches the sieve.

mod table;
mod trial;

use std::ops::Range;

use num_bigint::BigUint;

use super::Error;
use crate::arch::kernels::on_kernels;
use crate::control::{Control, CycleFinder, Stop};
use crate::integer::word_power;
use crate::methods::words::{Rigour, Tagged, split_all, take_primes};
use crate::methods::{rho, siqs};
use trial::{FIRST_UNTRIED, Strip};

/// Numbers taken through the stages together, which bounds the working memory.
const CHUNK: usize = 1 << 14;

/// The primes of many numbers, from [`Factorizer::factor_batch`](crate::Factorizer::factor_batch).
///
/// Reuse one from call to call: it keeps its memory, and a long stream of small numbers earns it a
/// table.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    /// Each number's primes, followed by room for those still to come.
    primes: Vec<u128>,
    spans: Vec<Range<usize>>,
    /// How many numbers so far could have been looked up in the table.
    small_numbers: u64,
}

impl Batch {
    /// How many numbers were factored.
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// Whether no number was factored.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// The primes of the number at `index`, rising, each as often as it divides it.
    ///
    /// # Panics
    /// If `index` is not below [`Batch::len`].
    pub fn primes(&self, index: usize) -> &[u128] {
        &self.primes[self.spans[index].clone()]
    }

    /// The primes of each number in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u128]> {
        self.spans.iter().map(|span| &self.primes[span.clone()])
    }

    pub(super) fn factor(
        &mut self,
        numbers: &[u128],
        control: &mut Control<'_>,
    ) -> Result<(), Error> {
        self.spans.clear();
        for chunk in numbers.chunks(CHUNK) {
            let (first, mut parts) = (self.len(), Vec::new());
            let unfinished = on_kernels(
                control.backend,
                Strip { batch: self, numbers: chunk, parts: &mut parts },
            );
            let is_stopped = self.finish(first, parts, control).is_err();
            for index in unfinished {
                let primes = &mut self.primes[self.spans[first + index].clone()];
                primes.sort_unstable();
                if primes.iter().try_fold(1_u128, |product, &p| product.checked_mul(p))
                    != Some(chunk[index])
                {
                    self.spans.truncate(first + index);
                    return if is_stopped {
                        Ok(())
                    } else {
                        Err(Error::ProductCheck(chunk[index].into()))
                    };
                }
            }
        }
        Ok(())
    }

    /// Factors the parts that trial division left. Their tags count from the number at `first`.
    fn finish(
        &mut self,
        first: usize,
        mut parts: Vec<Tagged>,
        control: &mut Control<'_>,
    ) -> Result<(), Stop> {
        let mut add_prime = |prime: Tagged| {
            let span = &mut self.spans[first + prime.tag as usize];
            self.primes[span.end] = prime.n;
            span.end += 1;
        };
        let mut composites = Vec::new();
        while !parts.is_empty() {
            parts
                .extract_if(.., |part| part.n < FIRST_UNTRIED.pow(2).into())
                .for_each(&mut add_prime);
            take_primes(&mut parts, Rigour::Bpsw, control.backend, &mut composites, &mut add_prime);
            composites.retain(|&composite| match word_power(composite.n) {
                Some((n, exponent)) => {
                    parts.extend((0..exponent).map(|_| Tagged { n, ..composite }));
                    false
                }
                None => true,
            });
            let mut found = |composite: Tagged, divisor: u128| {
                // The divisor's primes were caught together, so they need smaller bounds.
                parts.push(Tagged { n: divisor, waves: 0, ..composite });
                parts.push(Tagged { n: composite.n / divisor, ..composite });
            };
            split_all(&mut composites, control.backend, &mut found, &mut || control.watch.check())?;
            for composite in composites.drain(..) {
                // A composite without a divisor is left out, and fails the product check.
                if let Some(divisor) = split_hard(composite.n, control)? {
                    found(composite, divisor);
                }
            }
        }
        Ok(())
    }
}

/// Splits a composite that has resisted the curves.
fn split_hard(n: u128, control: &mut Control<'_>) -> Result<Option<u128>, Stop> {
    let n = BigUint::from(n);
    let mut divisor = if n.bits() > 64 { siqs::split(&n, None, control)?.pop() } else { None };
    if divisor.is_none() {
        divisor =
            rho::split(&n, CycleFinder::Brent, &rho::Start::default(), &mut { u64::MAX }, control)?
                .map(|found| found.0);
    }
    Ok(divisor.and_then(|divisor| divisor.try_into().ok()))
}
