//! Many numbers below 2^128 at once, a different one in each lane.
//!
//! The work goes in waves. Each wave gives every number that is still whole one short rho walk or
//! one curve, and the lanes are packed anew for the next, so none idles on a number that has split.

mod primes;

use std::mem;

use super::ecm::{self, Curve};
use super::rho::{Brent, Search};
use super::smooth::{Plan, Stages};
use crate::arch::Backend;
use crate::control::{Poll, Stop};
use crate::modular::dispatch::{WORD_WIDTHS, WordJob, has_lanes, on_words};
use crate::modular::{Exact, Gcd, MOST_LANES, bisect};
pub(crate) use primes::{Rigour, take_primes};

/// An odd number above 1, and a tag that its owner chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tagged {
    pub(crate) n: u128,
    pub(crate) tag: u32,
    /// The waves that it, or a multiple of it, has been through.
    pub(crate) waves: u32,
}

/// What a wave does to each number.
#[derive(Clone, Copy)]
enum Attempt {
    Walk { iterations: usize },
    Curve { b1: u64 },
}

/// The attempt of each wave. Bounds rise as small factors become unlikely, up to the one that suits
/// a factor of half the width. Past `None` the sieve is faster, or the number is a rare bad case.
fn attempt(width: u32, wave: u32, backend: Backend) -> Option<Attempt> {
    let (bounds, waves): (&[u64], u32) = match (width, has_lanes(backend), wave) {
        (..=52, _, 0) => return Some(Attempt::Walk { iterations: 128 }),
        // Curves often cannot separate the smallest primes, and a walk can.
        (..=52, _, 12..16) => return Some(Attempt::Walk { iterations: 512 }),
        (..=52, ..) => (&[27, 27, 47, 70, 85], 200),
        (..=64, ..) => (&[47, 85, 125, 165, 165, 205], 200),
        (_, false, _) => (&[47, 85, 125, 205, 250, 350, 500], 10),
        (..=100, true, _) => (&[47, 125, 250, 500, 1000, 1000, 1000, 1000, 1500], 60),
        (_, true, _) => (&[47, 85, 125, 205, 350, 500, 700, 700, 700, 700, 1000], 24),
    };
    (wave < waves).then(|| Attempt::Curve { b1: bounds[(wave as usize).min(bounds.len() - 1)] })
}

/// Splits composites that are no perfect powers, and tells `found` each one's proper divisor.
///
/// Those that it gives up on stay in `composites`.
pub(crate) fn split_all(
    composites: &mut Vec<Tagged>,
    backend: Backend,
    found: &mut dyn FnMut(Tagged, u128),
    poll: Poll<'_>,
) -> Result<(), Stop> {
    let mut all = mem::take(composites);
    for (width, mut waiting) in by_width(&mut all) {
        // A cofactor joins at the wave where its number left off.
        waiting.sort_unstable_by_key(|number| number.waves);
        let (mut active, mut wave) = (Vec::new(), 0);
        while !(active.is_empty() && waiting.is_empty()) {
            if active.is_empty() {
                wave = waiting[0].waves;
            }
            let joining = waiting.partition_point(|number| number.waves <= wave);
            active.extend_from_slice(&waiting[..joining]);
            waiting = &mut waiting[joining..];
            let Some(attempt) = attempt(width, wave, backend) else {
                composites.append(&mut active);
                continue;
            };
            on_words(
                width,
                backend,
                Wave { attempt, wave: &mut wave, active: &mut active, found, poll },
            )?;
        }
    }
    Ok(())
}

/// Sorts numbers into the groups that share a ring.
fn by_width(numbers: &mut [Tagged]) -> impl Iterator<Item = (u32, &mut [Tagged])> {
    let width = |number: &Tagged| {
        WORD_WIDTHS.into_iter().find(|&width| number.n.unbounded_shr(width) == 0).unwrap_or(128)
    };
    numbers.sort_unstable_by_key(width);
    numbers
        .chunk_by_mut(move |a, b| width(a) == width(b))
        .map(move |group| (width(&group[0]), group))
}

/// A modulus for each lane. If there are too few numbers, they repeat.
fn moduli<R: Exact>(group: &[Tagged]) -> [u128; MOST_LANES] {
    let mut moduli = [0; MOST_LANES];
    for (modulus, number) in moduli[..R::LANES].iter_mut().zip(group.iter().cycle()) {
        *modulus = number.n;
    }
    moduli
}

struct Wave<'a> {
    attempt: Attempt,
    wave: &'a mut u32,
    active: &'a mut Vec<Tagged>,
    found: &'a mut dyn FnMut(Tagged, u128),
    poll: Poll<'a>,
}

impl WordJob for Wave<'_> {
    type Output = Result<(), Stop>;

    fn run<R: Exact>(mut self, ring_of: impl Fn(&[u128]) -> R) -> Result<(), Stop> {
        // Spare lanes try more curves, so the last few numbers go through several waves at once.
        let repeats = (R::LANES / self.active.len()).clamp(1, 4) as u32;
        let seed = |lane: usize, wave: u32| 6 + wave * MOST_LANES as u32 + lane as u32;
        let wave = *self.wave;
        *self.wave += repeats;
        match self.attempt {
            Attempt::Walk { iterations } => {
                let mut products = Vec::new();
                self.each_group(
                    &ring_of,
                    &mut products,
                    |ring, products| {
                        let c = ring.raw(|lane| seed(lane, wave));
                        products.resize(iterations, c.clone());
                        ring.fused(
                            #[inline(always)]
                            || Brent::new(c.clone()).fill(ring, &c, products),
                        );
                        Ok(())
                    },
                    |ring, products, lane| match ring.gcd(&products[iterations - 1], lane) {
                        Gcd::Modulus => bisect(ring, products, lane, Gcd::Modulus).1,
                        gcd => gcd,
                    },
                )
            }
            Attempt::Curve { b1 } => Plan::shared(ecm::bounds(b1), self.poll).and_then(|plan| {
                self.each_group(
                    &ring_of,
                    &mut Stages::new(&plan),
                    |ring, stages| {
                        let (curve, point) = Curve::suyama(ring, |lane| seed(lane, wave));
                        stages.run(ring, &curve, &point, &plan, &mut || Ok(()))
                    },
                    |ring, stages, lane| stages.trail.first_catch(ring, lane).0,
                )
            }),
        }
    }
}

impl Wave<'_> {
    /// Runs `attempt` on a ring for each group of numbers, and keeps those that `catch` leaves whole.
    fn each_group<R: Exact, S>(
        &mut self,
        ring_of: &impl Fn(&[u128]) -> R,
        state: &mut S,
        attempt: impl Fn(&R, &mut S) -> Result<(), Stop>,
        catch: impl Fn(&R, &S, usize) -> Gcd,
    ) -> Result<(), Stop> {
        let mut kept = 0;
        for start in (0..self.active.len()).step_by(R::LANES) {
            (self.poll)()?;
            let count = R::LANES.min(self.active.len() - start);
            let ring = ring_of(&moduli::<R>(&self.active[start..start + count]));
            attempt(&ring, state)?;
            for index in 0..count {
                let number = Tagged { waves: *self.wave, ..self.active[start + index] };
                let divisor = (index..R::LANES).step_by(count).find_map(|lane| {
                    match catch(&ring, state, lane) {
                        Gcd::Word(divisor) => Some(divisor),
                        _ => None,
                    }
                });
                match divisor {
                    Some(divisor) => (self.found)(number, divisor),
                    None => {
                        self.active[kept] = number;
                        kept += 1;
                    }
                }
            }
        }
        self.active.truncate(kept);
        Ok(())
    }
}
