//! Seeded randomness. A stream depends only on the seed, the number and its purpose, so results
//! are the same in any order of work and on any number of threads.

use num_bigint::BigUint;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Bases = 1,
    Walks = 2,
    Pm1 = 3,
    Curves = 4,
    Polynomials = 5,
}

/// SplitMix64. Unlike the xorshift family it is not linear over GF(2), which block Lanczos needs.
pub(crate) struct Random(SplitMix64);

impl Random {
    pub(crate) fn from_seed(seed: u64) -> Random {
        Random(SplitMix64::seed_from_u64(seed))
    }

    pub(crate) fn new(seed: u64, n: &BigUint, purpose: Purpose) -> Random {
        let words = n.iter_u64_digits().take(4).chain([purpose as u64]);
        words.fold(Random::from_seed(seed), |mut random, word| {
            Random::from_seed(random.word() ^ word)
        })
    }

    pub(crate) fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number below `bound`, which is above 0.
    pub(crate) fn word_below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.word()) * u128::from(bound)) >> 64) as u64
    }

    /// A number below `bound`, which is above 0.
    pub(crate) fn below(&mut self, bound: &BigUint) -> BigUint {
        if let Ok(bound) = u64::try_from(bound) {
            return self.word_below(bound).into();
        }
        // 64 spare bits make the bias of the remainder negligible.
        BigUint::new((0..bound.bits().div_ceil(32) + 2).map(|_| self.word() as u32).collect())
            % bound
    }
}
