//! Pollard's p-1, which finds a prime p when p - 1 is smooth.
//!
//! A power a^k is kept as a^k + a^-k. That form follows the rules of a Lucas sequence, so it takes
//! the chains and the prime pairing of ECM at one product a step.

use num_bigint::BigUint;

use super::smooth::{self, Bounds, Catch, Group, Plan};
use crate::control::{Control, Purpose, Stop, Technique, Unit};
use crate::integer::gcd;
use crate::modular::dispatch::{ScalarJob, on_scalar};
use crate::modular::{Ring, Scalar};

/// Another base may separate primes whose orders ended in the same step.
const BASES: u32 = 4;
/// With this ratio the two stages take about the same time.
const B2_OVER_B1: u64 = 40;

pub(crate) enum Outcome {
    Divisor {
        divisor: BigUint,
        is_cofactor_done: bool,
    },
    Nothing,
    /// All primes of n are caught in one step, so higher bounds would not help.
    Inseparable,
}

pub(crate) fn split(n: &BigUint, b1: u64, control: &mut Control<'_>) -> Result<Outcome, Stop> {
    let bounds = Bounds { b1, b2: B2_OVER_B1 * b1, chain_tries: 4 };
    control.begin(n, Some(Technique::Pm1), Unit::Bound, None);
    control.set_done(b1);
    control.work.pm1_b1 = control.work.pm1_b1.max(b1);
    control.work.pm1_b2 = control.work.pm1_b2.max(bounds.b2);
    let plan = Plan::shared(bounds, &mut || control.poll())?;
    let mut random = control.random(n, Purpose::Pm1);
    for _ in 0..BASES {
        let base =
            BigUint::from(2 + random.word_below(u64::try_from(n - 3_u32).unwrap_or(u64::MAX >> 1)));
        let Some(inverse) = base.modinv(n) else {
            return Ok(Outcome::Divisor { divisor: gcd(&base, n), is_cofactor_done: false });
        };
        let start = (base + inverse) % n;
        let mut catch =
            on_scalar(n, control.backend, control.watch, Run { start, plan: &plan, control })?;
        if !catch.is_inseparable || !catch.divisors.is_empty() {
            let found =
                |divisor| Outcome::Divisor { divisor, is_cofactor_done: !catch.has_backed_up };
            return Ok(catch.divisors.pop().map_or(Outcome::Nothing, found));
        }
    }
    Ok(Outcome::Inseparable)
}

struct Run<'a, 'c> {
    start: BigUint,
    plan: &'a Plan,
    control: &'a mut Control<'c>,
}

impl ScalarJob for Run<'_, '_> {
    type Output = Catch;

    fn run<R: Scalar>(self, ring: &R) -> Result<Catch, Stop> {
        let group = Powers { two: ring.residue(&2_u32.into()) };
        smooth::search(ring, &group, &ring.residue(&self.start), self.plan, &mut || {
            self.control.poll()
        })
    }
}

struct Powers<T> {
    /// The identity, 1 + 1.
    two: T,
}

impl<R: Ring> Group<R> for Powers<R::Residue> {
    type Element = R::Residue;

    fn double(&self, ring: &R, a: &R::Residue) -> R::Residue {
        ring.sub(&ring.sqr(a), &self.two)
    }

    fn add(&self, ring: &R, a: &R::Residue, b: &R::Residue, difference: &R::Residue) -> R::Residue {
        ring.sub(&ring.mul(a, b), difference)
    }

    fn witness(&self, ring: &R, a: &R::Residue) -> R::Residue {
        ring.sub(a, &self.two)
    }

    fn coordinate(a: R::Residue) -> (R::Residue, Option<R::Residue>) {
        (a, None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arch::Backend;
    use crate::integer::Primes;
    use crate::primality::is_prime;

    fn divisor(n: &BigUint, b1: u64) -> Option<BigUint> {
        match split(n, b1, &mut Control::new(Backend::best(), 1)) {
            Ok(Outcome::Divisor { divisor, .. }) => Some(divisor),
            _ => None,
        }
    }

    /// Stage 2 is shared with ECM, where a skipped prime would go unnoticed.
    #[test]
    fn every_prime_up_to_b2_is_covered() {
        let safe_prime = BigUint::from(1_000_000_007_u32);
        for b1 in [60, 1000] {
            for q in Primes::default().take_while(|&q| q < 39 * b1).skip_while(|&q| q <= b1) {
                let Some(p) = (1..30).map(|k| 2 * k * q + 1).find(|&p| is_prime(p)) else {
                    continue;
                };
                assert_eq!(divisor(&(&safe_prime * p), b1), Some(p.into()), "q = {q}");
            }
        }
    }

    #[test]
    fn primes_caught_in_neighbouring_steps_are_separated() {
        // p - 1 is 2 * 5003 for one, and 2 * 5039 for the other.
        let n = BigUint::from(10_007_u32 * 10_079);
        assert_eq!(divisor(&n, 100_000), Some(10_007_u32.into()));
    }
}
