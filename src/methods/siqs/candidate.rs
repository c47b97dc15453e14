//! Turns a promising place into a relation: a second look with the tiny primes, trial division by
//! the primes whose roots match, and then the cofactor.

use std::mem;

use super::base::{Base, FIRST_ODD_ROW, GROUP, SIGN_ROW, TWO_ROW};
use super::field::lanes;
use super::layout::{Layout, Medium};
use super::polynomial::Family;
use super::relations::{NO_PRIME, Relations};
use super::wide::Wide;
use crate::arch::Backend;
use crate::arch::kernels::{BLOCK_BITS, Kernels, PLACE_BITS};
use crate::control::{Poll, Stop};
use crate::integer::word_power;
use crate::methods::words::{Rigour, Tagged, split_all, take_primes};

/// Both primes of a cofactor lie above the factor base, so the smallest curves are skipped.
const FIRST_WAVE: u32 = 2;

/// A sieved block.
pub(super) struct Candidate<'a> {
    pub(super) base: &'a Base,
    pub(super) layout: &'a Layout,
    pub(super) family: &'a Family,
    pub(super) block: u32,
    pub(super) starts: [&'a [[u16; GROUP]]; 2],
    pub(super) hits: &'a [u32],
    pub(super) run_ends: &'a [u32],
}

/// What a family has given so far.
#[derive(Default)]
pub(super) struct Harvest {
    relations: Relations,
    /// Relations whose cofactors may be two large primes. They are split together, in lanes.
    pending: Relations,
    cofactors: Vec<Tagged>,
    /// The primes that may divide the value in hand, and then the rows of those that do.
    suspects: Vec<u32>,
    rows: Vec<u32>,
}

/// All ones for each prime of a group that has a root at `offset`.
#[inline(always)]
fn has_root(
    group: &Medium,
    first: &[u16; GROUP],
    second: &[u16; GROUP],
    offset: u16,
) -> [u8; GROUP] {
    lanes(|i| {
        let quotient = |start: u16| offset.abs_diff(start).wrapping_mul(group.inverses[i]);
        if quotient(first[i]).min(quotient(second[i])) <= group.limits[i] { u8::MAX } else { 0 }
    })
}

#[inline(always)]
fn each_bit(mut bits: u32, mut visit: impl FnMut(usize)) {
    while bits != 0 {
        visit(bits.trailing_zeros() as usize);
        bits &= bits - 1;
    }
}

impl Candidate<'_> {
    #[inline(always)]
    pub(super) fn examine(
        &self,
        kernels: impl Kernels,
        offset: u16,
        sum: u8,
        harvest: &mut Harvest,
    ) {
        let (layout, place) = (self.layout, self.block << BLOCK_BITS | u32::from(offset));
        let groups = layout.medium.iter().zip(self.starts[0].iter().zip(self.starts[1]));
        let mut sum = u16::from(sum - layout.start);
        for (group, (first, second)) in groups.clone().take(layout.tiny_groups) {
            let divides = has_root(group, first, second, offset);
            sum += lanes(|i| if divides[i] != 0 { group.tiny_logs[i] } else { 0 })
                .into_iter()
                .fold(0, u16::wrapping_add);
        }
        if (self.family.odd_bits(place) - layout.unexplained) * layout.scale > f64::from(sum) {
            return;
        }
        let suspects = &mut harvest.suspects;
        suspects.clear();
        for (index, (group, (first, second))) in groups.enumerate() {
            let found = kernels.top_bits(&has_root(group, first, second, offset));
            each_bit(found, |lane| suspects.push((index * GROUP + lane) as u32));
        }
        let is_here = |hit: u32| hit % (1 << PLACE_BITS) == place;
        let mut suspect_hit = |at: usize| {
            let run = self.run_ends.partition_point(|&end| end as usize <= at);
            suspects.push(layout.runs[run].0.start as u32 + (self.hits[at] >> PLACE_BITS));
        };
        let (whole, rest) = self.hits.as_chunks::<GROUP>();
        for (index, hits) in whole.iter().enumerate() {
            let found = kernels.top_bits(&lanes(|i| if is_here(hits[i]) { u8::MAX } else { 0 }));
            each_bit(found, |lane| suspect_hit(index * GROUP + lane));
        }
        (self.hits.len() - rest.len()..self.hits.len())
            .filter(|&at| is_here(self.hits[at]))
            .for_each(suspect_hit);
        self.divide(place, harvest);
    }

    #[inline(never)]
    fn divide(&self, place: u32, harvest: &mut Harvest) {
        let (y, signed) = self.family.values(place);
        let (mut value, rows) = (signed.abs(), &mut harvest.rows);
        if value.0[0] == 0 {
            return;
        }
        rows.clear();
        rows.extend(signed.is_negative().then_some(SIGN_ROW));
        let twos = value.0[0].trailing_zeros();
        rows.extend(std::iter::repeat_n(TWO_ROW, twos as usize));
        value = value.shifted(twos);
        // The primes of A have no roots on record, so they are always tried.
        for &index in harvest.suspects.iter().rev().chain(&self.family.factors) {
            let (prime, inverse) =
                (self.base.primes[index as usize], self.base.inverses[index as usize]);
            while value.divide(prime.into(), inverse) {
                rows.push(FIRST_ODD_ROW + index);
            }
        }
        rows.extend(self.family.factors.iter().map(|index| FIRST_ODD_ROW + index));
        let Wide([cofactor, 0, 0, 0]) = value else { return };
        if cofactor <= self.layout.large_bound {
            harvest.relations.push(y, [NO_PRIME, cofactor as u32], rows);
        } else if cofactor <= self.layout.double_bound && cofactor > self.base.largest().pow(2) {
            harvest.cofactors.push(Tagged {
                n: cofactor.into(),
                tag: harvest.pending.len() as u32,
                waves: FIRST_WAVE,
            });
            harvest.pending.push(y, [NO_PRIME; 2], rows);
        }
    }
}

impl Harvest {
    /// Splits the pending cofactors, and gives up all the relations.
    pub(super) fn finish(
        &mut self,
        layout: &Layout,
        backend: Backend,
        poll: Poll<'_>,
    ) -> Result<Relations, Stop> {
        let (pending, mut relations) =
            (mem::take(&mut self.pending), mem::take(&mut self.relations));
        let mut composites = Vec::new();
        take_primes(&mut self.cofactors, Rigour::BaseTwo, backend, &mut composites, &mut |_| {});
        // The large bound is below the square of any of their primes, so a part within it is prime.
        let mut keep = |cofactor: Tagged, divisor: u128| {
            let parts = [divisor as u64, cofactor.n as u64 / divisor as u64];
            if parts.iter().all(|&part| part <= layout.large_bound) {
                let relation = pending.get(cofactor.tag as usize);
                relations.push(relation.y, parts.map(|part| part as u32), relation.rows);
            }
        };
        composites.retain(|&cofactor| {
            word_power(cofactor.n).map(|(root, _)| keep(cofactor, root)).is_none()
        });
        split_all(&mut composites, backend, &mut keep, poll)?;
        Ok(relations)
    }
}
