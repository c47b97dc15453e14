//! The saved work on one number: what earlier runs left, and what this run adds.

use std::collections::HashSet;
use std::mem;
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use num_bigint::BigUint;
use num_integer::Integer;

use super::State;
use super::files::{self, Kind, Writer};
use super::ledger::SieveLedger;
use super::record::{self, Record};
use crate::control::{Control, Stop};
use crate::factor::Error;
use crate::integer::gcd;

/// A number that is done sooner leaves no file.
const MOMENT: Duration = Duration::from_millis(50);
/// How often records go to the files, and other runs' divisors are looked for.
const FLUSH_INTERVAL: Duration = Duration::from_millis(250);

pub(in crate::factor) struct Journal<'a> {
    state: &'a State,
    number: &'a BigUint,
    key: String,
    start: Instant,
    next_flush: Instant,
    found: Writer,
    work: Writer,
    /// Every divisor on record, and those of other runs that the recursion has yet to take.
    known: HashSet<BigUint>,
    fresh: Vec<BigUint>,
    /// The records of the work files but for the relations, read when they are first needed.
    effort: Option<Vec<Record>>,
    /// The files whose damage the user has been told of.
    reported: HashSet<PathBuf>,
}

impl<'a> Journal<'a> {
    pub(in crate::factor) fn open(
        state: &'a State,
        number: &'a BigUint,
        start: Instant,
        control: &mut Control<'_>,
    ) -> Result<Journal<'a>, Error> {
        let key = files::key(number);
        for kind in [Kind::Found, Kind::Work] {
            state
                .directory
                .files(&key, kind)
                .iter()
                .try_for_each(|file| files::refuse_newer(file))?;
        }
        let mut journal = Journal {
            state,
            number,
            key,
            start,
            next_flush: start + MOMENT,
            found: Writer::new(Kind::Found),
            work: Writer::new(Kind::Work),
            known: HashSet::new(),
            fresh: Vec::new(),
            effort: None,
            reported: HashSet::new(),
        };
        journal.read_divisors(control);
        Ok(journal)
    }

    pub(in crate::factor) fn number(&self) -> &BigUint {
        self.number
    }

    /// Gives `accept` the lines of each file of a kind, after `None` for the start of the file.
    pub(super) fn read(
        &mut self,
        kind: Kind,
        control: &mut Control<'_>,
        accept: &mut dyn FnMut(Option<&str>) -> bool,
    ) -> Result<(), Stop> {
        for file in self.state.directory.files(&self.key, kind) {
            accept(None);
            if let Some(note) =
                files::read(&file, self.number, control, &mut |text| accept(Some(text)))?
                && self.reported.insert(file)
            {
                control.note(&note);
            }
        }
        Ok(())
    }

    fn read_divisors(&mut self, control: &mut Control<'_>) {
        let (number, mut divisors) = (self.number, Vec::new());
        // A stop is met again at the next poll.
        let _ = self.read(Kind::Found, control, &mut |text| match text.map(Record::parse) {
            Some(Some(Record::Divisor(divisor)))
                if divisor.bits() > 1 && number.is_multiple_of(&divisor) =>
            {
                divisors.push(divisor);
                true
            }
            _ => false,
        });
        self.fresh
            .extend(divisors.into_iter().filter(|divisor| self.known.insert(divisor.clone())));
    }

    /// The verified divisors from other runs that were not taken before.
    pub(in crate::factor) fn take_divisors(&mut self) -> Vec<BigUint> {
        mem::take(&mut self.fresh)
    }

    /// Whether one of those splits `part`.
    pub(in crate::factor) fn can_split(&self, part: &BigUint) -> bool {
        self.fresh
            .iter()
            .map(|divisor| gcd(divisor, part))
            .any(|common| common.bits() > 1 && common != *part)
    }

    pub(super) fn effort(&mut self, control: &mut Control<'_>) -> Result<&[Record], Stop> {
        if self.effort.is_none() {
            let mut records = Vec::new();
            self.read(Kind::Work, control, &mut |text| {
                text.is_none_or(|text| {
                    record::is_bulk(text)
                        || Record::parse(text).map(|record| records.push(record)).is_some()
                })
            })?;
            self.effort = Some(records);
        }
        Ok(self.effort.as_deref().unwrap_or_default())
    }

    /// The highest bound with which p-1 failed on `n` or a multiple.
    pub(in crate::factor) fn pm1_b1(
        &mut self,
        n: &BigUint,
        control: &mut Control<'_>,
    ) -> Result<u64, Stop> {
        let bound = |record: &Record| match record {
            Record::Pm1 { part, b1 } if part.is_multiple_of(n) => *b1,
            _ => 0,
        };
        Ok(self.effort(control)?.iter().map(bound).fold(0, u64::max))
    }

    /// The curves of a bound that were tried on `n` or a multiple.
    pub(in crate::factor) fn curves(
        &mut self,
        n: &BigUint,
        bound: u64,
        control: &mut Control<'_>,
    ) -> Result<HashSet<u32>, Stop> {
        let mut tried = HashSet::new();
        for record in self.effort(control)? {
            match record {
                Record::Curves { part, b1, numbers } if *b1 == bound && part.is_multiple_of(n) => {
                    tried.extend(numbers)
                }
                _ => {}
            }
        }
        Ok(tried)
    }

    pub(in crate::factor) fn ledger<'j>(
        &'j mut self,
        part: &'j BigUint,
        share: Option<(u32, u32)>,
        control: &mut Control<'_>,
    ) -> Result<SieveLedger<'j, 'a>, Stop> {
        SieveLedger::new(self, part, share, control)
    }

    pub(in crate::factor) fn add_divisor(&mut self, divisor: &BigUint, control: &mut Control<'_>) {
        if self.known.insert(divisor.clone()) {
            Record::Divisor(divisor.clone()).write(&mut self.found.buffer);
        }
        if self.start.elapsed() >= MOMENT {
            self.flush(control);
        }
    }

    pub(in crate::factor) fn add_pm1(
        &mut self,
        part: &BigUint,
        b1: u64,
        control: &mut Control<'_>,
    ) {
        self.add(&Record::Pm1 { part: part.clone(), b1 });
        let _ = self.keep_up(part, control);
    }

    /// It breaks if another run has split `part`.
    pub(in crate::factor) fn add_curves(
        &mut self,
        part: &BigUint,
        b1: u64,
        numbers: &[u32],
        control: &mut Control<'_>,
    ) -> ControlFlow<()> {
        self.add(&Record::Curves { part: part.clone(), b1, numbers: numbers.to_vec() });
        self.keep_up(part, control)
    }

    pub(super) fn add(&mut self, record: &Record) {
        record.write(&mut self.work.buffer);
    }

    /// Flushes if that is due, and breaks if another run has split `part`.
    pub(super) fn keep_up(&mut self, part: &BigUint, control: &mut Control<'_>) -> ControlFlow<()> {
        if Instant::now() >= self.next_flush {
            self.flush(control);
            self.read_divisors(control);
        }
        if self.can_split(part) { Break(()) } else { Continue(()) }
    }

    /// A share is kept however short it was, since the merge counts on it.
    pub(in crate::factor) fn close(&mut self, is_share_done: bool, control: &mut Control<'_>) {
        if is_share_done || self.start.elapsed() >= MOMENT {
            self.flush(control);
        }
    }

    fn flush(&mut self, control: &mut Control<'_>) {
        self.found.flush(self.state, self.number, control);
        self.work.flush(self.state, self.number, control);
        self.next_flush = Instant::now() + FLUSH_INTERVAL;
    }
}
