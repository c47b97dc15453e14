//! How the factor base is sieved: the tables and thresholds that every thread shares.
//!
//! Tiny primes are not sieved, and are looked at only where the others promise a relation. Medium
//! primes are sieved block by block. Large ones miss most blocks, so their hits go into buckets.

use std::ops::Range;

use super::base::{Base, GROUP};
use super::parameters::Tuning;
use crate::arch::kernels::BLOCK_BITS;
use crate::integer::log2;

/// A run's roots and steps stay in the level 1 cache between their update and their use.
pub(super) const LONGEST_RUN: usize = 1024;
/// Bits allowed for rounding and for prime powers, in the second look at a place.
const MARGIN: f64 = 3.0;

/// A group of medium primes, in 16 bits.
#[derive(Clone, Default)]
#[repr(align(64))]
pub(super) struct Medium {
    pub(super) primes: [u16; GROUP],
    /// p divides x just if x * inverse is at most the limit, modulo 2^16.
    pub(super) inverses: [u16; GROUP],
    pub(super) limits: [u16; GROUP],
    /// The length of a block modulo p.
    pub(super) shifts: [u16; GROUP],
    /// The logarithms of the primes that are not sieved, and else 0.
    pub(super) tiny_logs: [u16; GROUP],
}

pub(super) struct Layout {
    pub(super) interval: u32,
    pub(super) block_length: usize,
    pub(super) blocks: usize,
    pub(super) medium: Vec<Medium>,
    pub(super) tiny_groups: usize,
    /// Stretches of medium primes whose roots hit a block this often, or once more.
    pub(super) stretches: Vec<(Range<usize>, usize)>,
    /// Runs of large primes with one logarithm.
    pub(super) runs: Vec<(Range<usize>, u8)>,
    /// The logarithm of each medium prime.
    pub(super) logs: Vec<u8>,
    /// Units of a logarithm in one bit.
    pub(super) scale: f64,
    /// A place starts at this, and is a candidate from 128.
    pub(super) start: u8,
    /// Bits of a value that the second look may leave unexplained.
    pub(super) unexplained: f64,
    pub(super) large_bound: u64,
    /// The bound on a product of two large primes, or 0.
    pub(super) double_bound: u64,
}

impl Layout {
    pub(super) fn new(base: &Base, interval: u32, tuning: &Tuning) -> Layout {
        let block_length = interval.min(1 << BLOCK_BITS) as usize;
        let largest = base.largest() as f64;
        let large_bound =
            (largest * tuning.large_bits.exp2()).min(largest * largest).min(u32::MAX.into());
        let double_bound = if tuning.double_bits > 0.0 {
            largest * largest * tuning.double_bits.exp2()
        } else {
            0.0
        };
        let cofactor_bits = large_bound.max(double_bound).log2();
        // The largest value is M sqrt(D / 8), for x from -M to M. It scores 120 over the start.
        let value_bits = f64::from(interval / 2).log2() + (log2(&base.discriminant) - 3.0) / 2.0;
        let scale = 120.0 / value_bits;
        let threshold = (value_bits - cofactor_bits - tuning.slack).max(8.0) * scale;
        let log = |index: usize| {
            // The two roots of a prime of k are one.
            let share = if base.roots[index] == 0 { 0.5 } else { 1.0 };
            (f64::from(base.primes[index]).log2() * scale * share).round() as u8
        };

        let medium_end =
            base.primes.partition_point(|&p| (p as usize) < block_length).next_multiple_of(GROUP);
        let tiny_end =
            base.primes[..medium_end].partition_point(|&p| f64::from(p) < tuning.first_sieved);
        let mut medium = vec![Medium::default(); medium_end / GROUP];
        let mut stretches: Vec<(Range<usize>, usize)> = Vec::new();
        for (index, &p) in base.primes[..medium_end].iter().enumerate() {
            let (group, lane) = (&mut medium[index / GROUP], index % GROUP);
            group.primes[lane] = p as u16;
            group.inverses[lane] = base.inverses[index] as u16;
            group.limits[lane] = u16::MAX / p as u16;
            group.shifts[lane] = (block_length as u32 % p) as u16;
            let hits = block_length / p as usize;
            match stretches.last_mut() {
                _ if index < tiny_end => {
                    group.tiny_logs[lane] = (f64::from(p).log2() * scale).round() as u16
                }
                Some((stretch, same)) if *same == hits => stretch.end += 1,
                _ => stretches.push((index..index + 1, hits)),
            }
        }
        let mut runs: Vec<(Range<usize>, u8)> = Vec::new();
        for start in (medium_end..base.primes.len()).step_by(GROUP) {
            match runs.last_mut() {
                Some((run, same)) if *same == log(start) && run.len() < LONGEST_RUN => {
                    run.end += GROUP
                }
                _ => runs.push((start..start + GROUP, log(start))),
            }
        }
        Layout {
            interval,
            block_length,
            blocks: interval as usize / block_length,
            medium,
            tiny_groups: tiny_end.div_ceil(GROUP),
            stretches,
            runs,
            logs: (0..medium_end).map(log).collect(),
            scale,
            start: 128 - threshold as u8,
            unexplained: cofactor_bits + if double_bound > 0.0 { 0.0 } else { MARGIN },
            large_bound: large_bound as u64,
            double_bound: double_bound as u64,
        }
    }
}
