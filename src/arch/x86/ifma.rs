//! Eight 64-bit lanes with the 52-bit multiply-add of AVX-512 IFMA.

use std::arch::x86_64::*;
use std::mem::transmute;

super::token!(
    /// 512-bit vectors with 52-bit products.
    Ifma, Avx512, "avx512f", "avx512dq", "avx512bw", "avx512vl", "avx512ifma", "bmi1", "bmi2"
);

impl Ifma {
    #[inline(always)]
    pub(crate) fn vector(self, lanes: [u64; 8]) -> Vector {
        // SAFETY: both types are 64 bytes, and any bits are valid in either.
        Vector(unsafe { transmute::<[u64; 8], __m512i>(lanes) })
    }

    #[inline(always)]
    pub(crate) fn splat(self, value: u64) -> Vector {
        self.vector([value; 8])
    }
}

/// Only an [`Ifma`] token makes one, so it proves the instructions too. Arithmetic wraps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vector(__m512i);

/// Defines methods whose bodies are intrinsics on registers.
macro_rules! operations {
    ($($(#[$doc:meta])* fn $name:ident($($parameters:tt)*) -> $result:ty $body:block)+) => {
        impl Vector {$(
            $(#[$doc])*
            #[inline(always)]
            pub(crate) fn $name($($parameters)*) -> $result {
                // SAFETY: the vector proves the instructions, and none of them touches memory.
                unsafe { $body }
            }
        )+}
    };
}

operations! {
    fn lanes(self) -> [u64; 8] { transmute::<__m512i, [u64; 8]>(self.0) }
    fn plus(self, other: Vector) -> Vector { Vector(_mm512_add_epi64(self.0, other.0)) }
    fn minus(self, other: Vector) -> Vector { Vector(_mm512_sub_epi64(self.0, other.0)) }
    fn min(self, other: Vector) -> Vector { Vector(_mm512_min_epu64(self.0, other.0)) }
    /// Adds the low 52 bits of the product of the low 52 bits of `a` and `b`.
    fn plus_low(self, a: Vector, b: Vector) -> Vector {
        Vector(_mm512_madd52lo_epu64(self.0, a.0, b.0))
    }
    /// Adds the high 52 bits of that product.
    fn plus_high(self, a: Vector, b: Vector) -> Vector {
        Vector(_mm512_madd52hi_epu64(self.0, a.0, b.0))
    }
    /// The low 52 bits.
    fn limb(self) -> Vector { Vector(_mm512_and_si512(self.0, _mm512_set1_epi64((1 << 52) - 1))) }
    /// The bits above the low 52, as a signed number.
    fn carry(self) -> Vector { Vector(_mm512_srai_epi64::<52>(self.0)) }
    fn is_negative(self) -> u8 { _mm512_movepi64_mask(self.0) }
    fn equals(self, other: Vector) -> u8 { _mm512_cmpeq_epi64_mask(self.0, other.0) }
    fn has_bit(self, bit: u64) -> u8 { _mm512_test_epi64_mask(self.0, _mm512_set1_epi64(1 << bit)) }
    /// Takes the lanes of `mask` from `other`.
    fn replace(self, mask: u8, other: Vector) -> Vector {
        Vector(_mm512_mask_blend_epi64(mask, self.0, other.0))
    }
}
