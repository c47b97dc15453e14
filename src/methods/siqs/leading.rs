//! The leading coefficients A: products of factor-base primes, near the size that keeps values
//! smallest. The sequence depends only on n and the parameters, so shards can share it out.

use std::collections::HashSet;

use super::base::Base;
use crate::control::{Purpose, Random};
use crate::integer::log2;

/// Smaller primes give more polynomials for each A, but each is a loss to the sieve.
const PRIME_BITS: f64 = 11.5;
/// Larger primes in A would bring nothing but fewer polynomials.
const LARGEST_PRIME: u32 = 1 << 15;
/// After this many misses in a row, there are no more.
const MOST_MISSES: u32 = 2000;

/// Gives each A as indices into the factor base.
pub(super) struct Leading {
    /// The primes that may be used, as logarithm and index, rising.
    choices: Vec<(f64, u32)>,
    bits: f64,
    count: usize,
    random: Random,
    used: HashSet<Vec<u32>>,
}

impl Leading {
    pub(super) fn new(base: &Base, interval: u32) -> Leading {
        let usable = (0..)
            .zip(&*base.primes)
            .filter(|&(index, &p)| base.roots[index as usize] != 0 && p < LARGEST_PRIME);
        let choices: Vec<(f64, u32)> =
            usable.map(|(index, &p)| (f64::from(p).log2(), index)).collect();
        let bits = (log2(&base.discriminant) - 1.0) / 2.0 - f64::from(interval / 2).log2();
        let prime_bits = PRIME_BITS.min(choices[choices.len() - 1].0 - 1.5);
        let count = ((bits / prime_bits).ceil() as usize).max(2);
        let random = Random::new(0, &base.discriminant, Purpose::Polynomials);
        Leading { choices, bits, count, random, used: HashSet::new() }
    }

    fn nearest(&self, bits: f64) -> usize {
        self.choices.partition_point(|choice| choice.0 < bits).min(self.choices.len() - 1)
    }
}

impl Iterator for Leading {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        let centre = self.nearest(self.bits / self.count as f64);
        for misses in 0..MOST_MISSES {
            // Misses widen the choice, and loosen the fit.
            let reach = centre / 3 + self.count + misses as usize / 8;
            let (low, high) =
                (centre.saturating_sub(reach), (centre + reach).min(self.choices.len()));
            let mut picks: Vec<usize> = (1..self.count)
                .map(|_| low + self.random.word_below((high - low) as u64) as usize)
                .collect();
            let rest = self.bits - picks.iter().map(|&pick| self.choices[pick].0).sum::<f64>();
            let last = self.nearest(rest);
            picks.push(last);
            let mut indices: Vec<u32> = picks.iter().map(|&pick| self.choices[pick].1).collect();
            indices.sort_unstable();
            let fits = (self.choices[last].0 - rest).abs() < 0.2 + f64::from(misses) / 200.0;
            if fits && indices.is_sorted_by(|a, b| a < b) && self.used.insert(indices.clone()) {
                return Some(indices);
            }
        }
        None
    }
}
