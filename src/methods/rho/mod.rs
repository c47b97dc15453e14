//! Pollard's rho. The terms of x -> x^2 + c repeat modulo a prime p of n after about sqrt(p)
//! steps, and then the difference of two of them shares p with n.

mod batched;
mod pairs;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;

use crate::arch::Backend;
use crate::control::{Control, CycleFinder, Event, Purpose, Stop, Technique, Unit, Walk};
use crate::modular::dispatch::{ScalarJob, on_scalar};
use crate::modular::{Gcd, Scalar};
pub(crate) use batched::{Brent, Search};

/// Even for the smallest n a third of all walks succeed, so this many never fail by chance.
const MOST_WALKS: u32 = 100;

/// How one rho walk ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RhoDivisor {
    /// A proper divisor, which need not be prime; `None` if the walk ended at gcd = n.
    pub divisor: Option<BigUint>,
    /// Passes of the main loop.
    pub iterations: u64,
}

/// Takes one walk of x -> x^2 + `c` from `x0` modulo `n`, up to the first gcd above 1.
///
/// That takes about the square root of the smallest prime of `n` in iterations, so test a large
/// `n` for primality first. No walk is taken if `n` is below 4, which gives `None`, or even, which
/// gives 2.
///
/// ```
/// use rho::{CycleFinder, rho_divisor};
///
/// let found = rho_divisor(&8051_u32.into(), CycleFinder::Floyd, &2_u32.into(), &1_u32.into());
/// assert_eq!((found.divisor, found.iterations), (Some(97_u32.into()), 3));
/// ```
pub fn rho_divisor(n: &BigUint, finder: CycleFinder, x0: &BigUint, c: &BigUint) -> RhoDivisor {
    if n.bits() <= 2 || !n.bit(0) {
        return RhoDivisor { divisor: (n.bits() > 2).then(|| 2_u32.into()), iterations: 0 };
    }
    let control = &mut Control::new(Backend::best(), 0);
    let walk = Walk { n: n.clone(), x0: x0 % n, c: c % n, finder };
    let divisor = take(&walk, u64::MAX, control).ok().and_then(Gcd::divisor);
    RhoDivisor { divisor, iterations: control.work.iterations }
}

/// The values of the first walk, where the user has chosen them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Start {
    pub(crate) x0: Option<BigUint>,
    pub(crate) c: Option<BigUint>,
}

/// Walks, with restarts, until there is a divisor or `budget` has no iterations left.
pub(crate) fn split(
    n: &BigUint,
    finder: CycleFinder,
    start: &Start,
    budget: &mut u64,
    control: &mut Control<'_>,
) -> Result<Option<(BigUint, Walk)>, Stop> {
    let mut random = control.random(n, Purpose::Walks);
    for attempt in 0..MOST_WALKS {
        // c = 0 and c = -2 give walks that are far from random.
        let (x0, c) = (random.below(n), random.below(&(n - 3_u32)) + 1_u32);
        let choose = |chosen: &Option<BigUint>, drawn| {
            chosen.as_ref().filter(|_| attempt == 0).map_or(drawn, |x| x % n)
        };
        let walk = Walk { n: n.clone(), x0: choose(&start.x0, x0), c: choose(&start.c, c), finder };
        let before = control.work.iterations;
        let gcd = take(&walk, *budget, control)?;
        *budget -= control.work.iterations - before;
        if gcd != Gcd::Modulus {
            return Ok(gcd.divisor().map(|divisor| (divisor, walk)));
        }
        control.work.restarts += 1;
        control.trace(Event::Restart);
    }
    Ok(None)
}

/// The first gcd above 1, or 1 if there is none within `budget` iterations.
fn take(walk: &Walk, budget: u64, control: &mut Control<'_>) -> Result<Gcd, Stop> {
    control.begin(&walk.n, Some(Technique::Rho(walk.finder)), Unit::Iterations, None);
    control.trace(Event::Walk(walk));
    on_scalar(&walk.n, control.backend, control.watch, Walker { walk, budget, control })
}

struct Walker<'a, 'c> {
    walk: &'a Walk,
    budget: u64,
    control: &'a mut Control<'c>,
}

impl ScalarJob for Walker<'_, '_> {
    type Output = Gcd;

    fn run<R: Scalar>(self, ring: &R) -> Result<Gcd, Stop> {
        let (x0, c) = (ring.residue(&self.walk.x0), ring.residue(&self.walk.c));
        match self.walk.finder {
            CycleFinder::Brent => self.batched(ring, Brent::new(x0), &c),
            CycleFinder::Floyd => self.batched(ring, batched::Floyd::new(x0), &c),
            CycleFinder::Pairs => self.pairs(ring, x0, &c),
        }
    }
}

impl Walker<'_, '_> {
    fn trace_step<R: Scalar>(
        &mut self,
        ring: &R,
        iteration: u64,
        terms: [&R::Residue; 2],
        gcd: &Gcd,
    ) -> Result<(), Stop> {
        let [left, right] = &terms.map(|term| ring.integer(term));
        let gcd = &match gcd {
            Gcd::Modulus => self.walk.n.clone(),
            other => other.clone().divisor().unwrap_or(1_u32.into()),
        };
        // A ring that was stopped has made up these terms.
        self.control.watch.check()?;
        self.control.trace(Event::Step { iteration, left, right, gcd });
        Ok(())
    }
}
