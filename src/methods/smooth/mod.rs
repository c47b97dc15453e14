//! The two stages that p-1 and ECM share. Both find a prime p of n when the order of an element of
//! some group modulo p has only primes up to B1, and perhaps one more up to B2.
//!
//! In both groups an element is known only up to its inverse, so a sum needs the difference too.
//! [`chain`] builds multiples from such sums for stage 1. Stage 2 compares giant steps mD with baby
//! steps j, and one comparison serves both primes mD - j and mD + j.

mod chain;
mod plan;
mod stages;
mod trail;

use num_bigint::BigUint;

use crate::control::{Poll, Stop};
use crate::modular::{Gcd, Ring};
pub(super) use plan::{Bounds, Plan};
pub(super) use stages::Stages;
use trail::Trail;

/// A group whose elements are known up to their inverse.
pub(crate) trait Group<R: Ring> {
    type Element: Clone;

    fn double(&self, ring: &R, a: &Self::Element) -> Self::Element;
    /// a + b, given a - b.
    fn add(
        &self,
        ring: &R,
        a: &Self::Element,
        b: &Self::Element,
        difference: &Self::Element,
    ) -> Self::Element;
    /// A residue that is 0 modulo p if `a` is the identity modulo p.
    fn witness(&self, ring: &R, a: &Self::Element) -> R::Residue;
    /// The coordinate that tells elements apart, as a numerator and perhaps a denominator.
    fn coordinate(a: Self::Element) -> (R::Residue, Option<R::Residue>);
}

/// What a run of both stages came to, over all lanes.
#[derive(Default)]
pub(crate) struct Catch {
    pub(super) divisors: Vec<BigUint>,
    /// Whether some lane met all the primes of n in one step.
    pub(super) is_inseparable: bool,
    /// Whether a divisor came from before the end, so that these bounds would split its cofactor.
    pub(super) has_backed_up: bool,
}

/// Runs both stages with one modulus in every lane.
pub(super) fn search<R: Ring, G: Group<R>>(
    ring: &R,
    group: &G,
    start: &G::Element,
    plan: &Plan,
    poll: Poll<'_>,
) -> Result<Catch, Stop> {
    let mut stages = Stages::new(plan);
    let mut catch = Catch::default();
    // If all primes came between two checkpoints, the run is repeated with that stretch magnified.
    loop {
        stages.run(ring, group, start, plan, poll)?;
        let mut stretch = None;
        for lane in 0..R::LANES {
            poll()?;
            match stages.trail.first_catch(ring, lane) {
                (Gcd::Modulus, steps) => stretch = stretch.or(Some(steps)),
                (gcd, steps) => {
                    catch.has_backed_up |= steps.len() < plan.steps;
                    catch.divisors.extend(gcd.divisor());
                }
            }
        }
        match stretch {
            Some(steps) if catch.divisors.is_empty() && steps.len() > 1 => {
                stages.trail = Trail::over(steps)
            }
            _ => return Ok(Catch { is_inseparable: stretch.is_some(), ..catch }),
        }
    }
}
