//! Sieves one family of polynomials: adds the logarithm of each prime where it divides Q, and
//! hands on the places whose sums come near the size of Q.

use super::base::{Base, GROUP};
use super::candidate::{Candidate, Harvest};
use super::field::lanes;
use super::layout::{LONGEST_RUN, Layout};
use super::polynomial::Family;
use super::relations::Relations;
use crate::arch::Backend;
use crate::arch::kernels::{BLOCK_BITS, Buckets, KernelJob, Kernels, OVERRUN, Run, on_kernels};
use crate::control::{Poll, Stop};

/// Any 16-bit place is inside, so no index needs a check. Only the first block is sieved.
#[repr(align(64))]
struct Places([u8; 1 << 16]);

/// Above every medium prime. Only the primes of A start here, and their logarithms are 0.
const LAST_START: u32 = 40_000;

/// One thread's working memory.
pub(super) struct Siever<'a> {
    base: &'a Base,
    layout: &'a Layout,
    backend: Backend,
    family: Family,
    places: Box<Places>,
    /// The places in the block in hand where each medium prime first divides Q.
    starts: [Vec<u16>; 2],
    /// The logarithms of the medium primes, with 0 for those of A.
    logs: Vec<u8>,
    buckets: Buckets,
    bucket_size: usize,
    /// For each block, where each run's hits end.
    run_ends: Vec<Vec<u32>>,
    harvest: Harvest,
}

impl<'a> Siever<'a> {
    pub(super) fn new(base: &'a Base, layout: &'a Layout, backend: Backend) -> Siever<'a> {
        // A root hits a block at most once. The odd number of cache lines spreads the buckets.
        let bucket_size = 2 * (base.primes.len() - layout.logs.len()) + OVERRUN;
        Siever {
            base,
            layout,
            backend,
            family: Family::new(base, layout.interval),
            places: Box::new(Places([0; _])),
            starts: [0; 2].map(|_| vec![0; layout.logs.len()]),
            logs: layout.logs.clone(),
            buckets: Buckets {
                hits: vec![0; layout.blocks * bucket_size],
                ends: [0; _],
                blocks: layout.blocks,
                interval: layout.interval,
                unsorted: vec![0; 2 * LONGEST_RUN + OVERRUN],
            },
            bucket_size,
            run_ends: vec![vec![0; layout.runs.len()]; layout.blocks],
            harvest: Harvest::default(),
        }
    }

    /// The relations of the A with these primes, and how many polynomials it has.
    pub(super) fn sieve(
        &mut self,
        factors: Vec<u32>,
        poll: Poll<'_>,
    ) -> Result<(Relations, u32), Stop> {
        self.logs.copy_from_slice(&self.layout.logs);
        for &index in &factors {
            if let Some(log) = self.logs.get_mut(index as usize) {
                *log = 0;
            }
        }
        on_kernels(self.backend, Job { siever: self, factors, poll })?;
        Ok((self.harvest.finish(self.layout, self.backend, poll)?, self.family.size()))
    }

    /// Moves all roots to the polynomial in hand, and sorts the large primes' hits by block.
    #[inline(always)]
    fn prepare(&mut self, kernels: impl Kernels) {
        self.family.shift(self.base, 0..self.logs.len());
        for (starts, roots) in self.starts.iter_mut().zip(&self.family.roots) {
            starts
                .iter_mut()
                .zip(&**roots)
                .for_each(|(start, &root)| *start = root.min(LAST_START) as u16);
        }
        for (block, end) in self.buckets.ends[..self.layout.blocks].iter_mut().enumerate() {
            *end = (block * self.bucket_size) as u32;
        }
        for (index, (range, _)) in self.layout.runs.iter().enumerate() {
            self.family.shift(self.base, range.clone());
            let [first, second] = &self.family.roots;
            let run = Run {
                primes: &self.base.primes[range.clone()],
                roots: [&first[range.clone()], &second[range.clone()]],
            };
            kernels.fill(&run, &mut self.buckets);
            for (block, (ends, end)) in self.run_ends.iter_mut().zip(self.buckets.ends).enumerate()
            {
                ends[index] = end - (block * self.bucket_size) as u32;
            }
        }
    }

    /// Looks at each place of a block that reached the threshold.
    #[inline(always)]
    fn scan(&mut self, kernels: impl Kernels, block: usize) {
        let start = block * self.bucket_size;
        let candidate = Candidate {
            base: self.base,
            layout: self.layout,
            family: &self.family,
            block: block as u32,
            starts: self.starts.each_ref().map(|starts| starts.as_chunks().0),
            hits: &self.buckets.hits[start..]
                [..(self.buckets.ends[block] as usize - start).next_multiple_of(GROUP)],
            run_ends: &self.run_ends[block],
        };
        for (index, stretch) in
            self.places.0[..self.layout.block_length].as_chunks::<128>().0.iter().enumerate()
        {
            let [a, b, c, d] = stretch.as_chunks::<32>().0 else { unreachable!() };
            if kernels.top_bits(&lanes(|i| a[i] | b[i] | c[i] | d[i])) == 0 {
                continue;
            }
            let mut found = [d, c, b, a]
                .iter()
                .fold(0, |found, part| found << 32 | u128::from(kernels.top_bits(part)));
            while found != 0 {
                let within = found.trailing_zeros() as usize;
                found &= found - 1;
                candidate.examine(
                    kernels,
                    (128 * index + within) as u16,
                    stretch[within % 128],
                    &mut self.harvest,
                );
            }
        }
    }

    #[inline(always)]
    fn next_block(&mut self) {
        for starts in &mut self.starts {
            for (starts, group) in
                starts.as_chunks_mut::<GROUP>().0.iter_mut().zip(&self.layout.medium)
            {
                *starts = lanes(|i| {
                    let (moved, borrow) = starts[i].overflowing_sub(group.shifts[i]);
                    moved.wrapping_add(if borrow { group.primes[i] } else { 0 })
                });
            }
        }
    }

    /// The scalar part, which is the same on every back end.
    #[inline(never)]
    fn add_logs(&mut self, block: usize) {
        let (places, length) = (&mut self.places.0, self.layout.block_length);
        places[..length].fill(self.layout.start);
        for (range, hits) in &self.layout.stretches {
            let starts = self.starts.each_ref().map(|starts| &starts[range.clone()]);
            let (primes, logs) = (&self.base.primes[range.clone()], &self.logs[range.clone()]);
            // A constant count leaves no inner loop.
            macro_rules! by_count {
                ($($count:literal)+) => {
                    match *hits {
                        $($count => add_medium(places, length, primes, logs, starts, $count),)+
                        hits => add_medium(places, length, primes, logs, starts, hits),
                    }
                };
            }
            by_count!(1 2 3 4 5 6 7);
        }
        let (hits, mut start) = (&self.buckets.hits[block * self.bucket_size..], 0);
        for (&end, &(_, log)) in self.run_ends[block].iter().zip(&self.layout.runs) {
            for &hit in &hits[start..end as usize] {
                add(places, hit as usize % (1 << BLOCK_BITS), log);
            }
            start = end as usize;
        }
    }
}

#[inline(always)]
fn add(places: &mut [u8; 1 << 16], place: usize, log: u8) {
    let sum = &mut places[place % (1 << 16)];
    *sum = sum.wrapping_add(log);
}

/// Each root hits the block `hits` times for sure, and perhaps once more. A miss goes to a spare
/// place behind the block, so nothing depends on a branch that cannot be predicted.
#[inline(always)]
fn add_medium(
    places: &mut [u8; 1 << 16],
    length: usize,
    primes: &[u32],
    logs: &[u8],
    starts: [&[u16]; 2],
    hits: usize,
) {
    for (((&p, &log), &first), &second) in primes.iter().zip(logs).zip(starts[0]).zip(starts[1]) {
        let (p, mut first, mut second) = (p as usize, usize::from(first), usize::from(second));
        for _ in 0..hits {
            add(places, first, log);
            add(places, second, log);
            (first, second) = (first + p, second + p);
        }
        // Misses are spread, since each would wait for the last one at the same place.
        let spare = length + p % 128;
        add(places, first.min(spare), log);
        add(places, second.min(spare + 1), log);
    }
}

struct Job<'s, 'a> {
    siever: &'s mut Siever<'a>,
    factors: Vec<u32>,
    poll: Poll<'s>,
}

impl KernelJob for Job<'_, '_> {
    type Output = Result<(), Stop>;

    fn run(self, kernels: impl Kernels) -> Result<(), Stop> {
        let Job { siever, factors, poll } = self;
        kernels.enable(
            #[inline(always)]
            || siever.family.start(siever.base, factors),
        );
        for index in 0..siever.family.size() {
            if index > 0 {
                siever.family.advance(index);
            }
            kernels.enable(
                #[inline(always)]
                || siever.prepare(kernels),
            );
            for block in 0..siever.layout.blocks {
                if block > 0 {
                    kernels.enable(
                        #[inline(always)]
                        || siever.next_block(),
                    );
                }
                siever.add_logs(block);
                kernels.enable(
                    #[inline(always)]
                    || siever.scan(kernels, block),
                );
            }
            if index % 8 == 7 {
                poll()?;
            }
        }
        Ok(())
    }
}
