//! Tests and splits the parts of one number until all are prime, and checks the product.

use std::mem;
use std::time::Instant;

use num_bigint::BigUint;
use num_integer::Integer;

use super::ladder::{Effort, Found, Ladder};
use super::state::Journal;
use super::verdict::{QUICK_TEST_BITS, judge, small_prime_bound};
use super::{Error, Factorization, Factorizer, Method, Power, Split, Verdict};
use crate::control::{Control, Event, Stop, Technique, Unit, Walk};
use crate::integer::{Divider, gcd_polled, perfect_power, remove_prime};
use crate::primality::{PrimalityTest, passes};

/// From this length a test costs as much as a useful rho walk.
const PROBED_BITS: u64 = 4096;

/// A factor of the input that is not known to be prime.
struct Part {
    value: BigUint,
    exponent: u32,
    effort: Effort,
}

pub(super) struct Run<'a> {
    settings: &'a Factorizer,
    control: Control<'a>,
    journal: Option<Journal<'a>>,
    result: Factorization,
    /// The last is in hand. With the result's factors, they always multiply to the input.
    parts: Vec<Part>,
    /// Divisors that were found or loaded, which may split other parts for free.
    hints: Vec<(BigUint, Technique)>,
    /// It goes on from a part to its cofactor, and starts again on any other part.
    divider: Divider,
    has_warned: bool,
}

impl<'a> Run<'a> {
    pub(super) fn factor(
        settings: &'a Factorizer,
        n: &'a BigUint,
        mut control: Control<'a>,
        start: Instant,
    ) -> Result<Factorization, Error> {
        let journal = settings
            .state
            .as_ref()
            .map(|state| Journal::open(state, n, start, &mut control))
            .transpose()?;
        let result = Factorization::new(n.clone(), control.seed);
        let mut run = Run {
            settings,
            control,
            journal,
            result,
            parts: Vec::new(),
            hints: Vec::new(),
            divider: Divider::new(),
            has_warned: false,
        };
        if n.bits() == 1 {
            run.result.verdict = Verdict::One;
        } else {
            run.parts.push(Part { value: n.clone(), exponent: 1, effort: Effort::default() });
            if let Err(stop) = run.split_all() {
                run.give_up(stop);
            }
        }
        if let Some(journal) = &mut run.journal {
            journal.close(run.result.stop == Some(Stop::ShareDone), &mut run.control);
        }
        let mut result = run.result;
        result.work.absorb(&run.control.work);
        result.finish(start.elapsed())
    }

    fn split_all(&mut self) -> Result<(), Stop> {
        let bits = self.result.number.bits();
        if bits <= QUICK_TEST_BITS && !self.settings.fastest_route && self.take_if_prime()? {
            return Ok(());
        }
        self.take_out_twos();
        if self.settings.method == Method::Auto && (bits > 64 || self.settings.fastest_route) {
            while self.take_out_next_primes(small_prime_bound(bits))? {}
        }
        let mut depth = 1;
        while !self.parts.is_empty() {
            if mem::replace(&mut depth, self.parts.len()) != self.parts.len() {
                self.divider = Divider::new();
            }
            // A word is most often prime. A long part is spared its test if it can be.
            let is_word = self.in_hand().value.bits() <= 64;
            if is_word && self.take_if_prime()?
                || self.take_root()?
                || self.follow_hint()?
                || !is_word && (self.probe()? || self.take_if_prime()?)
            {
                continue;
            }
            if self.settings.method == Method::Trial {
                self.take_out_next_primes(u64::MAX)?;
                // Between small primes, dividing on is cheaper than a test.
                while bits > QUICK_TEST_BITS
                    && self.parts.len() == depth
                    && self.take_out_next_primes(small_prime_bound(bits))?
                {}
            } else {
                self.climb_ladder()?;
            }
        }
        Ok(())
    }

    fn take_out_twos(&mut self) {
        let twos = self.result.number.trailing_zeros().unwrap_or(0) as u32;
        if twos > 0 {
            self.take_out(2, twos, &self.result.number >> twos, Technique::PowerOfTwo);
        }
    }

    /// Takes the next few primes up to `limit` out of the part in hand. False if there is none.
    fn take_out_next_primes(&mut self, limit: u64) -> Result<bool, Stop> {
        let Some(part) = self.parts.last() else { return Ok(false) };
        self.control.begin(&part.value, Some(Technique::Trial), Unit::Divisions, None);
        let before = self.divider.divisions;
        let primes = self.divider.next_primes(&part.value, limit, &mut self.control);
        self.control.work.divisions += self.divider.divisions - before;
        for &prime in primes.as_ref().map_err(|&stop| stop)? {
            let (mut rest, mut exponent) = (self.in_hand().value.clone(), 0);
            remove_prime(&mut rest, prime, &mut exponent, &mut || self.control.poll())?;
            self.take_out(prime, exponent, rest, Technique::Trial);
        }
        Ok(!primes?.is_empty())
    }

    /// The part in hand is `prime^exponent * rest`.
    fn take_out(&mut self, prime: u64, exponent: u32, rest: BigUint, technique: Technique) {
        let (part, prime) = (self.pop(), BigUint::from(prime));
        self.trace_split(&part.value, &prime, exponent, &rest, technique);
        if part.value != prime {
            self.record(prime.clone(), technique, None);
        } else if self.result.verdict == Verdict::Unknown {
            self.result.verdict = Verdict::Prime(PrimalityTest::Trial);
        }
        self.add_prime(prime, exponent * part.exponent);
        if rest.bits() > 1 {
            self.parts.push(Part { value: rest, ..part });
        }
    }

    fn take_root(&mut self) -> Result<bool, Stop> {
        let part = self.parts.last_mut().expect("a part is in hand");
        let Some((base, exponent)) =
            perfect_power(&part.value, &mut || self.control.watch.check())?
        else {
            return Ok(false);
        };
        self.control.trace(Event::Power { number: &part.value, base: &base, exponent });
        (part.value, part.exponent) = (base.clone(), part.exponent * exponent);
        self.record(base, Technique::PerfectPower, None);
        Ok(true)
    }

    fn follow_hint(&mut self) -> Result<bool, Stop> {
        if let Some(journal) = &mut self.journal {
            self.hints.extend(
                journal.take_divisors().into_iter().map(|divisor| (divisor, Technique::Saved)),
            );
        }
        let value = &self.parts.last().expect("a part is in hand").value;
        // Word-size parts keep to the textbook, in which each is walked afresh.
        for (hint, technique) in self
            .hints
            .iter()
            .filter(|hint| value.bits() > 64 || !matches!(hint.1, Technique::Rho(_)))
        {
            let divisor = gcd_polled(hint, value, &mut || self.control.poll())?;
            if divisor.bits() > 1 && divisor != *value {
                self.split(divisor, *technique, None)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn take_if_prime(&mut self) -> Result<bool, Stop> {
        let is_input = self.result.splits.is_empty();
        if is_input && self.result.verdict != Verdict::Unknown {
            return Ok(false);
        }
        let value = &self.parts.last().expect("a part is in hand").value;
        let verdict =
            judge(value, is_input, self.settings, &mut self.result.remarks, &mut self.control)?;
        if is_input {
            self.result.verdict = verdict;
        }
        let is_prime = matches!(verdict, Verdict::Prime(_));
        if is_prime {
            let part = self.pop();
            self.add_prime(part.value, part.exponent);
        }
        Ok(is_prime)
    }

    /// A long cofactor may have many more primes of the size just found. A short walk on it spares
    /// a costly test for each.
    fn probe(&mut self) -> Result<bool, Stop> {
        let is_worth_it = self.settings.method == Method::Auto
            && self.in_hand().value.bits() >= PROBED_BITS
            && !self.result.splits.is_empty();
        let Some(found) = (if is_worth_it { self.ladder().probe()? } else { None }) else {
            return Ok(false);
        };
        self.take(found).map(|()| true)
    }

    fn climb_ladder(&mut self) -> Result<(), Stop> {
        match self.ladder().climb() {
            Err(Stop::ShareDone) => {
                let part = self.pop();
                self.result.unfactored.push(Power { base: part.value, exponent: part.exponent });
                self.result.stop = Some(Stop::ShareDone);
                Ok(())
            }
            found => self.take(found?),
        }
    }

    fn ladder(&mut self) -> Ladder<'_, 'a> {
        let part = self.parts.last_mut().expect("a part is in hand");
        Ladder {
            n: &part.value,
            effort: &mut part.effort,
            settings: self.settings,
            control: &mut self.control,
            journal: self.journal.as_mut(),
            remarks: &mut self.result.remarks,
            has_warned: &mut self.has_warned,
        }
    }

    /// What another run found comes from the journal, as a hint.
    fn take(&mut self, found: Found) -> Result<(), Stop> {
        if let Found::Here { divisors, technique, walk } = found {
            self.split(divisors[0].clone(), technique, walk)?;
            self.hints.extend(divisors.into_iter().map(|divisor| (divisor, technique)));
        }
        Ok(())
    }

    /// Replaces the part in hand by `divisor` and its cofactor, which inherit its effort.
    fn split(
        &mut self,
        divisor: BigUint,
        technique: Technique,
        walk: Option<Walk>,
    ) -> Result<(), Stop> {
        let number = &self.parts.last().expect("a part is in hand").value;
        let (mut cofactor, mut times) = (number / &divisor, 1);
        // A word keeps to the textbook. In a long number a divisor may go thousands of times.
        while number.bits() > 64
            && let (quotient, rest) = cofactor.div_rem(&divisor)
            && rest == BigUint::ZERO
        {
            (cofactor, times) = (quotient, times + 1);
            self.control.poll()?;
        }
        let part = self.pop();
        self.trace_split(&part.value, &divisor, times, &cofactor, technique);
        self.record(divisor.clone(), technique, walk);
        let divisor = Part {
            value: divisor,
            exponent: times * part.exponent,
            effort: part.effort.of_divisor(technique),
        };
        let cofactor = Part { value: cofactor, ..part };
        // The smaller comes first, so that a stop leaves as little as possible.
        self.parts.extend(if divisor.value < cofactor.value {
            [cofactor, divisor]
        } else {
            [divisor, cofactor]
        });
        Ok(())
    }

    /// `number` is `base^exponent * cofactor`.
    fn trace_split(
        &mut self,
        number: &BigUint,
        base: &BigUint,
        exponent: u32,
        cofactor: &BigUint,
        technique: Technique,
    ) {
        if !self.control.is_tracing {
            return;
        }
        let divisor = &base.pow(exponent);
        if cofactor.bits() > 1 {
            self.control.trace(Event::Split { number, divisor, cofactor, technique });
        }
        if exponent > 1 {
            self.control.trace(Event::Power { number: divisor, base, exponent });
        }
    }

    fn record(&mut self, divisor: BigUint, technique: Technique, walk: Option<Walk>) {
        if self.result.verdict == Verdict::Unknown {
            self.result.verdict = Verdict::HasDivisor;
        }
        let is_found_at_once =
            matches!(technique, Technique::Saved | Technique::PowerOfTwo | Technique::PerfectPower)
                || technique == Technique::Trial && divisor.bits() <= 22;
        if let Some(journal) = self.journal.as_mut().filter(|_| !is_found_at_once) {
            journal.add_divisor(&divisor, &mut self.control);
        }
        let work = mem::take(&mut self.control.work);
        self.result.work.absorb(&work);
        self.result.splits.push(Split { divisor, technique, work, walk });
    }

    fn add_prime(&mut self, base: BigUint, exponent: u32) {
        self.control.trace(Event::Prime(&base));
        self.result.primes.push(Power { base, exponent });
    }

    /// Leaves the parts unfactored, but for short ones that a last test shows to be prime.
    fn give_up(&mut self, stop: Stop) {
        self.result.stop = Some(stop);
        for Part { value, exponent, .. } in mem::take(&mut self.parts) {
            let unwatched = &mut Control::new(self.control.backend, 0);
            let is_short_factor = value.bits() <= QUICK_TEST_BITS && !self.result.splits.is_empty();
            if is_short_factor && passes(&value, PrimalityTest::Bpsw, 0, unwatched) == Ok(true) {
                self.add_prime(value, exponent);
            } else {
                self.result.unfactored.push(Power { base: value, exponent });
            }
        }
    }

    fn in_hand(&self) -> &Part {
        self.parts.last().expect("a part is in hand")
    }

    fn pop(&mut self) -> Part {
        self.parts.pop().expect("a part is in hand")
    }
}
