//! What a factorization returns.

use std::fmt;
use std::io;
use std::path::PathBuf;
use std::time::Duration;

use num_bigint::BigUint;

use crate::control::{Stop, Technique, Walk, Work};
use crate::primality::PrimalityTest;

/// A factor with its multiplicity.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Power {
    /// The factor.
    pub base: BigUint,
    /// How often it divides the number; at least 1.
    pub exponent: u32,
}

/// Whether the input is prime, and what showed it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It passed this test, and Baillie-PSW. That is a proof below 2^64.
    Prime(PrimalityTest),
    /// It failed this test.
    Composite(PrimalityTest),
    /// It passed this test, but Baillie-PSW showed it to be composite.
    Fooled(PrimalityTest),
    /// A divisor turned up before any test was needed.
    HasDivisor,
    /// It is 1, which is neither prime nor composite.
    One,
    /// The work was stopped before the test ended.
    Unknown,
}

impl Verdict {
    /// Whether the input is prime, or `None` if that is not known.
    pub fn is_prime(self) -> Option<bool> {
        (self != Verdict::Unknown).then_some(matches!(self, Verdict::Prime(_)))
    }
}

/// One divisor that was found, and what it cost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Split {
    /// The divisor, which need not be prime; for a perfect power, the root.
    pub divisor: BigUint,
    /// What found it.
    pub technique: Technique,
    /// The effort of all methods since the split before.
    pub work: Work,
    /// The walk that found it, if rho did.
    pub walk: Option<Walk>,
}

/// The factors of a number, with an account of the work.
///
/// It displays as `2^3 * 3 * [8051]`, with each unfinished part in brackets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factorization {
    /// The input: the product of `primes` and `unfactored`.
    pub number: BigUint,
    /// The prime factors, distinct and rising.
    pub primes: Vec<Power>,
    /// The parts, rising, that were composite or untested when the work stopped.
    pub unfactored: Vec<Power>,
    /// Why there are unfactored parts.
    pub stop: Option<Stop>,
    /// Whether the input is prime.
    pub verdict: Verdict,
    /// The splits in the order in which they were found.
    pub splits: Vec<Split>,
    /// All the effort spent.
    pub work: Work,
    /// Sentences on where the run left the chosen settings, as when rho took over from a method
    /// that cannot apply.
    pub remarks: Vec<String>,
    /// The seed that repeats this run.
    pub seed: u64,
    /// Wall time.
    pub elapsed: Duration,
}

impl Factorization {
    pub(super) fn new(number: BigUint, seed: u64) -> Factorization {
        Factorization {
            number,
            primes: Vec::new(),
            unfactored: Vec::new(),
            stop: None,
            verdict: Verdict::Unknown,
            splits: Vec::new(),
            work: Work::default(),
            remarks: Vec::new(),
            seed,
            elapsed: Duration::ZERO,
        }
    }

    /// Sorts the factors, merges equal ones, and checks their product.
    pub(super) fn finish(mut self, elapsed: Duration) -> Result<Factorization, Error> {
        for powers in [&mut self.primes, &mut self.unfactored] {
            powers.sort_unstable_by(|a, b| a.base.cmp(&b.base));
            powers.dedup_by(|later, kept| {
                let is_equal = later.base == kept.base;
                kept.exponent += if is_equal { later.exponent } else { 0 };
                is_equal
            });
        }
        if product(&self.primes) * product(&self.unfactored) != self.number {
            return Err(Error::ProductCheck(self.number));
        }
        self.stop = self.stop.filter(|_| !self.is_complete());
        self.elapsed = elapsed;
        Ok(self)
    }

    /// Whether every factor is prime.
    pub fn is_complete(&self) -> bool {
        self.unfactored.is_empty()
    }
}

/// By halves, which keeps thousands of factors fast.
fn product(powers: &[Power]) -> BigUint {
    match powers {
        [] => 1_u32.into(),
        [Power { base, exponent: 1 }] => base.clone(),
        [power] => power.base.pow(power.exponent),
        _ => product(&powers[..powers.len() / 2]) * product(&powers[powers.len() / 2..]),
    }
}

impl fmt::Display for Factorization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.primes.is_empty() && self.unfactored.is_empty() {
            return f.write_str("1");
        }
        let primes = self.primes.iter().map(|power| ("", power, ""));
        let rest = self.unfactored.iter().map(|power| ("[", power, "]"));
        for (index, (open, power, close)) in primes.chain(rest).enumerate() {
            let times = if index == 0 { "" } else { " * " };
            write!(f, "{times}{open}{}{close}", power.base)?;
            if power.exponent > 1 {
                write!(f, "^{}", power.exponent)?;
            }
        }
        Ok(())
    }
}

/// Why a call gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Zero is not a product of primes.
    #[error("0 has no factorization")]
    Zero,
    /// The state directory cannot be created, read or written.
    #[error("cannot use {} as a state directory: {cause}", path.display())]
    #[non_exhaustive]
    StateDirectory {
        /// The directory.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A state file comes from a later release. It was left as it is.
    #[error("{} has state format version {version}, which is newer than this release reads", path.display())]
    #[non_exhaustive]
    NewerState {
        /// The file.
        path: PathBuf,
        /// Its format version.
        version: u32,
    },
    /// The factors do not multiply to the input: a bug, or faulty hardware.
    #[error("internal error: the factors found for {0} do not multiply to it")]
    ProductCheck(BigUint),
}
