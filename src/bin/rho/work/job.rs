//! A job is a run of entries that one thread works through, sized by a guess at its cost.

use std::array;

use rho::BigUint;

use crate::flags::{MethodName, TestName};
use crate::settings::Settings;

/// The cost at which a job is full, in nanoseconds: 34 ms. More would fill the lanes of a batch
/// better, but hold back its answers longer and balance the threads worse.
pub const JOB_COST: u64 = 1 << 25;

#[derive(Default)]
pub struct Job {
    /// Numbers below 2^128.
    pub words: Vec<u128>,
    /// An entry of another kind, which ends the job.
    pub last: Option<Last>,
    /// Estimated nanoseconds.
    pub cost: u64,
    /// Whether no number came before this job.
    pub is_first: bool,
}

pub enum Last {
    Big(BigUint),
    Refused { input: String, cause: String, message: String },
    Note(String),
}

impl Job {
    pub fn is_empty(&self) -> bool {
        self.words.is_empty() && self.last.is_none()
    }

    #[inline]
    pub fn is_full(&self, costs: &Costs) -> bool {
        self.cost >= JOB_COST || self.words.len() >= costs.most_words
    }

    pub fn numbers(&self) -> usize {
        self.words.len() + usize::from(matches!(self.last, Some(Last::Big(_))))
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.last = None;
        self.cost = 0;
    }
}

/// Rough costs under the settings of a run. They decide only how the work is cut up.
pub struct Costs {
    /// The base 2 logarithm of the nanoseconds, by the number of bits.
    log_nanos: [u8; 129],
    /// With more, a job's numbers, primes and text would outgrow the level 2 cache.
    most_words: usize,
    bytes_per_word: usize,
}

impl Costs {
    pub fn new(settings: &Settings<'_>) -> Costs {
        let flags = settings.flags;
        let takes_root_steps = matches!(flags.method, MethodName::Trial | MethodName::Pairs)
            || flags.primality == Some(TestName::Trial);
        let log_nanos = |bits: usize| match (settings.fastest_route, bits) {
            (true, 0..=64) => 5 + bits.saturating_sub(24) / 5,
            (true, _) => (13 + (bits - 64) / 8).min(19),
            (false, _) if takes_root_steps => (bits / 2).max(11),
            (false, _) => (2 + bits / 4).max(11),
        };
        let (most_words, bytes_per_word) =
            if settings.fastest_route { (4096, 64) } else { (1024, 512) };
        Costs {
            log_nanos: array::from_fn(|bits| log_nanos(bits).min(JOB_COST.ilog2() as usize) as u8),
            most_words,
            bytes_per_word,
        }
    }

    #[inline]
    pub fn of_word(&self, n: u128) -> u64 {
        1 << self.log_nanos[(u128::BITS - n.leading_zeros()) as usize]
    }

    /// About how many bytes the job and its results take.
    pub fn memory(&self, job: &Job) -> usize {
        let big = match &job.last {
            // Its text can be a factor 2, with a space, for each bit.
            Some(Last::Big(n)) => 3 * n.bits() as usize,
            _ => 0,
        };
        4096 + job.words.len() * self.bytes_per_word + big
    }
}
