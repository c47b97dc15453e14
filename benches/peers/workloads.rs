//! The numbers to factor, made from a seed.

use std::fmt::Display;

use clap::ValueEnum;
use num_bigint::BigUint;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::primes::is_prime;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
pub enum Workload {
    Seq,
    Rand64,
    Semi64,
    Semi96,
    Rand128,
    Semi128,
    C50,
    C60,
    C70,
    C80,
    Rho330,
    P13c100,
    P20c100,
    P25c100,
    F8,
    Starts,
}

impl Workload {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn about(self) -> &'static str {
        match self {
            Self::Seq => "2 to 10,000,000",
            Self::Rand64 => "200,000 random 64-bit numbers",
            Self::Semi64 => "20,000 products of two 32-bit primes",
            Self::Semi96 => "1,000 products of two 48-bit primes",
            Self::Rand128 => "2,000 random 128-bit numbers",
            Self::Semi128 => "200 products of two 64-bit primes",
            Self::C50 => "10 products of two 25-digit primes",
            Self::C60 => "3 products of two 30-digit primes",
            Self::C70 => "1 product of two 35-digit primes",
            Self::C80 => "1 product of two 40-digit primes",
            Self::Rho330 => "60 products of a 40-bit and a 290-bit prime",
            Self::P13c100 => "20 100-digit numbers with a 13-digit factor",
            Self::P20c100 => "20 100-digit numbers with a 20-digit factor",
            Self::P25c100 => "5 100-digit numbers with a 25-digit factor",
            Self::F8 => "the Fermat number 2^256 + 1",
            Self::Starts => "1,000 starts from a shell loop, on 1359331",
        }
    }

    /// The numbers in decimal, one a line.
    pub fn numbers(self, seed: u64) -> String {
        use Prime::{Bits, Digits, Proth};
        let salt = u64::from(crc32fast::hash(self.name().as_bytes())) << 32;
        let mut random = Random(Xoshiro256PlusPlus::seed_from_u64(seed ^ salt));
        match self {
            Self::Seq => lines(2..=10_000_000),
            Self::Rand64 => lines((0..200_000).map(|_| random.of_bits(64))),
            Self::Semi64 => random.products(20_000, Bits(32), Bits(32)),
            Self::Semi96 => random.products(1_000, Bits(48), Bits(48)),
            Self::Rand128 => lines((0..2_000).map(|_| random.of_bits(128))),
            Self::Semi128 => random.products(200, Bits(64), Bits(64)),
            Self::C50 => random.products(10, Digits(25), Digits(25)),
            Self::C60 => random.products(3, Digits(30), Digits(30)),
            Self::C70 => random.products(1, Digits(35), Digits(35)),
            Self::C80 => random.products(1, Digits(40), Digits(40)),
            Self::Rho330 => random.products(60, Bits(40), Proth(290)),
            Self::P13c100 => random.products(20, Digits(13), Digits(87)),
            Self::P20c100 => random.products(20, Digits(20), Digits(80)),
            Self::P25c100 => random.products(5, Digits(25), Digits(75)),
            Self::F8 => lines([power(2, 256) + 1_u32]),
            Self::Starts => lines([1_359_331; 1_000]),
        }
    }
}

/// A kind of random prime. The first two are large for their size, so that sizes add in a product.
#[derive(Clone, Copy)]
enum Prime {
    Bits(u32),
    Digits(u32),
    /// k * 2^m + 1 of this many bits, with a 30-bit k. GNU factor 9.1 proves p prime by factoring
    /// p - 1, and with any other large prime that proof would be timed instead of its rho.
    Proth(u32),
}

struct Random(Xoshiro256PlusPlus);

impl Random {
    /// A number from `low` up to but not including `high`.
    fn between(&mut self, low: BigUint, high: BigUint) -> BigUint {
        // 64 spare bits make the bias of the remainder negligible.
        let words = (0..high.bits().div_ceil(32) + 2).map(|_| self.0.next_u32());
        BigUint::new(words.collect()) % (high - &low) + low
    }

    fn of_bits(&mut self, bits: u32) -> BigUint {
        self.between(power(2, bits - 1), power(2, bits))
    }

    fn prime(&mut self, kind: Prime) -> BigUint {
        loop {
            let mut candidate = match kind {
                Prime::Bits(n) => self.between(power(2, n - 2) * 3_u32, power(2, n)),
                Prime::Digits(n) => self.between(power(10, n - 2) * 32_u32, power(10, n)),
                Prime::Proth(n) => self.of_bits(30) << (n - 30),
            };
            candidate.set_bit(0, true);
            if is_prime(&candidate) {
                return candidate;
            }
        }
    }

    fn products(&mut self, count: usize, first: Prime, second: Prime) -> String {
        lines((0..count).map(|_| self.prime(first) * self.prime(second)))
    }
}

fn power(base: u32, exponent: u32) -> BigUint {
    BigUint::from(base).pow(exponent)
}

fn lines(numbers: impl IntoIterator<Item = impl Display>) -> String {
    numbers.into_iter().map(|number| format!("{number}\n")).collect()
}
