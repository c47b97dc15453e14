//! Relations: y^2 - D is the product of some rows' primes and of up to two large primes.

use num_bigint::{BigInt, BigUint};

use super::base::{Base, SIGN_ROW};
use super::wide::Wide;
use crate::integer::from_limbs;

/// Stands where a relation has no large prime.
pub(super) const NO_PRIME: u32 = 1;

#[derive(Clone, Copy)]
pub(super) struct Relation<'a> {
    pub(super) y: Wide,
    pub(super) large: [u32; 2],
    /// With repeats, for higher powers.
    pub(super) rows: &'a [u32],
}

/// Relations in two flat arrays, about 140 bytes each at 100 digits.
#[derive(Default)]
pub(super) struct Relations {
    heads: Vec<Head>,
    rows: Vec<u32>,
}

struct Head {
    y: Wide,
    large: [u32; 2],
    end: usize,
}

impl Relations {
    pub(super) fn len(&self) -> usize {
        self.heads.len()
    }

    pub(super) fn push(&mut self, y: Wide, large: [u32; 2], rows: &[u32]) {
        self.rows.extend_from_slice(rows);
        self.heads.push(Head { y, large, end: self.rows.len() });
    }

    pub(super) fn get(&self, index: usize) -> Relation<'_> {
        let Head { y, large, end } = self.heads[index];
        let start = index.checked_sub(1).map_or(0, |before| self.heads[before].end);
        Relation { y, large, rows: &self.rows[start..end] }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Relation<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// A relation in terms that need no factor base: y, and the primes of |y^2 - D|.
#[derive(Default)]
pub(crate) struct Plain {
    pub(crate) y: BigUint,
    pub(crate) primes: Vec<u32>,
}

impl Plain {
    pub(super) fn of(relation: Relation<'_>, base: &Base) -> Plain {
        let mut primes: Vec<u32> =
            relation.rows.iter().map(|&row| base.prime_of(row)).chain(relation.large).collect();
        primes.retain(|&p| p > 1);
        Plain { y: from_limbs(&relation.y.0), primes }
    }

    /// The relation, with its rows in `rows`, if it is true and fits the base.
    pub(super) fn verify<'a>(&self, base: &Base, rows: &'a mut Vec<u32>) -> Option<Relation<'a>> {
        if self.y.bits() > 250 || self.primes.len() > 500 {
            return None;
        }
        let value = BigInt::from(&self.y * &self.y) - BigInt::from(base.discriminant.clone());
        let product = self.primes.iter().fold(BigUint::from(1_u32), |product, &p| product * p);
        rows.clear();
        rows.extend((value < BigInt::ZERO).then_some(SIGN_ROW));
        let mut large = [NO_PRIME; 2];
        for &p in &self.primes {
            match base.row_of(p) {
                Some(row) => rows.push(row),
                None if p > 1 && large[0] == NO_PRIME => large = [large[1], p],
                None => return None,
            }
        }
        (product == *value.magnitude()).then_some(Relation { y: Wide::of(&self.y), large, rows })
    }
}
