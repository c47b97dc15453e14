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

/// More distinct primes than a value below 2^256 can have.
const MOST_SUSPECTS: usize = 64;

/// A sieved block.
pub(super) struct Candidate<'a> {
    pub(super) base: &'a Base,
    pub(super) layout: &'a Layout,
    pub(super) family: &'a Family,
    pub(super) block: u32,
    pub(super) starts: [&'a [[u16; GROUP]]; 2],
    /// The block's bucket, and up to a whole group whatever lies behind it.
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

/// Whether a prime of a group has a root at `offset`.
#[inline(always)]
fn has_root(group: &Medium, starts: [&[u16; GROUP]; 2], lane: usize, offset: u16) -> bool {
    let quotient = |start: u16| offset.abs_diff(start).wrapping_mul(group.inverses[lane]);
    quotient(starts[0][lane]).min(quotient(starts[1][lane])) <= group.limits[lane]
}

/// A bit for each lane that passes.
#[inline(always)]
fn passing(kernels: impl Kernels, passes: impl Fn(usize) -> bool) -> u32 {
    kernels.top_bits(&lanes(|lane| u8::from(passes(lane)).wrapping_neg()))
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
        let mut logs = [0_u16; GROUP];
        for (group, starts) in self.groups().take(layout.tiny_groups) {
            let if_root = |lane| u16::from(has_root(group, starts, lane, offset)).wrapping_neg();
            logs = lanes(|lane| logs[lane].wrapping_add(group.tiny_logs[lane] & if_root(lane)));
        }
        let sum = logs.into_iter().fold(u16::from(sum - layout.start), u16::wrapping_add);
        if (self.family.odd_bits(place) - layout.unexplained) * layout.scale <= f64::from(sum) {
            self.find_suspects(kernels, place, &mut harvest.suspects);
            self.divide(place, harvest);
        }
    }

    #[inline(always)]
    fn groups(&self) -> impl Iterator<Item = (&Medium, [&[u16; GROUP]; 2])> {
        let starts = self.starts[0].iter().zip(self.starts[1]).map(<[_; 2]>::from);
        self.layout.medium.iter().zip(starts)
    }

    /// Lists the primes that have a root at `place`.
    #[inline(never)]
    fn find_suspects(&self, kernels: impl Kernels, place: u32, suspects: &mut Vec<u32>) {
        // A fixed array keeps calls, and with them spills, out of the loops.
        let (mut found, mut count) = ([0; MOST_SUSPECTS], 0);
        let offset = (place % (1 << BLOCK_BITS)) as u16;
        let medium = kernels.enable(
            #[inline(always)]
            || {
                let mut add = |index: usize| {
                    found[count % MOST_SUSPECTS] = index as u32;
                    count += 1;
                    count
                };
                let mut medium = 0;
                for (index, (group, starts)) in self.groups().enumerate() {
                    let lanes = passing(kernels, |lane| has_root(group, starts, lane, offset));
                    each_bit(lanes, |lane| medium = add(index * GROUP + lane));
                }
                for (index, hits) in self.hits.as_chunks::<GROUP>().0.iter().enumerate() {
                    let lanes = passing(kernels, |lane| hits[lane] % (1 << PLACE_BITS) == place);
                    each_bit(lanes, |lane| _ = add(index * GROUP + lane));
                }
                medium
            },
        );
        let (medium, large) = found[..count.min(MOST_SUSPECTS)].split_at(medium.min(MOST_SUSPECTS));
        let prime_of_hit = |&at: &u32| {
            let run = self.run_ends.partition_point(|&end| end <= at);
            Some(self.layout.runs.get(run)?.0.start as u32 + (self.hits[at as usize] >> PLACE_BITS))
        };
        suspects.clear();
        suspects.extend(medium.iter().copied().chain(large.iter().filter_map(prime_of_hit)));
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
