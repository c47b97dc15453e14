//! Arithmetic modulo a group of primes below 2^24, in floating point, which every CPU has in
//! vectors. Residues lie between -p/2 and p/2, and every product is exact.

use super::base::GROUP;

pub(super) type Floats = [f64; GROUP];

#[inline(always)]
pub(super) fn lanes<T: Copy + Default>(value: impl Fn(usize) -> T) -> [T; GROUP] {
    let mut lanes = [T::default(); GROUP];
    for (i, lane) in lanes.iter_mut().enumerate() {
        *lane = value(i);
    }
    lanes
}

pub(super) struct Field {
    primes: [u32; GROUP],
    pub(super) p: Floats,
    reciprocal: Floats,
}

/// Adding this rounds a float to an integer, which then stands in its low bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

impl Field {
    #[inline(always)]
    pub(super) fn new(primes: [u32; GROUP]) -> Field {
        let p = lanes(|i| primes[i] as i32 as f64);
        Field { primes, p, reciprocal: lanes(|i| 1.0 / p[i]) }
    }

    #[inline(always)]
    pub(super) fn mul(&self, a: &Floats, b: &Floats) -> Floats {
        lanes(|i| {
            let product = a[i] * b[i];
            product - (product * self.reciprocal[i] + ROUNDER - ROUNDER) * self.p[i]
        })
    }

    /// a^(p - 2), which leaves 0 as 0.
    #[inline(always)]
    pub(super) fn invert(&self, a: &Floats) -> Floats {
        let mut power = [1.0; GROUP];
        for bit in (0..=self.primes[GROUP - 1].ilog2()).rev() {
            let factor =
                lanes(|i| if self.primes[i].wrapping_sub(2) & 1 << bit != 0 { a[i] } else { 1.0 });
            power = self.mul(&self.mul(&power, &power), &factor);
        }
        power
    }

    /// The residues from 0 to p - 1.
    #[inline(always)]
    pub(super) fn words(&self, a: &Floats) -> [u32; GROUP] {
        lanes(|i| {
            let signed = (a[i] + ROUNDER).to_bits() as u32;
            signed.wrapping_add(self.primes[i] & (signed as i32 >> 31) as u32)
        })
    }
}
