//! The arithmetic of block Lanczos: 64 x 64 matrices over GF(2), and n x 64 blocks of vectors.
//!
//! Both are a word for each row. Products with a block go a byte at a time, through tables.

use std::array::from_fn;
use std::ops::{Add, Mul};

use super::dense::dot;

/// A 64 x 64 matrix.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Square(pub(super) [u64; 64]);

impl Square {
    pub(super) const ZERO: Square = Square([0; 64]);

    pub(super) fn identity() -> Square {
        Square(from_fn(|row| 1 << row))
    }

    /// The transpose of the block `left`, times the block `right`.
    pub(super) fn inner_product(left: &[u64], right: &[u64]) -> Square {
        let mut sums = [[0; 256]; 8];
        for (left, right) in left.iter().zip(right) {
            for (sums, byte) in sums.iter_mut().zip(left.to_le_bytes()) {
                sums[usize::from(byte)] ^= right;
            }
        }
        Square(from_fn(|row| {
            let bytes = (0..256).filter(|byte| byte >> (row % 8) & 1 == 1);
            bytes.fold(0, |sum, byte| sum ^ sums[row / 8][byte])
        }))
    }

    /// Clears the columns that are not in `mask`.
    pub(super) fn keep_columns(self, mask: u64) -> Square {
        Square(self.0.map(|row| row & mask))
    }

    /// Adds `block` times this matrix to the block `sum`.
    pub(super) fn add_product(&self, block: &[u64], sum: &mut [u64]) {
        let mut tables = [[0; 256]; 8];
        for (table, rows) in tables.iter_mut().zip(self.0.chunks_exact(8)) {
            for byte in 1..256_usize {
                table[byte] = table[byte & (byte - 1)] ^ rows[byte.trailing_zeros() as usize];
            }
        }
        for (word, sum) in block.iter().zip(sum) {
            for (table, byte) in tables.iter().zip(word.to_le_bytes()) {
                *sum ^= table[usize::from(byte)];
            }
        }
    }

    /// Chooses a largest invertible principal submatrix of this symmetric matrix, with the columns
    /// in `preferred` if it can. Returns its columns, and its inverse padded with zeros.
    pub(super) fn partial_inverse(&self, preferred: u64) -> (u64, Square) {
        let mut order: [usize; 64] = from_fn(|column| column);
        order.sort_by_key(|column| preferred >> column & 1 == 0);
        // Gauss-Jordan on this matrix, in the low halves, beside the identity.
        let mut rows: [u128; 64] = from_fn(|row| u128::from(self.0[row]) | 1 << (64 + row));
        let mut chosen = 0;
        for (step, &column) in order.iter().enumerate() {
            let find = |bit: usize| {
                let row = order[step..].iter().find(|&&row| rows[row] >> bit & 1 == 1)?;
                Some((*row, bit))
            };
            let Some((row, bit)) = find(column).or_else(|| find(64 + column)) else {
                return (0, Square::ZERO);
            };
            rows.swap(row, column);
            let pivot_row = rows[column];
            for row in rows.iter_mut().filter(|row| **row >> bit & 1 == 1) {
                *row ^= pivot_row;
            }
            // A column with no pivot of its own is left out, and its row stays cleared.
            if bit == column {
                rows[column] = pivot_row;
                chosen |= 1 << column;
            }
        }
        (chosen, Square(rows.map(|row| (row >> 64) as u64)))
    }
}

impl Add for Square {
    type Output = Square;

    fn add(mut self, other: Square) -> Square {
        super::dense::add(&mut self.0, &other.0);
        self
    }
}

impl Mul for Square {
    type Output = Square;

    fn mul(self, other: Square) -> Square {
        Square(self.0.map(|row| dot(&[row], &other.0)))
    }
}

/// The mask of a largest linearly independent set among a block's 64 vectors.
pub(super) fn independent_vectors(block: &[u64]) -> u64 {
    let mut echelon = [0; 64];
    let mut pivots = 0_u64;
    for mut word in block.iter().copied() {
        while word & pivots != 0 {
            word ^= echelon[(word & pivots).trailing_zeros() as usize];
        }
        if word != 0 {
            let pivot = word.trailing_zeros();
            // Keeping the basis reduced makes the steps above independent of each other.
            for row in echelon.iter_mut().filter(|row| **row >> pivot & 1 == 1) {
                *row ^= word;
            }
            echelon[pivot as usize] = word;
            pivots |= 1 << pivot;
        }
    }
    pivots
}
