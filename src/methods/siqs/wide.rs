//! Integers modulo 2^256, read as signed. Every value of a polynomial fits, and so can be found
//! by wrapping products and exact divisions, with no allocation.

use num_bigint::BigUint;

use crate::integer::{to_limbs, word_inverse};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Wide(pub(super) [u64; 4]);

impl Wide {
    pub(super) fn of(n: &BigUint) -> Wide {
        Wide(to_limbs(n))
    }

    #[inline(always)]
    pub(super) fn small(n: i64) -> Wide {
        let sign = (n >> 63) as u64;
        Wide([n as u64, sign, sign, sign])
    }

    #[inline(always)]
    pub(super) fn plus(mut self, other: Wide) -> Wide {
        let mut carry = false;
        for (limb, other) in self.0.iter_mut().zip(other.0) {
            (*limb, carry) = limb.carrying_add(other, carry);
        }
        self
    }

    #[inline(always)]
    pub(super) fn negated(self) -> Wide {
        Wide(self.0.map(|limb| !limb)).plus(Wide::small(1))
    }

    #[inline(always)]
    pub(super) fn times(self, other: Wide) -> Wide {
        let mut product = [0; 4];
        for i in 0..4 {
            let mut carry = 0;
            for j in 0..4 - i {
                (product[i + j], carry) =
                    self.0[i].carrying_mul_add(other.0[j], product[i + j], carry);
            }
        }
        Wide(product)
    }

    /// The inverse of an odd number.
    pub(super) fn inverse(self) -> Wide {
        let newton = |x: Wide| x.times(self.times(x).negated().plus(Wide::small(2)));
        newton(newton(Wide([word_inverse(self.0[0]), 0, 0, 0])))
    }

    #[inline(always)]
    pub(super) fn is_negative(self) -> bool {
        self.0[3] >> 63 == 1
    }

    #[inline(always)]
    pub(super) fn abs(self) -> Wide {
        if self.is_negative() { self.negated() } else { self }
    }

    pub(super) fn to_f64(self) -> f64 {
        let size =
            self.abs().0.iter().rev().fold(0.0, |high, &limb| high * 2_f64.powi(64) + limb as f64);
        if self.is_negative() { -size } else { size }
    }

    /// Divides by 2^bits, for 1 to 63 bits.
    #[inline(always)]
    pub(super) fn shifted(self, bits: u32) -> Wide {
        let [a, b, c, d] = self.0;
        Wide([
            a >> bits | b << (64 - bits),
            b >> bits | c << (64 - bits),
            c >> bits | d << (64 - bits),
            d >> bits,
        ])
    }

    /// Divides a positive number by the odd `prime`, if that is exact. The quotient is found from
    /// the low end, with the prime's inverse modulo 2^64.
    #[inline(always)]
    pub(super) fn divide(&mut self, prime: u64, inverse: u64) -> bool {
        if self.0[2] | self.0[3] == 0 {
            self.divide_low::<2>(prime, inverse)
        } else {
            self.divide_low::<4>(prime, inverse)
        }
    }

    #[inline(always)]
    fn divide_low<const LIMBS: usize>(&mut self, prime: u64, inverse: u64) -> bool {
        let (mut quotient, mut owed) = (self.0, 0);
        for limb in &mut quotient[..LIMBS] {
            let (rest, borrow) = limb.overflowing_sub(owed);
            *limb = rest.wrapping_mul(inverse);
            owed = limb.carrying_mul(prime, 0).1 + u64::from(borrow);
        }
        if owed == 0 {
            self.0 = quotient;
        }
        owed == 0
    }
}
