//! Plain Gaussian elimination on rows of bits.
//!
//! Pivot rows are taken a band at a time. A table holds every sum of a band's rows, so one
//! addition clears all of the band's pivots from a later row (the method of the Four Russians).
//! With bands of k rows, n rows cost about n^3 / (192 k) word operations.

use super::{Progress, Random};

/// A dense matrix over GF(2). A row is an equation, and a column an unknown.
pub(super) struct Dense {
    columns: usize,
    /// Words in a row; never zero.
    stride: usize,
    words: Vec<u64>,
}

impl Dense {
    pub(super) fn zero(rows: usize, columns: usize) -> Dense {
        let stride = columns.div_ceil(64).max(1);
        Dense { columns, stride, words: vec![0; rows * stride] }
    }

    pub(super) fn rows_mut(&mut self) -> impl Iterator<Item = &mut [u64]> {
        self.words.chunks_exact_mut(self.stride)
    }

    /// As many independent solutions as there are, up to 64, as a word for each column.
    pub(super) fn null_vectors<E>(
        mut self,
        random: &mut Random,
        progress: &mut Progress<E>,
    ) -> Result<Vec<u64>, E> {
        // A wide band repays its table only over many rows.
        let pivots = if self.columns < 512 {
            self.eliminate::<4, E>(progress)?
        } else {
            self.eliminate::<8, E>(progress)?
        };
        let mut solution = vec![1; self.columns];
        for &pivot in pivots.iter().flatten() {
            solution[pivot] = 0;
        }
        // A bit to each of 64 free unknowns makes the solutions independent. Any others are random,
        // so that repeated relations, whose dependencies are useless, cannot crowd out the rest.
        for (index, free) in solution.iter_mut().filter(|word| **word != 0).enumerate() {
            *free = if index < 64 { 1 << index } else { random.word() };
        }
        for (row, pivot) in self.words.chunks_exact(self.stride).zip(pivots).rev() {
            if let Some(pivot) = pivot {
                solution[pivot] = dot(row, &solution);
                progress.advance(self.columns - pivot)?;
            }
        }
        Ok(solution)
    }

    /// Clears each row's pivot from the rows below it. Returns the pivots; a zero row has none.
    fn eliminate<const BAND: usize, E>(
        &mut self,
        progress: &mut Progress<E>,
    ) -> Result<Vec<Option<usize>>, E> {
        let (stride, size) = (self.stride, self.words.len());
        let mut pivots = Vec::with_capacity(size / stride + BAND);
        let mut table = vec![0; stride << BAND];
        let mut rest = &mut self.words[..];
        while !rest.is_empty() {
            let band;
            (band, rest) = rest.split_at_mut(rest.len().min(BAND * stride));
            let band_pivots = reduce_band::<BAND>(band, stride);
            pivots.extend(band_pivots);
            let Some(&lowest) = band_pivots.iter().flatten().min() else {
                continue;
            };
            // The band is zero to the left of its lowest pivot.
            let skip = lowest / 64;
            let width = stride - skip;
            tabulate_sums(band, stride, skip, &mut table);
            // A zero row adds nothing, so any bit may select it.
            let selectors = band_pivots.map(|pivot| pivot.unwrap_or(lowest));
            let is_run = (0..BAND).all(|i| selectors[i] == lowest + i) && lowest % 64 + BAND <= 64;
            for row in rest.chunks_exact_mut(stride) {
                let entry = if is_run {
                    (row[skip] >> (lowest % 64)) as usize % (1 << BAND)
                } else {
                    (0..BAND).fold(0, |entry, i| entry | (bit(row, selectors[i]) as usize) << i)
                };
                add(&mut row[skip..], &table[entry * width..][..width]);
                progress.advance(width)?;
            }
            progress.reach(1.0 - (rest.len() as f64 / size as f64).powi(3));
        }
        pivots.truncate(size / stride);
        Ok(pivots)
    }
}

/// Gives each nonzero row of the band a pivot, its lowest bit, that no other row of it has.
fn reduce_band<const BAND: usize>(band: &mut [u64], stride: usize) -> [Option<usize>; BAND] {
    std::array::from_fn(|index| {
        let (above, rest) = band.split_at_mut_checked(index * stride)?;
        let (row, below) = rest.split_at_mut_checked(stride)?;
        let first = row.iter().position(|&word| word != 0)?;
        let pivot = 64 * first + row[first].trailing_zeros() as usize;
        for others in [above, below] {
            for other in others.chunks_exact_mut(stride) {
                let mask = bit(other, pivot).wrapping_neg();
                for (word, term) in other[first..].iter_mut().zip(&row[first..]) {
                    *word ^= term & mask;
                }
            }
        }
        Some(pivot)
    })
}

/// Makes entry e of `table` the sum of the rows that e's bits name, less the first `skip` words.
fn tabulate_sums(band: &[u64], stride: usize, skip: usize, table: &mut [u64]) {
    let width = stride - skip;
    table[..width].fill(0);
    for (index, row) in band.chunks_exact(stride).enumerate() {
        let (without, with) = table.split_at_mut(width << index);
        with[..without.len()].copy_from_slice(without);
        for entry in 0..1 << index {
            add(&mut with[entry * width..][..width], &row[skip..]);
        }
    }
}

#[inline]
fn bit(row: &[u64], column: usize) -> u64 {
    row[column / 64] >> (column % 64) & 1
}

#[inline]
pub(super) fn add(sum: &mut [u64], terms: &[u64]) {
    for (word, term) in sum.iter_mut().zip(terms) {
        *word ^= term;
    }
}

/// The sum of the `values` that the bits of `row` name.
pub(super) fn dot(row: &[u64], values: &[u64]) -> u64 {
    let mut sum = 0;
    for (&word, values) in row.iter().zip(values.chunks(64)) {
        let mut bits = word;
        while bits != 0 {
            sum ^= values[bits.trailing_zeros() as usize];
            bits &= bits - 1;
        }
    }
    sum
}
