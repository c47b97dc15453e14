//! The kernels in AVX2 and AVX-512. For buckets, both pack the lanes that hit and store them at once.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Avx2, Avx512};
use crate::arch::kernels::{BLOCK_BITS, Buckets, Kernels, PLACE_BITS, Run};

/// For each mask of 8 lanes, the numbers of its set lanes, packed to the front.
static PACKINGS: [[u32; 8]; 256] = {
    let mut packings = [[0; 8]; 256];
    let mut mask = 1_usize;
    while mask < 256 {
        let highest = mask.ilog2();
        packings[mask] = packings[mask - (1 << highest)];
        packings[mask][mask.count_ones() as usize - 1] = highest;
        mask += 1;
    }
    packings
};

/// The first 16 indices of a run, in their place in a hit.
const INDICES: [u32; 16] = {
    let (mut indices, mut lane) = ([0; 16], 0);
    while lane < 16 {
        indices[lane] = (lane as u32) << PLACE_BITS;
        lane += 1;
    }
    indices
};

impl Kernels for Avx2 {
    #[inline(always)]
    fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        self.run(work)
    }

    #[inline(always)]
    fn top_bits(self, bytes: &[u8; 32]) -> u32 {
        // SAFETY: the token proves AVX2, and any 32 bytes are a vector.
        unsafe { _mm256_movemask_epi8(transmute::<[u8; 32], __m256i>(*bytes)) as u32 }
    }

    #[inline(always)]
    fn collect(self, run: &Run<'_>, laps: u32, limit: u32, hits: &mut [u32]) -> usize {
        let mut count = 0;
        // SAFETY: the token proves AVX2. Any 8 words are a vector, and each store is to a slice of
        // 8 words.
        unsafe {
            let load = transmute::<[u32; 8], __m256i>;
            let (laps, limit) = (_mm256_set1_epi32(laps as i32), _mm256_set1_epi32(limit as i32));
            let mut indices = load(INDICES.as_chunks().0[0]);
            let roots = run.roots[0].as_chunks().0.iter().zip(run.roots[1].as_chunks().0);
            for (primes, (first, second)) in run.primes.as_chunks().0.iter().zip(roots) {
                let ahead = _mm256_mullo_epi32(load(*primes), laps);
                for roots in [first, second] {
                    let places = _mm256_add_epi32(load(*roots), ahead);
                    let mask =
                        _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(limit, places)))
                            as u8;
                    let packed = _mm256_permutevar8x32_epi32(
                        _mm256_or_si256(places, indices),
                        load(PACKINGS[mask as usize]),
                    );
                    _mm256_storeu_si256(hits[count..count + 8].as_mut_ptr().cast(), packed);
                    count += mask.count_ones() as usize;
                }
                indices = _mm256_add_epi32(indices, _mm256_set1_epi32(8 << PLACE_BITS));
            }
        }
        count
    }
}

impl Avx512 {
    /// Stores the lanes of `mask` at `hits[*end..]`, and moves `end` past them.
    #[inline(always)]
    fn append(self, hits: &mut [u32], end: &mut usize, mask: u16, lanes: __m512i) {
        let room = &mut hits[*end..*end + 16];
        // SAFETY: the token proves AVX-512, and `room` has 16 words.
        unsafe {
            _mm512_storeu_si512(room.as_mut_ptr().cast(), _mm512_maskz_compress_epi32(mask, lanes))
        };
        *end += mask.count_ones() as usize;
    }

    /// Appends the roots that lie in the interval.
    #[inline(always)]
    fn append_roots(self, run: &Run<'_>, interval: u32, hits: &mut [u32], mut end: usize) -> usize {
        // SAFETY: the token proves AVX-512, and any 16 words are a vector.
        unsafe {
            let load = transmute::<[u32; 16], __m512i>;
            let (mut indices, limit) = (load(INDICES), load([interval; 16]));
            for (first, second) in run.roots[0].as_chunks().0.iter().zip(run.roots[1].as_chunks().0)
            {
                for places in [load(*first), load(*second)] {
                    self.append(
                        hits,
                        &mut end,
                        _mm512_cmplt_epu32_mask(places, limit),
                        _mm512_or_si512(places, indices),
                    );
                }
                indices = _mm512_add_epi32(indices, _mm512_set1_epi32(16 << PLACE_BITS));
            }
        }
        end
    }

    /// Follows the roots from block to block, which suits primes that hit most blocks.
    #[inline(always)]
    fn fill_directly(self, run: &Run<'_>, buckets: &mut Buckets) {
        let (hits, ends) = (&mut buckets.hits[..], &mut buckets.ends[..buckets.blocks]);
        // SAFETY: the token proves AVX-512, and any 16 words are a vector.
        unsafe {
            let load = transmute::<[u32; 16], __m512i>;
            let (mut indices, block) = (load(INDICES), _mm512_set1_epi32(1 << BLOCK_BITS));
            let roots = run.roots[0].as_chunks().0.iter().zip(run.roots[1].as_chunks().0);
            for (primes, (first, second)) in run.primes.as_chunks().0.iter().zip(roots) {
                let (primes, mut roots, mut limit) =
                    (load(*primes), [load(*first), load(*second)], block);
                for stored_end in &mut *ends {
                    let mut end = *stored_end as usize;
                    for places in &mut roots {
                        let mask = _mm512_cmplt_epu32_mask(*places, limit);
                        self.append(hits, &mut end, mask, _mm512_or_si512(*places, indices));
                        *places = _mm512_mask_add_epi32(*places, mask, *places, primes);
                    }
                    *stored_end = end as u32;
                    limit = _mm512_add_epi32(limit, block);
                }
                indices = _mm512_add_epi32(indices, _mm512_set1_epi32(16 << PLACE_BITS));
            }
        }
    }

    /// Collects the few hits of primes longer than the interval, and then picks out each block's.
    #[inline(always)]
    fn fill_sparsely(self, run: &Run<'_>, buckets: &mut Buckets) {
        let count = self.append_roots(run, buckets.interval, &mut buckets.unsorted, 0);
        let unsorted = &buckets.unsorted;
        // SAFETY: the token proves AVX-512, and any 16 words are a vector.
        unsafe {
            let load = transmute::<[u32; 16], __m512i>;
            let (whole, rest) =
                unsorted[..count.next_multiple_of(16)].as_chunks::<16>().0.split_at(count / 16);
            let block_bits = _mm512_set1_epi32((1 << PLACE_BITS) - (1 << BLOCK_BITS));
            for (block, stored_end) in buckets.ends[..buckets.blocks].iter_mut().enumerate() {
                let (block, mut end) =
                    (_mm512_set1_epi32((block as i32) << BLOCK_BITS), *stored_end as usize);
                for (groups, valid) in [(whole, u16::MAX), (rest, (1 << (count % 16)) - 1)] {
                    for group in groups {
                        let mask = _mm512_mask_cmpeq_epi32_mask(
                            valid,
                            _mm512_and_si512(load(*group), block_bits),
                            block,
                        );
                        self.append(&mut buckets.hits, &mut end, mask, load(*group));
                    }
                }
                *stored_end = end as u32;
            }
        }
    }
}

impl Kernels for Avx512 {
    #[inline(always)]
    fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        self.run(work)
    }

    #[inline(always)]
    fn top_bits(self, bytes: &[u8; 32]) -> u32 {
        // SAFETY: the token proves AVX-512 BW and VL, and any 32 bytes are a vector.
        unsafe { _mm256_movepi8_mask(transmute::<[u8; 32], __m256i>(*bytes)) }
    }

    #[inline(always)]
    fn products_within(self, n: u64, factors: &[u64; 32], limits: &[u64; 32]) -> u32 {
        let mut masks = [0; 4];
        for (mask, (factors, limits)) in
            masks.iter_mut().zip(factors.as_chunks().0.iter().zip(limits.as_chunks().0))
        {
            // SAFETY: the token proves AVX-512 DQ, and any 8 words are a vector.
            *mask = unsafe {
                let load = transmute::<[u64; 8], __m512i>;
                _mm512_cmple_epu64_mask(
                    _mm512_mullo_epi64(load([n; 8]), load(*factors)),
                    load(*limits),
                )
            };
        }
        u32::from_le_bytes(masks)
    }

    #[inline(always)]
    fn fill(self, run: &Run<'_>, buckets: &mut Buckets) {
        if buckets.blocks == 1 {
            buckets.ends[0] = self.append_roots(
                run,
                buckets.interval,
                &mut buckets.hits,
                buckets.ends[0] as usize,
            ) as u32;
        } else if 2 * run.primes[0] > 3 * buckets.interval {
            self.fill_sparsely(run, buckets);
        } else {
            self.fill_directly(run, buckets);
        }
    }
}
