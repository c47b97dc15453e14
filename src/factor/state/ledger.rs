//! The journal as the sieve sees it.

use std::collections::HashSet;
use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::Journal;
use super::files::Kind;
use super::record::Record;
use crate::control::{Control, Stop};
use crate::methods::siqs::{Ledger, Parameters, Plain};

pub(in crate::factor) struct SieveLedger<'j, 'a> {
    journal: &'j mut Journal<'a>,
    part: &'j BigUint,
    share: Option<(u32, u32)>,
    parameters: Option<Parameters>,
    /// Whether this run's file has the parameters yet.
    has_heading: bool,
}

impl<'j, 'a> SieveLedger<'j, 'a> {
    pub(super) fn new(
        journal: &'j mut Journal<'a>,
        part: &'j BigUint,
        share: Option<(u32, u32)>,
        control: &mut Control<'_>,
    ) -> Result<Self, Stop> {
        let parameters = journal.effort(control)?.iter().find_map(|record| match record {
            Record::Sieve { part: sieved, parameters } if sieved == part => Some(*parameters),
            _ => None,
        });
        Ok(SieveLedger { journal, part, share, parameters, has_heading: false })
    }
}

impl Ledger for SieveLedger<'_, '_> {
    fn parameters(&mut self, proposed: Parameters) -> Parameters {
        *self.parameters.get_or_insert(proposed)
    }

    fn replay(
        &mut self,
        restore: &mut dyn FnMut(&Plain) -> bool,
        control: &mut Control<'_>,
    ) -> Result<HashSet<u32>, Stop> {
        let (index, shares) = self.share.unwrap_or((0, 1));
        let (mut done, mut is_ours) = (HashSet::new(), false);
        self.journal.read(Kind::Work, control, &mut |text| {
            match text.map(Record::parse) {
                None => is_ours = false,
                Some(None) => return false,
                Some(Some(Record::Sieve { part, parameters })) => {
                    is_ours = part == *self.part && Some(parameters) == self.parameters
                }
                // A relation whose heading differs, or was lost, may hold all the same.
                Some(Some(Record::Relation { family, plain })) if family % shares == index => {
                    return restore(&plain) || !is_ours;
                }
                Some(Some(Record::Family(family))) if is_ours => drop(done.insert(family)),
                Some(Some(_)) => {}
            }
            true
        })?;
        Ok(done)
    }

    fn record(
        &mut self,
        family: u32,
        relations: &mut dyn Iterator<Item = Plain>,
        control: &mut Control<'_>,
    ) -> ControlFlow<()> {
        if let Some(parameters) = self.parameters.filter(|_| !self.has_heading) {
            self.journal.add(&Record::Sieve { part: self.part.clone(), parameters });
            self.has_heading = true;
        }
        relations.for_each(|plain| self.journal.add(&Record::Relation { family, plain }));
        self.journal.add(&Record::Family(family));
        self.journal.keep_up(self.part, control)
    }

    fn share(&self) -> Option<(u32, u32)> {
        self.share
    }
}
