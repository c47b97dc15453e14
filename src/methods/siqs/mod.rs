//! The self-initialising quadratic sieve. It finds many y for which y^2 - kN has only small primes,
//! and multiplies some into a square. The time depends on the size of n alone.
//!
//! [`base`] picks the primes, [`leading`] and [`polynomial`] the values, [`sieve`] and
//! [`candidate`] find the relations, [`graph`] combines those with large primes, and [`linalg`] and
//! [`squares`] make the square.

mod aligned;
mod base;
mod candidate;
mod field;
mod forecast;
mod graph;
mod layout;
mod leading;
mod linalg;
mod parameters;
mod polynomial;
mod relations;
mod sieve;
mod squares;
#[cfg(test)]
mod tests;
mod wide;

use std::collections::HashSet;
use std::ops::ControlFlow::{self, Break, Continue};

use num_bigint::BigUint;

use crate::control::{Control, Poll, Stop, Technique, Unit, in_order};
use base::Base;
use graph::Graph;
use layout::Layout;
use leading::Leading;
pub(crate) use parameters::{Parameters, SIZES, Tuning, expected_seconds};
pub(crate) use relations::Plain;
use sieve::Siever;

/// Cycles beyond the rows of the matrix. Rows that no relation has add to the margin.
const SURPLUS: usize = 12;
/// How often more relations are sieved when all dependencies were trivial.
const MATRIX_TRIES: usize = 4;
/// How often the sieve starts again with a larger factor base.
const RESTARTS: u32 = 3;
/// Shards together aim this far past the forecast, so that the merge rarely has to sieve.
const SHARE_MARGIN: f64 = 1.03;
/// Smaller numbers are done before anyone sees a time estimate.
const FORECAST_BITS: u64 = 170;

/// Where the relations of one number are kept from run to run.
pub(crate) trait Ledger {
    /// The parameters of the saved relations, or else `proposed`.
    fn parameters(&mut self, proposed: Parameters) -> Parameters;
    /// Offers each saved relation of this run's share to `restore`, which says if it holds, and
    /// returns the families that are done.
    fn replay(
        &mut self,
        restore: &mut dyn FnMut(&Plain) -> bool,
        control: &mut Control<'_>,
    ) -> Result<HashSet<u32>, Stop>;
    /// Keeps a family's relations. It breaks if the number was split elsewhere.
    fn record(
        &mut self,
        family: u32,
        relations: &mut dyn Iterator<Item = Plain>,
        control: &mut Control<'_>,
    ) -> ControlFlow<()>;
    /// If this run is a shard, its index from 0 and the number of shards.
    fn share(&self) -> Option<(u32, u32)>;
}

/// Proper divisors of `n`, whose length is in [`SIZES`]. There are none if the ledger broke off, or
/// if every restart failed.
pub(crate) fn split(
    n: &BigUint,
    mut ledger: Option<&mut dyn Ledger>,
    control: &mut Control<'_>,
) -> Result<Vec<BigUint>, Stop> {
    let mut tuning = Tuning::for_bits(n.bits());
    for _ in 0..=RESTARTS {
        let proposed = Parameters::new(n, &tuning);
        let parameters = ledger.as_mut().map_or(proposed, |ledger| ledger.parameters(proposed));
        let divisors = match Sieve::new(n, parameters, &tuning, control)? {
            Ok(mut sieve) => sieve.run(ledger.take(), control)?,
            Err(prime) => Some(vec![prime.into()]),
        };
        if let Some(divisors) = divisors {
            return Ok(divisors);
        }
        tuning.primes = (1.5 * tuning.primes).max(tuning.primes + 32.0).min(400_000.0);
    }
    Ok(Vec::new())
}

/// One attempt on one number.
pub(crate) struct Sieve<'a> {
    n: &'a BigUint,
    base: Base,
    layout: Layout,
    pub(crate) graph: Graph,
    /// The families whose relations are in the graph.
    done: HashSet<u32>,
}

/// Why the sieving ended.
#[derive(PartialEq, Eq)]
pub(crate) enum Ending {
    Enough,
    OutOfPolynomials,
    ShareDone,
    SplitElsewhere,
}

impl<'a> Sieve<'a> {
    /// The inner error is a prime of `n` that turned up.
    pub(crate) fn new(
        n: &'a BigUint,
        parameters: Parameters,
        tuning: &Tuning,
        control: &mut Control<'_>,
    ) -> Result<Result<Sieve<'a>, u64>, Stop> {
        let base = Base::new(n, parameters.multiplier, parameters.primes as usize, &mut || {
            control.watch.check()
        })?;
        Ok(base.map(|base| {
            let layout = Layout::new(&base, parameters.interval, tuning);
            Sieve { n, base, layout, graph: Graph::new(), done: HashSet::new() }
        }))
    }

    /// The cycles that the first try at the matrix needs.
    pub(crate) fn goal(&self) -> usize {
        self.base.rows() + SURPLUS
    }

    /// `None` if these parameters failed.
    pub(crate) fn run(
        &mut self,
        mut ledger: Option<&mut dyn Ledger>,
        control: &mut Control<'_>,
    ) -> Result<Option<Vec<BigUint>>, Stop> {
        let mut goal = self.goal();
        if let Some(ledger) = &mut ledger {
            control.begin(self.n, Some(Technique::Siqs), Unit::Relations, Some(goal as u64));
            let mut rows = Vec::new();
            let mut restore = |plain: &Plain| {
                plain
                    .verify(&self.base, &mut rows)
                    .map(|relation| self.graph.add(relation))
                    .is_some()
            };
            self.done = ledger.replay(&mut restore, control)?;
        }
        for _ in 0..MATRIX_TRIES {
            let counted = if goal == self.goal() { 0 } else { self.graph.cycles };
            let ending = self.collect(goal, ledger.as_deref_mut(), control);
            control.work.relations += (self.graph.cycles - counted) as u64;
            match ending? {
                Ending::Enough => {}
                Ending::OutOfPolynomials => break,
                Ending::ShareDone => return Err(Stop::ShareDone),
                Ending::SplitElsewhere => return Ok(Some(Vec::new())),
            }
            let divisors = squares::divisors(self.n, &self.base, &self.graph, control)?;
            if !divisors.is_empty() {
                return Ok(Some(divisors));
            }
            goal = self.graph.cycles + SURPLUS + goal / 50;
        }
        Ok(None)
    }

    /// Sieves families that are not done, until there are `goal` cycles or a share of them.
    pub(crate) fn collect(
        &mut self,
        goal: usize,
        mut ledger: Option<&mut (dyn Ledger + '_)>,
        control: &mut Control<'_>,
    ) -> Result<Ending, Stop> {
        let Sieve { n, base, layout, graph, done } = self;
        let share = ledger.as_ref().and_then(|ledger| ledger.share());
        let (index, shares) = share.unwrap_or((0, 1));
        let verdict = |graph: &Graph| match share {
            Some(_) if graph.census.cycles(f64::from(shares) / SHARE_MARGIN) >= goal as f64 => {
                Break(Ending::ShareDone)
            }
            None if graph.cycles >= goal => Break(Ending::Enough),
            _ => Continue(()),
        };
        if let Break(ending) = verdict(graph) {
            return Ok(ending);
        }
        control.begin(
            n,
            Some(Technique::Siqs),
            Unit::Relations,
            share.is_none().then_some(goal as u64),
        );
        let (earlier, backend) = (done.clone(), control.backend);
        let families = (0..).zip(Leading::new(base, layout.interval));
        let families =
            families.filter(|(family, _)| family % shares == index && !earlier.contains(family));
        let new_worker = || {
            let mut siever = Siever::new(base, layout, backend);
            move |(family, factors), poll: Poll<'_>| Ok((family, siever.sieve(factors, poll)?))
        };
        let ending = in_order(
            control,
            families,
            new_worker,
            |(family, (relations, polynomials)), control| {
                control.work.polynomials += u64::from(polynomials);
                relations.iter().for_each(|relation| graph.add(relation));
                done.insert(family);
                control.set_done(graph.cycles.min(goal) as u64);
                if n.bits() >= FORECAST_BITS && done.len() % 8 == 0 {
                    control.set_fraction(graph.census.share_done(goal) * f64::from(shares));
                }
                if let Some(ledger) = &mut ledger {
                    let mut plain = relations.iter().map(|relation| Plain::of(relation, base));
                    ledger
                        .record(family, &mut plain, control)
                        .map_break(|()| Ending::SplitElsewhere)?;
                }
                verdict(graph)
            },
        )?;
        Ok(ending.unwrap_or(if share.is_some() {
            Ending::ShareDone
        } else {
            Ending::OutOfPolynomials
        }))
    }
}
