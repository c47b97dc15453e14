//! Baillie-PSW: the strong test to base 2, then the extra strong Lucas test with Q = 1 and the
//! first P from 3 for which P^2 - 4 is not a square modulo n.

use num_bigint::BigUint;

use super::power::{Pace, half_power, keep_pace, last_run};
use crate::control::{Control, Stop, Unit};
use crate::integer::{exact_sqrt, jacobi_word, remainder};
use crate::modular::dispatch::ScalarJob;
use crate::modular::{Exact, Mask, Scalar};

/// The test of one odd number above 3.
pub(super) struct Bpsw<'a, 'c> {
    pub(super) n: &'a BigUint,
    pub(super) control: &'a mut Control<'c>,
}

impl ScalarJob for Bpsw<'_, '_> {
    type Output = bool;

    fn run<R: Scalar>(self, ring: &R) -> Result<bool, Stop> {
        let Bpsw { n, control } = self;
        control.begin(n, None, Unit::Rounds, Some(2));
        // The Lucas test takes two products a bit, and the other one.
        let mut pace = |round: u32, share: f64| {
            control.set_done(round.into());
            control.set_fraction(if round == 0 { share } else { 1.0 + 2.0 * share } / 3.0);
            control.poll()
        };
        let one = ring.one();
        if half_power(ring, &one, None, &mut |share| pace(0, share))?.1 == 0 {
            return Ok(false);
        }
        match parameter(|d| remainder(n, d), || exact_sqrt(n).is_some()) {
            Some(p) => Ok(lucas(ring, &one, &[p], &mut |share| pace(1, share))? != 0),
            None => Ok(false),
        }
    }
}

/// The lanes that pass the first half of the test.
pub(crate) fn passes_base_two<R: Exact>(ring: &R) -> Mask {
    let one = ring.one();
    ring.fused(
        #[inline(always)]
        || half_power(ring, &one, None, &mut |_| Ok(())).map_or(0, |(_, strong)| strong),
    )
}

/// The lanes that pass the second half, each with its [`word_parameter`].
pub(crate) fn passes_lucas<R: Exact>(ring: &R, parameters: &[u32]) -> Mask {
    let one = ring.one();
    ring.fused(
        #[inline(always)]
        || lucas(ring, &one, parameters, &mut |_| Ok(())).unwrap_or(0),
    )
}

/// P for an odd `n`, or `None` if it is composite.
pub(crate) fn word_parameter(n: u128) -> Option<u32> {
    let rest = |d: u64| u64::try_from(n).map_or_else(|_| (n % u128::from(d)) as u64, |n| n % d);
    parameter(rest, || n.isqrt().pow(2) == n)
}

/// P for the number with these remainders, unless the search shows it to be composite.
fn parameter(remainder: impl Fn(u64) -> u64, is_square: impl Fn() -> bool) -> Option<u32> {
    // Only for a square would the search never end.
    for p in (3_u32..).take_while(|&p| p != 20 || !is_square()) {
        // (d/n) depends only on n modulo 4d.
        let d = u64::from(p).pow(2) - 4;
        match jacobi_word(d, remainder(4 * d)) {
            -1 => return Some(p),
            // n is above d, and shares a factor with it.
            0 if remainder(u64::MAX) > d => return None,
            _ => {}
        }
    }
    None
}

/// With n + 1 = d * 2^s, a prime has V(d) = ±2 and U(d) = 0, or V = 0 at one of d, 2d, ...,
/// (n + 1) / 4.
#[inline(always)]
fn lucas<R: Exact>(
    ring: &R,
    one: &R::Residue,
    parameters: &[u32],
    pace: Pace<'_>,
) -> Result<Mask, Stop> {
    let (zero, two) = (ring.raw(|_| 0), ring.add(one, one));
    let mut p = zero.clone();
    for bit in (0..=parameters.iter().fold(1, |any, p| any | p).ilog2()).rev() {
        let set = parameters.iter().rev().fold(0, |set, p| set << 1 | p >> bit & 1);
        p = ring.add(&ring.add(&p, &p), &ring.select(set, one, &zero));
    }
    let (minus_two, minus_p) = (ring.sub(&zero, &two), ring.sub(&zero, &p));
    let (bits, twos) = (ring.bits(), last_run(ring, false));
    // V(k) and V(k + 1), where k is the bits of n so far. From its last clear bit on, k + 1 runs
    // through d, 2d, 4d, ...
    let (mut low, mut high, mut passed) = (two.clone(), p.clone(), 0);
    for bit in (1..=bits).rev() {
        keep_pace(bit, bits, pace)?;
        let set = ring.modulus_bit(bit);
        let odd = ring.sub(&ring.mul(&low, &high), &p);
        let even = ring.sub(&ring.sqr(&ring.select(set, &high, &low)), &two);
        (low, high) = (ring.select(set, &odd, &even), ring.select(set, &even, &odd));
        if bit <= twos {
            // Given V(d) = ±2, U(d) = 0 says that V(d - 1) = ±P.
            let at_d = ring.equal(&high, &two) & ring.equal(&low, &p)
                | ring.equal(&high, &minus_two) & ring.equal(&low, &minus_p);
            passed =
                passed & set | at_d & !set | if bit > 1 { ring.equal(&high, &zero) } else { 0 };
        }
    }
    Ok(passed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arch::Backend;
    use crate::modular::dispatch::{WordJob, on_words};

    /// Lists the odd composites below 100,000 that pass each half.
    struct Pseudoprimes<'a>(&'a mut [Vec<u128>; 2]);

    impl WordJob for Pseudoprimes<'_> {
        type Output = ();

        fn run<R: Exact>(self, ring_of: impl Fn(&[u128]) -> R) {
            let odd: Vec<u128> = (5..100_000).step_by(2).collect();
            for group in odd.chunks_exact(R::LANES) {
                let parameters: Vec<u32> =
                    group.iter().map(|&n| word_parameter(n).unwrap_or(3)).collect();
                let masks =
                    [passes_base_two(&ring_of(group)), passes_lucas(&ring_of(group), &parameters)];
                for (lane, &n) in group.iter().enumerate() {
                    let is_prime = (2..=n.isqrt()).all(|d| n % d != 0);
                    let [strong, lucas] = masks.map(|mask| mask >> lane & 1 == 1);
                    let halves = [strong, lucas && word_parameter(n).is_some()];
                    for (passed, liars) in halves.into_iter().zip(&mut *self.0) {
                        assert!(passed || !is_prime, "{n}");
                        liars.extend((passed && !is_prime).then_some(n));
                    }
                }
            }
        }
    }

    #[test]
    fn each_half_has_exactly_its_known_pseudoprimes() {
        for backend in Backend::supported() {
            let mut liars = [Vec::new(), Vec::new()];
            on_words(17, backend, Pseudoprimes(&mut liars));
            assert_eq!(
                liars[0],
                [
                    2047, 3277, 4033, 4681, 8321, 15841, 29341, 42799, 49141, 52633, 65281, 74665,
                    80581, 85489, 88357, 90751
                ]
            );
            assert_eq!(
                liars[1],
                [989, 3239, 5777, 10877, 27971, 29681, 30739, 31631, 39059, 72389, 73919, 75077]
            );
        }
    }
}
