//! The polynomials Q(x) = A x^2 + B x + C of discriminant D, and their roots modulo the base.
//!
//! With y = 2Ax + B, y^2 - D = 4 A Q(x). For A = q1 ... qs, B is a sum of s terms, one for each
//! prime, and each choice of signs gives another polynomial. In Gray-code order one sign changes at
//! a time, which moves every root by a step that was stored for that term.

use std::ops::Range;

use super::aligned::Aligned;
use super::base::{Base, GROUP};
use super::field::{Field, Floats, lanes};
use super::wide::Wide;
use crate::integer::small_power;

/// The signs of at most this many terms change, which keeps a family within about a second.
const MOST_FLIPS: usize = 9;
/// More primes than any A has.
const MOST_PRIMES: usize = 24;

/// The root of a prime of A. No steps of a family bring it down into the interval.
const NOWHERE: u32 = 1 << 30;

/// The polynomials of one A, standing at one of them.
pub(super) struct Family {
    /// The primes of A, as indices into the base.
    pub(super) factors: Vec<u32>,
    /// The places in the interval where each prime of the base divides Q.
    pub(super) roots: [Aligned; 2],
    /// For each term that flips, the step of each root.
    steps: Vec<Aligned>,
    /// The term that has just flipped, and whether it became negative.
    flipped: Option<(usize, bool)>,
    twice_terms: Vec<Wide>,
    twice_a: Wide,
    a_inverse: Wide,
    b: Wide,
    minus_discriminant: Wide,
    /// 2A, B and D in floating point.
    rough: [f64; 3],
    /// The place of x = 0.
    centre: i64,
}

impl Family {
    pub(super) fn new(base: &Base, interval: u32) -> Family {
        Family {
            factors: Vec::new(),
            roots: [0; 2].map(|_| Aligned::zeros(base.primes.len())),
            steps: Vec::new(),
            flipped: None,
            twice_terms: Vec::new(),
            twice_a: Wide::default(),
            a_inverse: Wide::default(),
            b: Wide::default(),
            minus_discriminant: Wide::of(&base.discriminant).negated(),
            rough: [0.0, 0.0, crate::integer::log2(&base.discriminant).exp2()],
            centre: (interval / 2).into(),
        }
    }

    pub(super) fn size(&self) -> u32 {
        1 << self.steps.len()
    }

    /// Moves to the first polynomial of the A with these primes.
    #[inline(always)]
    pub(super) fn start(&mut self, base: &Base, factors: Vec<u32>) {
        let primes: Vec<u64> =
            factors.iter().map(|&index| base.primes[index as usize].into()).collect();
        let product = |primes: &mut dyn Iterator<Item = u64>| {
            primes.fold(Wide::small(1), |product, q| product.times(Wide::small(q as i64)))
        };
        // Term l is (A / q) * g, a square root of D modulo q and 0 modulo the other primes.
        let mut ratios = Vec::new();
        self.b = Wide::default();
        self.twice_terms.clear();
        for (l, &q) in primes.iter().enumerate() {
            let others = || primes.iter().copied().filter(|&other| other != q);
            let inverse = small_power(others().fold(1, |rest, other| rest * other % q), q - 2, q);
            let g = u64::from(base.roots[factors[l] as usize]) * inverse % q;
            // B must be odd just if D is. The first term sees to that, and the others are even.
            let g = if (g % 2 == 1) == (l == 0 && base.discriminant.bit(0)) { g } else { q - g };
            let term = product(&mut others().chain([g]));
            self.b = self.b.plus(term);
            self.twice_terms.push(term.plus(term));
            ratios.push((g as f64, q as f64));
        }
        let a = product(&mut primes.iter().copied());
        (self.twice_a, self.a_inverse) = (a.plus(a), a.inverse());
        (self.rough[0], self.rough[1]) = (self.twice_a.to_f64(), self.b.to_f64());
        self.steps
            .resize_with((factors.len() - 1).min(MOST_FLIPS), || Aligned::zeros(base.primes.len()));
        (self.factors, self.flipped) = (factors, None);
        let mut before = [[0.0; GROUP]; MOST_PRIMES];
        for start in (0..base.primes.len()).step_by(GROUP) {
            self.first_roots(base, start, &ratios, &mut before);
        }
        for roots in &mut self.roots {
            self.factors.iter().for_each(|&index| roots[index as usize] = NOWHERE);
        }
    }

    /// The roots are (±sqrt(D) / A - B / A) / 2, where B / A is the sum of the ratios g / q, and
    /// those are the steps too. One inversion, of A, gives the inverse of every q.
    #[inline(always)]
    fn first_roots(
        &mut self,
        base: &Base,
        start: usize,
        ratios: &[(f64, f64)],
        before: &mut [Floats],
    ) {
        let group = |values: &[u32]| -> [u32; GROUP] { values[start..].as_chunks().0[0] };
        let field = Field::new(group(&base.primes));
        let mut a = [1.0; GROUP];
        for (before, &(_, q)) in before.iter_mut().zip(ratios) {
            *before = a;
            a = field.mul(&a, &[q; GROUP]);
        }
        let mut inverse = field.invert(&a);
        let root_over_a = field.mul(&inverse, &lanes(|i| group(&base.roots)[i] as i32 as f64));
        let mut b_over_a = [0.0; GROUP];
        for (l, &(g, q)) in ratios.iter().enumerate().rev() {
            let step = field.mul(&field.mul(&inverse, &before[l]), &[g; GROUP]);
            inverse = field.mul(&inverse, &[q; GROUP]);
            b_over_a = lanes(|i| b_over_a[i] + step[i]);
            if let Some(steps) = self.steps.get_mut(l) {
                steps[start..][..GROUP].copy_from_slice(&field.words(&step));
            }
        }
        let half = lanes(|i| 0.5 * (field.p[i] + 1.0));
        for (roots, sign) in self.roots.iter_mut().zip([1.0, -1.0]) {
            let twice_place =
                lanes(|i| sign * root_over_a[i] - b_over_a[i] + 2.0 * self.centre as f64);
            roots[start..][..GROUP].copy_from_slice(&field.words(&field.mul(&twice_place, &half)));
        }
    }

    /// Moves to polynomial `index`, from the one before it. The roots follow in [`Self::shift`].
    #[inline(always)]
    pub(super) fn advance(&mut self, index: u32) {
        let term = index.trailing_zeros() as usize;
        let is_negative = index >> (term + 1) & 1 == 0;
        self.b = self.b.plus(if is_negative {
            self.twice_terms[term].negated()
        } else {
            self.twice_terms[term]
        });
        self.rough[1] = self.b.to_f64();
        self.flipped = Some((term, is_negative));
    }

    /// Brings the roots of some primes up to date, once for each polynomial.
    #[inline(always)]
    pub(super) fn shift(&mut self, base: &Base, range: Range<usize>) {
        let Some((term, is_negative)) = self.flipped else { return };
        let [first, second] = &mut self.roots;
        let roots = first[range.clone()].iter_mut().zip(&mut second[range.clone()]);
        for ((first, second), (&p, &step)) in
            roots.zip(base.primes[range.clone()].iter().zip(&self.steps[term][range]))
        {
            let back = if is_negative { p.wrapping_sub(step) } else { step };
            for root in [first, second] {
                let moved = root.wrapping_sub(back);
                *root = moved.wrapping_add(p & (moved as i32 >> 31) as u32);
            }
        }
    }

    /// About how many bits the odd part of Q has at a place.
    #[inline(always)]
    pub(super) fn odd_bits(&self, place: u32) -> f64 {
        let ([twice_a, b, discriminant], x) = (self.rough, i64::from(place) - self.centre);
        let y = twice_a * x as f64 + b;
        // The bits of a float are close to its logarithm, scaled and shifted.
        let rough_log = |value: f64| value.abs().to_bits() as i64 as f64 / (1_u64 << 52) as f64;
        let low = self.twice_a.0[0].wrapping_mul(x as u64).wrapping_add(self.b.0[0]);
        let twos =
            low.wrapping_mul(low).wrapping_add(self.minus_discriminant.0[0]).trailing_zeros();
        rough_log(y * y - discriminant) - rough_log(twice_a) + 1.0 - f64::from(twos)
    }

    /// |y| and 4 Q(x) at a place.
    #[inline(always)]
    pub(super) fn values(&self, place: u32) -> (Wide, Wide) {
        let y = self.twice_a.times(Wide::small(i64::from(place) - self.centre)).plus(self.b);
        (y.abs(), y.times(y).plus(self.minus_discriminant).times(self.a_inverse))
    }
}
