//! The steps of the sieve and of trial division that a compiler does not turn into good vector code by itself.

use super::Backend;

/// A block of the sieve fills the level 1 cache.
pub(crate) const BLOCK_BITS: u32 = 15;
/// A hit is one word: its place in the interval, and above that its prime's index in a run.
pub(crate) const PLACE_BITS: u32 = 20;
/// Vector stores may write this many words past the last hit.
pub(crate) const OVERRUN: usize = 16;

/// Primes no shorter than a block, with their two roots. The length is a multiple of 16, and at
/// most 2^12.
pub(crate) struct Run<'a> {
    pub(crate) primes: &'a [u32],
    pub(crate) roots: [&'a [u32]; 2],
}

/// The hits of each block, side by side in one array.
pub(crate) struct Buckets {
    pub(crate) hits: Vec<u32>,
    /// Where each block's next hit goes.
    pub(crate) ends: [u32; 1 << (PLACE_BITS - BLOCK_BITS)],
    pub(crate) blocks: usize,
    /// The places of all blocks together. A single block may be short.
    pub(crate) interval: u32,
    /// Room for the hits of one run, before they are sorted into blocks.
    pub(crate) unsorted: Vec<u32>,
}

pub(crate) trait Kernels: Copy + Sync {
    /// Runs `work` compiled for these instructions. Only what is inlined into it gains.
    fn enable<T>(self, work: impl FnOnce() -> T) -> T;

    /// A bit for each byte whose top bit is set.
    fn top_bits(self, bytes: &[u8; 32]) -> u32;

    /// A bit for each factor whose product with `n`, modulo 2^64, is within its limit.
    #[inline(always)]
    fn products_within(self, n: u64, factors: &[u64; 32], limits: &[u64; 32]) -> u32 {
        let mut bits = 0;
        for (lane, (factor, limit)) in factors.iter().zip(limits).enumerate() {
            if n.wrapping_mul(*factor) <= *limit {
                // A rare branch keeps this scalar, which beats vectors that lack 64-bit products.
                bits |= std::hint::black_box(1) << lane;
            }
        }
        bits
    }

    /// Lists the hits `root + laps * prime` that are below `limit`, and returns their count.
    #[inline(always)]
    fn collect(self, run: &Run<'_>, laps: u32, limit: u32, hits: &mut [u32]) -> usize {
        let mut count = 0;
        for roots in run.roots {
            for (index, (root, prime)) in roots.iter().zip(run.primes).enumerate() {
                let place = root + laps * prime;
                hits[count] = (index as u32) << PLACE_BITS | place;
                count += usize::from(place < limit);
            }
        }
        count
    }

    /// Appends each hit of a run to the bucket of its block.
    #[inline(always)]
    fn fill(self, run: &Run<'_>, buckets: &mut Buckets) {
        let Buckets { hits, ends, blocks, interval, unsorted } = buckets;
        let limit = *interval;
        if *blocks == 1 {
            ends[0] += self.collect(run, 0, limit, &mut hits[ends[0] as usize..]) as u32;
            return;
        }
        for laps in 0..limit.div_ceil(run.primes[0]) {
            let count = self.collect(run, laps, limit, unsorted);
            for &hit in &unsorted[..count] {
                let end = &mut ends[(hit >> BLOCK_BITS) as usize % ends.len()];
                hits[*end as usize] = hit;
                *end += 1;
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Portable;

impl Kernels for Portable {
    #[inline(always)]
    fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn top_bits(self, bytes: &[u8; 32]) -> u32 {
        let words: [u64; 4] = std::array::from_fn(|i| {
            u64::from_le_bytes(bytes.as_chunks().0[i]) & 0x8080_8080_8080_8080
        });
        if words.iter().fold(0, |any, word| any | word) == 0 {
            return 0;
        }
        // The product gathers the eight bits of a word in its top byte.
        words.iter().rev().fold(0, |bits, word| {
            bits << 8 | (word.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32
        })
    }
}

/// Work that is written once over the kernels.
pub(crate) trait KernelJob {
    type Output;
    fn run(self, kernels: impl Kernels) -> Self::Output;
}

#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(crate) fn on_kernels<J: KernelJob>(backend: Backend, job: J) -> J::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = super::x86::Avx512::detect(backend) {
        return job.run(cpu);
    } else if let Some(cpu) = super::x86::Avx2::detect(backend) {
        return job.run(cpu);
    }
    job.run(Portable)
}
