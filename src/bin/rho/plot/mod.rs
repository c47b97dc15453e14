//! `--plot`: the walk that found the first divisor, taken modulo a prime of that divisor.
//!
//! The walk is computed again from its start, so factoring pays nothing for the picture.

mod caption;
mod orbit;
mod svg;

use std::fs;
use std::path::Path;

use anyhow::anyhow;
use num_integer::Integer;
use rho::{BigUint, Factorization, Walk};

use crate::console;
use orbit::Orbit;

/// A walk that found a divisor.
pub struct Subject {
    walk: Walk,
    divisor: BigUint,
    /// The smallest known prime of the divisor, or else the divisor itself.
    modulus: BigUint,
}

impl Subject {
    pub fn of(result: &Factorization) -> Option<Subject> {
        let (walk, divisor) =
            result.splits.iter().find_map(|split| Some((split.walk.as_ref()?, &split.divisor)))?;
        let mut primes = result.primes.iter().map(|prime| &prime.base);
        let modulus = primes.find(|prime| divisor.is_multiple_of(prime)).unwrap_or(divisor);
        Some(Subject { walk: walk.clone(), divisor: divisor.clone(), modulus: modulus.clone() })
    }
}

/// Why there is no picture.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Obstacle {
    #[error("no rho walk found a divisor")]
    NoWalk,
    #[error("the walk is too long to retrace")]
    TooLong,
    #[error("the run was interrupted")]
    Interrupted,
}

/// Writes the picture, or says why there is none.
pub fn write(path: &Path, subject: Option<&Subject>) -> anyhow::Result<Option<Obstacle>> {
    match subject.ok_or(Obstacle::NoWalk).and_then(draw) {
        Ok(picture) => match fs::write(path, picture) {
            Ok(()) => Ok(None),
            Err(error) => {
                Err(anyhow!("cannot write {}: {}", path.display(), console::cause(&error)))
            }
        },
        Err(obstacle) => Ok(Some(obstacle)),
    }
}

fn draw(subject: &Subject) -> Result<String, Obstacle> {
    let orbit = Orbit::of(&subject.walk, &subject.modulus)?;
    let meeting = orbit.meeting(subject.walk.finder);
    let (most_tail, most_cycle) = svg::capacity(orbit.modulus);
    let terms = orbit.sample(most_tail, most_cycle, orbit.first_visit(meeting.0))?;
    let is_thinned = (terms.len() as u64) < orbit.tail + orbit.cycle;
    let caption = caption::lines(subject, &orbit, meeting, is_thinned);
    Ok(svg::picture(&orbit, &terms, meeting, &caption))
}
