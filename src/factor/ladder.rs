//! Finds one divisor of a composite part: by the named method, or by ever dearer ones in turn.

use std::ops::ControlFlow::Continue;

use num_bigint::BigUint;

use super::state::Journal;
use super::{Factorizer, Method};
use crate::control::{Control, CycleFinder, Purpose, Random, Stop, Technique, Walk};
use crate::integer::Divider;
use crate::methods::ecm::{self, LEVELS, Level};
use crate::methods::{fermat, pm1, rho, siqs};

/// The share of the sieve's expected time that is first spent on curves.
const ECM_SHARE: f64 = 0.08;
/// Curves that fail this long on a word cannot separate its primes.
const WORD_LEVELS: usize = 5;
/// Before the ECM level with the first B1, p-1 runs with the second.
const PM1_STEPS: [(u64, u64); 6] = [
    (100, 1_000),
    (5_000, 20_000),
    (25_000, 200_000),
    (120_000, 1_000_000),
    (1_000_000, 10_000_000),
    (11_000_000, HIGHEST_PM1_B1),
];
/// A plan for a higher bound would take hundreds of megabytes.
const HIGHEST_PM1_B1: u64 = 50_000_000;
/// A shorter number takes the sieve about a millisecond, so each shard finishes it.
const SHARED_BITS: u64 = 100;

const PAST_THE_SIEVE: &str = "this number is past the quadratic sieve's 110 digits, so elliptic curves \
    go on until they find a factor: expect seconds for one of 25 digits, hours for 40, and no end \
    if all are much longer. For a balanced number of this size the tool is a number field sieve, \
    such as CADO-NFS";

/// What has been spent on a part, or on a multiple of it, and is not spent again.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    iterations: u64,
    pm1_b1: u64,
    /// The ECM level in hand, and its next curve.
    level: usize,
    curve: u32,
}

impl Effort {
    /// What holds for a divisor that `technique` found. Its primes were all caught at once, so the
    /// bounds of that method say nothing of them.
    pub(super) fn of_divisor(self, technique: Technique) -> Effort {
        match technique {
            Technique::Pm1 => Effort { pm1_b1: 0, ..self },
            Technique::Ecm => Effort { level: 0, curve: 0, ..self },
            _ => self,
        }
    }
}

pub(super) enum Found {
    /// At least one proper divisor.
    Here { divisors: Vec<BigUint>, technique: Technique, walk: Option<Walk> },
    /// Another run on the state directory has split the part.
    Elsewhere,
}

pub(super) struct Ladder<'l, 'a> {
    pub(super) n: &'l BigUint,
    pub(super) effort: &'l mut Effort,
    pub(super) settings: &'l Factorizer,
    pub(super) control: &'l mut Control<'a>,
    pub(super) journal: Option<&'l mut Journal<'a>>,
    pub(super) remarks: &'l mut Vec<String>,
    /// Whether the user knows that the number is past the sieve.
    pub(super) has_warned: &'l mut bool,
}

type Step = Result<Option<Found>, Stop>;

/// Returns from the function if a step found something.
macro_rules! attempt {
    ($step:expr) => {
        if let Some(found) = $step? {
            return Ok(Some(found));
        }
    };
}

impl Ladder<'_, '_> {
    pub(super) fn climb(mut self) -> Result<Found, Stop> {
        let finder = match self.settings.method {
            Method::Floyd => CycleFinder::Floyd,
            Method::Pairs => CycleFinder::Pairs,
            _ => CycleFinder::Brent,
        };
        let found = match self.settings.method {
            Method::Auto => self.auto()?,
            Method::Pm1 => self.only_pm1()?,
            Method::Ecm => self.only_ecm()?,
            Method::Siqs => self.only_sieve()?,
            _ => None,
        };
        match found {
            Some(found) => Ok(found),
            None => self.rho(finder, u64::MAX)?.map_or_else(|| self.last_resort(), Ok),
        }
    }

    /// A walk on a part that may be prime, for half the cost of a modular power.
    pub(super) fn probe(mut self) -> Step {
        self.rho(CycleFinder::Brent, self.n.bits() / 4)
    }

    fn auto(&mut self) -> Step {
        let bits = self.n.bits();
        // Curves overtake rho at the first figure. Where the count is shown, rho gets longer.
        let iterations: u64 = match (self.settings.fastest_route, bits) {
            (false, ..=64) | (true, ..=40) => return Ok(None),
            (true, _) => 1 << 10,
            (false, ..=160) => 1 << 15,
            (false, _) => 1 << 16,
        };
        attempt!(self.rho(CycleFinder::Brent, iterations.saturating_sub(self.effort.iterations)));
        if bits <= 64 {
            return self.curves(WORD_LEVELS, f64::INFINITY);
        }
        let steps = if bits <= 160 { 1 << 8 } else { 1 << 14 };
        attempt!(
            fermat::split(self.n, steps, self.control)
                .map(|divisor| here(divisor, Technique::Fermat))
        );
        if siqs::SIZES.contains(&bits) {
            attempt!(self.curves(LEVELS.len(), ECM_SHARE * siqs::expected_seconds(bits)));
            attempt!(self.sieve());
        }
        self.curves(LEVELS.len(), f64::INFINITY)
    }

    fn only_pm1(&mut self) -> Step {
        let mut b1 = self.effort.pm1_b1.max(60);
        loop {
            match self.pm1(b1)? {
                pm1::Outcome::Divisor { divisor, .. } => {
                    return Ok(here([divisor], Technique::Pm1));
                }
                pm1::Outcome::Inseparable => {
                    return self.yield_to_rho("p-1 cannot separate the primes of a part");
                }
                pm1::Outcome::Nothing if b1 == HIGHEST_PM1_B1 => {
                    return self.yield_to_rho("p-1 found nothing at its highest bounds");
                }
                pm1::Outcome::Nothing => b1 = (5 * b1).min(HIGHEST_PM1_B1),
            }
        }
    }

    fn only_ecm(&mut self) -> Step {
        attempt!(
            self.curves(
                if self.n.bits() <= 64 { WORD_LEVELS } else { LEVELS.len() },
                f64::INFINITY
            )
        );
        self.yield_to_rho("ECM cannot separate the primes of a part")
    }

    fn only_sieve(&mut self) -> Step {
        if self.n.bits() < *siqs::SIZES.start() {
            return self.yield_to_rho("a part is too small for the quadratic sieve");
        }
        if self.n.bits() > *siqs::SIZES.end() {
            self.control.note("this number is too large for the quadratic sieve, so rho takes over; the default method would find more");
            return self.yield_to_rho("a part is too large for the quadratic sieve");
        }
        attempt!(self.sieve());
        self.yield_to_rho("the quadratic sieve failed on a part")
    }

    fn yield_to_rho(&mut self, reason: &str) -> Step {
        let remark = format!("{reason}, so rho took over");
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
        Ok(None)
    }

    fn rho(&mut self, finder: CycleFinder, iterations: u64) -> Step {
        if iterations == 0 {
            return Ok(None);
        }
        let mut left = iterations;
        let found = rho::split(self.n, finder, &self.settings.start, &mut left, self.control)?;
        self.effort.iterations += iterations - left;
        Ok(found.map(|(divisor, walk)| Found::Here {
            divisors: vec![divisor],
            technique: Technique::Rho(finder),
            walk: Some(walk),
        }))
    }

    /// For a number on which every walk ends at gcd = n.
    fn last_resort(&mut self) -> Result<Found, Stop> {
        self.remarks.push("every walk failed on a part, so trial division took over".to_owned());
        let primes = Divider::new().next_primes(self.n, u64::MAX, self.control)?;
        Ok(here(primes.into_iter().map(BigUint::from), Technique::Trial)
            .expect("a composite has a prime below its root"))
    }

    /// Runs p-1, unless it has already failed with this bound.
    fn pm1(&mut self, b1: u64) -> Result<pm1::Outcome, Stop> {
        let saved =
            self.journal.as_mut().map_or(Ok(0), |journal| journal.pm1_b1(self.n, self.control))?;
        if b1 <= self.effort.pm1_b1.max(saved) {
            return Ok(pm1::Outcome::Nothing);
        }
        let outcome = pm1::split(self.n, b1, self.control)?;
        match outcome {
            pm1::Outcome::Nothing => {
                self.effort.pm1_b1 = b1;
                if let Some(journal) = &mut self.journal {
                    journal.add_pm1(self.n, b1, self.control);
                }
            }
            pm1::Outcome::Divisor { is_cofactor_done: true, .. } => self.effort.pm1_b1 = b1,
            _ => {}
        }
        Ok(outcome)
    }

    /// Works through the first `levels` of ECM, as far as `seconds` would reach from the start.
    fn curves(&mut self, levels: usize, mut seconds: f64) -> Step {
        let (bits, is_auto) = (self.n.bits(), self.settings.method == Method::Auto);
        for (index, &Level { b1, curves }) in LEVELS[..levels].iter().enumerate() {
            let each = ecm::curve_seconds(bits, b1, self.control.backend);
            // Lanes take eight curves in the time of one.
            let curves = curves.min(((seconds / each / 8.0).floor() * 8.0) as u32);
            seconds -= each * f64::from(LEVELS[index].curves);
            if curves == 0 {
                break;
            }
            if index < self.effort.level {
                continue;
            }
            if index > self.effort.level {
                (self.effort.level, self.effort.curve) = (index, 0);
            }
            if is_auto
                && bits > *siqs::SIZES.end()
                && each * f64::from(curves) > 0.25
                && !*self.has_warned
            {
                *self.has_warned = true;
                self.control.note(PAST_THE_SIEVE);
            }
            let is_first_share = self.share().is_none_or(|(index, _)| index == 0);
            if let Some(&(_, pm1_b1)) = PM1_STEPS
                .iter()
                .find(|step| step.0 == b1 && is_auto && bits > 128 && is_first_share)
                && let pm1::Outcome::Divisor { divisor, .. } = self.pm1(pm1_b1)?
            {
                return Ok(here([divisor], Technique::Pm1));
            }
            attempt!(self.level(Level { b1, curves }));
        }
        Ok(None)
    }

    fn level(&mut self, level: Level) -> Step {
        let (n, (index, shares)) = (self.n, self.share().unwrap_or((0, 1)));
        // Saved work numbers its curves, so there a number must mean one curve in every run.
        let (family, saved) = match &mut self.journal {
            Some(journal) => (
                Random::new(0, journal.number(), Purpose::Curves).word(),
                journal.curves(n, level.b1, self.control)?,
            ),
            None => (self.control.seed, Default::default()),
        };
        let mut numbers = (self.effort.curve..level.curves)
            .filter(|number| number % shares == index && !saved.contains(number))
            .peekable();
        if numbers.peek().is_none() {
            return Ok(None);
        }
        let mut tried = |numbers: &[u32], control: &mut Control<'_>| {
            self.effort.curve = numbers[numbers.len() - 1] + 1;
            self.journal
                .as_mut()
                .map_or(Continue(()), |journal| journal.add_curves(n, level.b1, numbers, control))
        };
        let divisors = ecm::split(n, level, family, &mut numbers, &mut tried, self.control)?;
        Ok(here(divisors, Technique::Ecm).or_else(|| self.elsewhere()))
    }

    fn sieve(&mut self) -> Step {
        let share = self.share();
        let mut ledger = self
            .journal
            .as_mut()
            .map(|journal| journal.ledger(self.n, share, self.control))
            .transpose()?;
        let divisors =
            siqs::split(self.n, ledger.as_mut().map(|ledger| ledger as _), self.control)?;
        Ok(here(divisors, Technique::Siqs).or_else(|| self.elsewhere()))
    }

    fn elsewhere(&self) -> Option<Found> {
        self.journal
            .as_ref()
            .is_some_and(|journal| journal.can_split(self.n))
            .then_some(Found::Elsewhere)
    }

    /// This shard's index from 0 and the number of shards, if the part is worth sharing.
    fn share(&self) -> Option<(u32, u32)> {
        self.settings.state.as_ref()?.share().filter(|_| self.n.bits() >= SHARED_BITS)
    }
}

fn here(divisors: impl IntoIterator<Item = BigUint>, technique: Technique) -> Option<Found> {
    let divisors: Vec<BigUint> = divisors.into_iter().collect();
    (!divisors.is_empty()).then_some(Found::Here { divisors, technique, walk: None })
}
