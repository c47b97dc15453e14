//! Eight moduli of `L` 52-bit limbs in AVX-512 IFMA lanes, with R = 2^(52 L).
//!
//! With one limb, residues are fully reduced. With more, 16 n <= R: residues stay below 2n and
//! lazy sums below 4n, so a product is below (4n)^2 / R + n <= 2n and needs no final subtraction.
//! A column gathers at most 4 L halves of products, far less than its 12 spare bits can hold.

use std::array;

use num_bigint::BigUint;

use super::{Exact, Gcd, Mask, Ring, unrolled};
use crate::arch::x86::{Ifma, Vector};
use crate::integer::{gcd, to_limbs, word_inverse};

const LIMB_BITS: u32 = 52;
const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;

/// Wider products are calls, which keeps the code in the instruction cache.
const WIDEST_INLINED: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Lanes<const L: usize> {
    cpu: Ifma,
    n: [Vector; L],
    twice_n: [Vector; L],
    /// 1 / n modulo 2^52 for one limb, and else -1 / n.
    inverse: Vector,
}

impl<const L: usize> Lanes<L> {
    /// The longest modulus.
    pub(super) const BITS: u64 = if L == 1 { 52 } else { 52 * L as u64 - 4 };

    #[inline]
    pub(super) fn of_words(cpu: Ifma, moduli: &[u128]) -> Self {
        Self::new(cpu, Self::load(cpu, |lane| moduli[lane]))
    }

    pub(super) fn repeating(cpu: Ifma, n: &BigUint) -> Self {
        let limb = |i: usize| to_limbs::<1>(&(n >> (LIMB_BITS as usize * i)))[0] & LIMB_MASK;
        Self::new(cpu, array::from_fn(|i| cpu.splat(limb(i))))
    }

    #[inline]
    fn new(cpu: Ifma, n: [Vector; L]) -> Self {
        let inverse =
            n[0].lanes().map(|low| word_inverse(if L == 1 { low } else { low.wrapping_neg() }));
        let ring = Lanes { cpu, n, twice_n: n, inverse: cpu.vector(inverse) };
        cpu.run(
            #[inline(always)]
            || Lanes { twice_n: ring.sum(&n, Some(&n), None), ..ring },
        )
    }

    #[inline]
    fn load(cpu: Ifma, value: impl Fn(usize) -> u128) -> [Vector; L] {
        let values: [u128; 8] = array::from_fn(value);
        array::from_fn(|i| {
            cpu.vector(
                values.map(|value| value.unbounded_shr(LIMB_BITS * i as u32) as u64 & LIMB_MASK),
            )
        })
    }

    /// One lane, if it is below 2^128.
    #[inline]
    fn word(a: &[Vector; L], lane: usize) -> Option<u128> {
        let push = |high: u128, limb: &Vector| {
            (high.leading_zeros() >= LIMB_BITS)
                .then(|| high << LIMB_BITS | u128::from(limb.lanes()[lane]))
        };
        a.iter().rev().try_fold(0, push)
    }

    fn big(a: &[Vector; L], lane: usize) -> BigUint {
        a.iter().rev().fold(BigUint::ZERO, |high, limb| (high << LIMB_BITS) + limb.lanes()[lane])
    }

    /// a + plus - minus with the carries passed up. The top limb keeps the sign.
    #[inline(always)]
    fn sum(
        &self,
        a: &[Vector; L],
        plus: Option<&[Vector; L]>,
        minus: Option<&[Vector; L]>,
    ) -> [Vector; L] {
        let mut out = *a;
        for i in 0..L {
            if let Some(plus) = plus {
                out[i] = out[i].plus(plus[i]);
            }
            if let Some(minus) = minus {
                out[i] = out[i].minus(minus[i]);
            }
            if i > 0 {
                out[i] = out[i].plus(out[i - 1].carry());
                out[i - 1] = out[i - 1].limb();
            }
        }
        out
    }

    /// Takes `bound` from the lanes of `a` that are not below it.
    #[inline(always)]
    fn below(&self, a: &[Vector; L], bound: &[Vector; L]) -> [Vector; L] {
        let mut out = self.sum(a, None, Some(bound));
        let was_below = out[L - 1].is_negative();
        for i in 0..L {
            out[i] = if L == 1 { out[i].min(a[i]) } else { out[i].replace(was_below, a[i]) };
        }
        out
    }

    /// a * b / R, or a^2 / R without `b`.
    #[inline(always)]
    fn multiply(&self, a: &[Vector; L], b: Option<&[Vector; L]>) -> [Vector; L] {
        let zero = self.cpu.splat(0);
        if L == 1 {
            let (a, b) = (a[0], b.unwrap_or(a)[0]);
            let multiple = zero.plus_low(zero.plus_low(a, b), self.inverse);
            return self.sub(&[zero.plus_high(a, b); L], &[zero.plus_high(multiple, self.n[0]); L]);
        }
        let mut halves = [[zero; L]; 2];
        let wide = halves.as_flattened_mut();
        if let Some(b) = b {
            unrolled::<true>(
                L,
                #[inline(always)]
                |i| add_row(&mut wide[i..], a, b[i]),
            );
        } else {
            unrolled::<true>(
                L - 1,
                #[inline(always)]
                |i| add_row(&mut wide[2 * i + 1..], &a[i + 1..], a[i]),
            );
            unrolled::<true>(
                L,
                #[inline(always)]
                |i| {
                    wide[2 * i] = wide[2 * i].plus(wide[2 * i]).plus_low(a[i], a[i]);
                    wide[2 * i + 1] = wide[2 * i + 1].plus(wide[2 * i + 1]).plus_high(a[i], a[i]);
                },
            );
        }
        unrolled::<true>(
            L,
            #[inline(always)]
            |i| {
                let multiple = zero.plus_low(wide[i], self.inverse);
                // The row would round this column up to a multiple of 2^52; only its carry is needed.
                let carry = wide[i].plus(self.cpu.splat(LIMB_MASK)).carry();
                wide[i + 1] = wide[i + 1].plus(carry).plus_high(self.n[0], multiple);
                add_row(&mut wide[i + 1..], &self.n[1..], multiple);
            },
        );
        self.sum(&halves[1], None, None)
    }

    #[inline(never)]
    fn wide_mul(&self, a: &[Vector; L], b: &[Vector; L]) -> [Vector; L] {
        self.cpu.run(
            #[inline(always)]
            || self.multiply(a, Some(b)),
        )
    }

    #[inline(never)]
    fn wide_sqr(&self, a: &[Vector; L]) -> [Vector; L] {
        self.cpu.run(
            #[inline(always)]
            || self.multiply(a, None),
        )
    }
}

#[inline(always)]
fn add_row(columns: &mut [Vector], a: &[Vector], b: Vector) {
    let Some(&last) = a.last() else { return };
    let columns = &mut columns[..=a.len()];
    columns[0] = columns[0].plus_low(a[0], b);
    for j in 1..a.len() {
        columns[j] = columns[j].plus_high(a[j - 1], b).plus_low(a[j], b);
    }
    columns[a.len()] = columns[a.len()].plus_high(last, b);
}

impl<const L: usize> Ring for Lanes<L> {
    type Residue = [Vector; L];
    const LANES: usize = 8;

    #[inline(always)]
    fn add(&self, a: &[Vector; L], b: &[Vector; L]) -> [Vector; L] {
        self.below(&self.sum(a, Some(b), None), if L == 1 { &self.n } else { &self.twice_n })
    }

    #[inline(always)]
    fn sub(&self, a: &[Vector; L], b: &[Vector; L]) -> [Vector; L] {
        if L == 1 {
            let difference = a[0].minus(b[0]);
            return [difference.min(difference.plus(self.n[0])); L];
        }
        self.below(&self.sum(a, Some(&self.twice_n), Some(b)), &self.twice_n)
    }

    #[inline(always)]
    fn mul(&self, a: &[Vector; L], b: &[Vector; L]) -> [Vector; L] {
        if L <= WIDEST_INLINED { self.multiply(a, Some(b)) } else { self.wide_mul(a, b) }
    }

    #[inline(always)]
    fn sqr(&self, a: &[Vector; L]) -> [Vector; L] {
        if L <= WIDEST_INLINED { self.multiply(a, None) } else { self.wide_sqr(a) }
    }

    #[inline(always)]
    fn lazy_add(&self, a: &[Vector; L], b: &[Vector; L]) -> [Vector; L] {
        if L == 1 { self.add(a, b) } else { self.sum(a, Some(b), None) }
    }

    #[inline(always)]
    fn lazy_sub(&self, a: &[Vector; L], b: &[Vector; L]) -> [Vector; L] {
        if L == 1 { self.sub(a, b) } else { self.sum(a, Some(&self.twice_n), Some(b)) }
    }

    #[inline]
    fn raw(&self, value: impl Fn(usize) -> u32) -> [Vector; L] {
        let low = self.n[0].lanes();
        let mut out = [self.cpu.splat(0); L];
        out[0] = self.cpu.vector(array::from_fn(|lane| match u64::from(value(lane)) {
            value if L == 1 && value >= low[lane] => value % low[lane],
            value => value,
        }));
        out
    }

    #[inline]
    fn gcd(&self, a: &[Vector; L], lane: usize) -> Gcd {
        if let (Some(a), Some(n)) = (Self::word(a, lane), Self::word(&self.n, lane)) {
            return Gcd::of_words(a, n);
        }
        let n = Self::big(&self.n, lane);
        Gcd::classify(gcd(&Self::big(a, lane), &n), &n)
    }

    #[inline(always)]
    fn fused<T>(&self, work: impl FnOnce() -> T) -> T {
        self.cpu.run(work)
    }
}

/// Only for moduli below 2^128.
impl<const L: usize> Exact for Lanes<L> {
    fn one(&self) -> [Vector; L] {
        let radix_bits = LIMB_BITS * L as u32;
        Self::load(self.cpu, |lane| {
            let n = Self::word(&self.n, lane).expect("the modulus is a word");
            let double = |x: u128, _| if x >= n - x { x - (n - x) } else { 2 * x };
            (127..radix_bits).fold((1 << radix_bits.min(127)) % n, double)
        })
    }

    fn bits(&self) -> u64 {
        let length = |(i, limb): (usize, &Vector)| {
            let any = limb.lanes().into_iter().fold(0, |any, lane| any | lane);
            Some(u64::from(LIMB_BITS) * i as u64 + u64::from(any.checked_ilog2()?) + 1)
        };
        self.n.iter().enumerate().rev().find_map(length).unwrap_or(0)
    }

    #[inline(always)]
    fn modulus_bit(&self, bit: u64) -> Mask {
        match self.n.get(bit as usize / LIMB_BITS as usize) {
            Some(limb) => limb.has_bit(bit % u64::from(LIMB_BITS)).into(),
            None => 0,
        }
    }

    #[inline(always)]
    fn select(&self, mask: Mask, a: &[Vector; L], b: &[Vector; L]) -> [Vector; L] {
        let mut out = *b;
        for i in 0..L {
            out[i] = b[i].replace(mask as u8, a[i]);
        }
        out
    }

    #[inline(always)]
    fn equal(&self, a: &[Vector; L], b: &[Vector; L]) -> Mask {
        let (a, b) = (self.below(a, &self.n), self.below(b, &self.n));
        let mut mask = u8::MAX;
        for i in 0..L {
            mask &= a[i].equals(b[i]);
        }
        mask.into()
    }
}
