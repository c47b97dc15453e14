//! Lenstra's elliptic curve method. Each curve has another group order modulo p, so each is a new
//! chance of a smooth one. The time depends on the size of p, and hardly on that of n.

mod curve;

use std::ops::ControlFlow::{self, Break, Continue};

use num_bigint::BigUint;

use super::smooth::{self, Bounds, Plan};
use crate::arch::Backend;
use crate::control::{Control, Poll, Stop, Technique, Unit, in_order};
use crate::modular::Ring;
use crate::modular::dispatch::{LaneJob, has_lanes, on_lanes};
pub(super) use curve::Curve;

/// A stage 1 bound, and how many curves it gets before the next is the better bet.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    pub(crate) b1: u64,
    pub(crate) curves: u32,
}

/// The levels suit factors of about 7, 10, 12, 15, 17, 20, 22, 25, 27, 30, 35, 40, 45 and 50
/// digits. The last never ends, since a plan for higher bounds would take too much memory.
pub(crate) const LEVELS: [Level; 14] = [
    Level { b1: 100, curves: 8 },
    Level { b1: 300, curves: 8 },
    Level { b1: 800, curves: 16 },
    Level { b1: 2_000, curves: 24 },
    Level { b1: 5_000, curves: 32 },
    Level { b1: 11_000, curves: 80 },
    Level { b1: 25_000, curves: 112 },
    Level { b1: 50_000, curves: 240 },
    Level { b1: 120_000, curves: 288 },
    Level { b1: 250_000, curves: 640 },
    Level { b1: 1_000_000, curves: 1_600 },
    Level { b1: 3_000_000, curves: 4_800 },
    Level { b1: 11_000_000, curves: 10_400 },
    Level { b1: 43_000_000, curves: u32::MAX },
];

/// The bounds for a B1. Stage 2 takes a little under half of a curve's time.
pub(super) const fn bounds(b1: u64) -> Bounds {
    let ratio = match b1 {
        ..100 => 30,
        100..1_000 => 45,
        1_000..10_000 => 80,
        10_000..10_000_000 => 120,
        _ => 80,
    };
    Bounds { b1, b2: ratio * b1, chain_tries: 48 }
}

/// A rough time for one curve, in seconds.
pub(crate) fn curve_seconds(bits: u64, b1: u64, backend: Backend) -> f64 {
    let limbs = bits.div_ceil(64) as f64;
    let product_nanos =
        if has_lanes(backend) { 0.3 * limbs * limbs + 1.0 } else { 1.3 * limbs * limbs + 6.0 };
    22e-9 * b1 as f64 * product_nanos
}

/// Told the numbers of the curves as they end. It may end the search.
pub(crate) type Tried<'a> = &'a mut dyn FnMut(&[u32], &mut Control<'_>) -> ControlFlow<()>;

/// Tries the numbered `curves` of a level until some find divisors, and returns those.
///
/// `family` decides which curve a number stands for: different numbers give different curves.
pub(crate) fn split(
    n: &BigUint,
    level: Level,
    family: u64,
    curves: &mut (dyn Iterator<Item = u32> + Send),
    tried: Tried<'_>,
    control: &mut Control<'_>,
) -> Result<Vec<BigUint>, Stop> {
    let goal = Some(level.curves.into()).filter(|_| level.curves != u32::MAX);
    control.begin(n, Some(Technique::Ecm), Unit::Curves { b1: level.b1 }, goal);
    let plan = Plan::shared(bounds(level.b1), &mut || control.poll())?;
    on_lanes(
        n,
        control.backend,
        control.watch,
        Search { plan: &plan, b1: level.b1, family, curves, tried, control },
    )
}

struct Search<'a, 'c> {
    plan: &'a Plan,
    b1: u64,
    family: u64,
    curves: &'a mut (dyn Iterator<Item = u32> + Send),
    tried: Tried<'a>,
    control: &'a mut Control<'c>,
}

impl LaneJob for Search<'_, '_> {
    type Output = Vec<BigUint>;

    fn run<R: Ring>(self, ring: &R) -> Result<Vec<BigUint>, Stop> {
        let Search { plan, b1, family, curves, tried, control } = self;
        let try_curves = |numbers: &[u32], poll: Poll<'_>| {
            let first_sigma = family.wrapping_add(b1.wrapping_mul(7919)) as u32;
            let sigma = |lane: usize| {
                6 + first_sigma.wrapping_add(numbers[lane % numbers.len()]) % (1 << 31)
            };
            let (curve, point) = Curve::suyama(ring, sigma);
            Ok(smooth::search(ring, &curve, &point, plan, poll)?.divisors)
        };
        spread(R::LANES, b1, curves, &try_curves, tried, control)
    }
}

type TryCurves<'a> = &'a (dyn Fn(&[u32], Poll<'_>) -> Result<Vec<BigUint>, Stop> + Sync);

/// The part of a search that is the same for every ring.
fn spread(
    lanes: usize,
    b1: u64,
    curves: &mut (dyn Iterator<Item = u32> + Send),
    try_curves: TryCurves<'_>,
    tried: Tried<'_>,
    control: &mut Control<'_>,
) -> Result<Vec<BigUint>, Stop> {
    let groups = std::iter::from_fn(|| {
        Some(curves.take(lanes).collect::<Vec<u32>>()).filter(|group| !group.is_empty())
    });
    let worker = |numbers: Vec<u32>, poll: Poll<'_>| Ok((try_curves(&numbers, poll)?, numbers));
    let found = in_order(
        control,
        groups,
        || worker,
        |(divisors, numbers), control| {
            let work = &mut control.work;
            work.curves += numbers.len() as u64;
            (work.ecm_b1, work.ecm_b2) = (work.ecm_b1.max(b1), work.ecm_b2.max(bounds(b1).b2));
            control.set_done(u64::from(numbers[numbers.len() - 1]) + 1);
            if tried(&numbers, control).is_break() || !divisors.is_empty() {
                Break(divisors)
            } else {
                Continue(())
            }
        },
    )?;
    Ok(found.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::integer::samples::prime;

    fn curves_needed(n: &BigUint, b1: u64, backend: Backend, family: u64) -> (Vec<BigUint>, u64) {
        let control = &mut Control::new(backend, 0);
        let level = Level { b1, curves: 2000 };
        let divisors =
            split(n, level, family, &mut (0..level.curves), &mut |_, _| Continue(()), control);
        (divisors.unwrap(), control.work.curves)
    }

    #[test]
    fn every_ring_finds_a_small_factor() {
        let random = &mut Random::from_seed(1);
        let mersenne = |exponent: u32| (BigUint::from(1_u32) << exponent) - 1_u32;
        let cofactors =
            [60, 100, 150, 200, 250, 300, 350, 400, 480].map(|bits| prime(random, bits));
        for cofactor in cofactors.into_iter().chain([521, 607, 1279, 2203].map(mersenne)) {
            let p = prime(random, 28);
            for backend in Backend::supported() {
                assert_eq!(curves_needed(&(&p * &cofactor), 300, backend, 1).0[0], p);
            }
        }
    }

    /// A broken stage 2 or curve family would still find factors, only with far more curves.
    #[test]
    fn curves_succeed_as_often_as_theory_says() {
        let random = &mut Random::from_seed(2);
        let cofactor = prime(random, 80);
        let curves = |family| {
            curves_needed(&(prime(random, 40) * &cofactor), 800, Backend::Portable, family).1
        };
        let total: u64 = (0..100).map(curves).sum();
        assert!(total < 1800, "{total} curves for 100 factors");
    }

    #[test]
    fn a_curve_that_catches_both_primes_backs_up() {
        let random = &mut Random::from_seed(3);
        let curves = |family| {
            let n = prime(random, 21) * prime(random, 22);
            curves_needed(&n, 50_000, Backend::Portable, family).1
        };
        assert!((0..20).map(curves).sum::<u64>() <= 22);
    }
}
