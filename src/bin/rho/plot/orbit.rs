//! The shape of a walk modulo p: a tail that runs into a cycle. It is found in constant memory.

use std::collections::BTreeSet;

use rho::{BigUint, CycleFinder, Walk};

use super::Obstacle;
use crate::signals;

/// Where the search for the cycle gives up, after some seconds. That is enough for most primes
/// of up to 17 digits.
const MOST_STEPS: u64 = 1 << 30;

/// The term x_index modulo p.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    pub index: u64,
    pub value: u64,
}

pub struct Orbit {
    pub modulus: u64,
    /// How many terms come before the cycle.
    pub tail: u64,
    /// How many terms the cycle has.
    pub cycle: u64,
    start: Term,
    c: u64,
}

impl Orbit {
    pub fn of(walk: &Walk, modulus: &BigUint) -> Result<Orbit, Obstacle> {
        let word = |n: &BigUint| u64::try_from(n).map_err(|_| Obstacle::TooLong);
        Orbit::measure(word(modulus)?, word(&(&walk.x0 % modulus))?, word(&(&walk.c % modulus))?)
    }

    fn measure(modulus: u64, x0: u64, c: u64) -> Result<Orbit, Obstacle> {
        let start = Term { index: 0, value: x0 };
        let mut orbit = Orbit { modulus, tail: 0, cycle: 0, start, c };
        // Brent's search gives the length of the cycle.
        let (mut saved, mut term) = (start, orbit.next(start)?);
        while term.value != saved.value {
            if term.index > MOST_STEPS {
                return Err(Obstacle::TooLong);
            }
            if term.index == 2 * saved.index + 1 {
                saved = term;
            }
            term = orbit.next(term)?;
        }
        orbit.cycle = term.index - saved.index;
        // Two terms a cycle apart first agree where the tail ends.
        let (mut behind, mut ahead) = (start, orbit.advance(start, orbit.cycle)?);
        while behind.value != ahead.value {
            (behind, ahead) = (orbit.next(behind)?, orbit.next(ahead)?);
        }
        orbit.tail = behind.index;
        Ok(orbit)
    }

    /// The indices of the first two terms that `finder` compares and that agree modulo p.
    pub fn meeting(&self, finder: CycleFinder) -> (u64, u64) {
        match finder {
            CycleFinder::Floyd => {
                let tortoise = self.tail.max(1).next_multiple_of(self.cycle);
                (tortoise, 2 * tortoise)
            }
            CycleFinder::Brent => {
                // The term saved at 2^k - 1 meets the next 2^k terms.
                let saved = (self.tail + 1).max(self.cycle).next_power_of_two() - 1;
                (saved, saved + self.cycle)
            }
            _ => (self.tail, self.tail + self.cycle),
        }
    }

    /// The lowest index whose term equals x_index.
    pub fn first_visit(&self, index: u64) -> u64 {
        index.checked_sub(self.tail).map_or(index, |past| self.tail + past % self.cycle)
    }

    /// Evenly spaced terms of the tail and of the cycle, in order. They include x0, the first term
    /// of the cycle and the term at `marked`, which is on the cycle.
    pub fn sample(
        &self,
        most_tail: u64,
        most_cycle: u64,
        marked: u64,
    ) -> Result<Vec<Term>, Obstacle> {
        let spread = |first: u64, length: u64, most: u64| {
            let count = length.min(most);
            (0..count).map(move |k| first + k * length / count)
        };
        let mut indices: BTreeSet<u64> = spread(self.tail, self.cycle, most_cycle).collect();
        let movable =
            indices.iter().copied().filter(|&index| index != self.tail || index == marked);
        if let Some(nearest) = movable.min_by_key(|index| index.abs_diff(marked)) {
            indices.remove(&nearest);
        }
        indices.insert(marked);
        indices.extend(spread(0, self.tail, most_tail));
        let mut term = self.start;
        let visit = |index| {
            term = self.advance(term, index)?;
            Ok(term)
        };
        indices.into_iter().map(visit).collect()
    }

    fn advance(&self, mut term: Term, index: u64) -> Result<Term, Obstacle> {
        while term.index < index {
            term = self.next(term)?;
        }
        Ok(term)
    }

    fn next(&self, term: Term) -> Result<Term, Obstacle> {
        if signals::received() {
            return Err(Obstacle::Interrupted);
        }
        let x = u128::from(term.value);
        let value = ((x * x + u128::from(self.c)) % u128::from(self.modulus)) as u64;
        Ok(Term { index: term.index + 1, value })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shapes_and_meetings_match_a_stored_walk() {
        for (p, x0, c) in [3, 5, 97, 1151, 10_009]
            .into_iter()
            .flat_map(|p| (0..60).map(move |k| (p, k % p, k / 7 % p)))
        {
            let walk: Vec<u64> =
                std::iter::successors(Some(x0), |x| Some((x * x + c) % p)).take(4000).collect();
            let orbit = Orbit::measure(p, x0, c).unwrap();
            let first_equal = |pairs: &mut dyn Iterator<Item = (u64, u64)>| {
                Iterator::find(&mut &mut *pairs, |&(i, j)| walk[i as usize] == walk[j as usize])
                    .unwrap()
            };
            let pairs = first_equal(&mut (1..).flat_map(|j| (0..j).map(move |i| (i, j))));
            assert_eq!((orbit.tail, orbit.tail + orbit.cycle), pairs);
            assert_eq!(orbit.meeting(CycleFinder::Pairs), pairs);
            assert_eq!(
                orbit.meeting(CycleFinder::Floyd),
                first_equal(&mut (1..).map(|i| (i, 2 * i)))
            );
            let brent = first_equal(&mut (1_u64..).map(|j| ((1 << j.ilog2()) - 1, j)));
            assert_eq!(orbit.meeting(CycleFinder::Brent), brent);

            let marked = orbit.first_visit(brent.1);
            let terms = orbit.sample(8, 12, marked).unwrap();
            assert_eq!(terms.len() as u64, orbit.tail.min(8) + orbit.cycle.min(12));
            assert!(terms.iter().all(|term| term.value == walk[term.index as usize]));
            assert!(
                [0, orbit.tail, marked]
                    .iter()
                    .all(|&index| terms.iter().any(|term| term.index == index))
            );
        }
    }
}
