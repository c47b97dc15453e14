//! Dependencies among the sieve's relations: the null space of a sparse matrix over GF(2).
//!
//! A row is a prime and a column is a relation. A set of dependencies is a word for each column,
//! so 64 of them are found and checked at the price of one.
//!
//! [`peel`] reduces the matrix to a dense core, a fraction of its size, that plain elimination
//! ([`dense`]) solves in cubic time. Where that would cost more than the quadratic time of block
//! Lanczos, or too much memory, [`filter`] and [`lanczos`] do the job instead.

mod block;
mod dense;
mod filter;
mod lanczos;
mod peel;
mod sparse;
#[cfg(test)]
mod tests;

use crate::control::Random;
use peel::Peeling;
use sparse::Lists;

/// The largest dense core: 32 MB.
const MAX_CORE_ROWS: usize = 16_384;
/// Elimination takes core^3 steps. Lanczos takes columns * entries steps, each this many times
/// dearer. On the sieve's matrices they break even near 40,000 rows.
const LANCZOS_STEP_COST: f64 = 100.0;
/// Word operations between two polls: a few milliseconds even if each misses the cache.
const POLL_INTERVAL: usize = 1 << 18;

/// A sparse matrix over GF(2), built a column at a time.
pub(crate) struct Matrix {
    columns: Lists,
    /// A flag for each row, all clear between calls.
    odd: Vec<bool>,
}

impl Matrix {
    /// A matrix with no columns yet.
    pub(crate) fn new(rows: usize) -> Matrix {
        Matrix { columns: Lists::with_capacity(rows + 128, 16 * rows), odd: vec![false; rows] }
    }

    /// Appends a column, given its rows in any order. Repeats cancel in pairs.
    ///
    /// # Panics
    /// If the matrix has no such row.
    pub(crate) fn push_column(&mut self, rows: &[u32]) {
        let odd = &mut self.odd[..];
        for &row in rows {
            odd[row as usize] ^= true;
        }
        let is_first_of_odd = |&row: &u32| std::mem::take(&mut odd[row as usize]);
        self.columns.push(rows.iter().copied().filter(is_first_of_odd));
    }

    /// The number of columns pushed.
    pub(crate) fn columns(&self) -> usize {
        self.columns.len()
    }

    fn rows(&self) -> usize {
        self.odd.len()
    }
}

/// Finds up to 64 sets of columns that sum to zero.
///
/// The result has a word for each column, and bit k of the words marks set k. The sets that are
/// not empty are linearly independent and have been checked. `poll` gets the fraction done every
/// few milliseconds, and its error ends the search.
pub(crate) fn dependencies<E>(
    matrix: &Matrix,
    seed: u64,
    poll: &mut dyn FnMut(f64) -> Result<(), E>,
) -> Result<Vec<u64>, E> {
    poll(0.0)?;
    let (random, progress) = (&mut Random::from_seed(seed), &mut Progress::new(poll));
    let rows = matrix.columns.transpose(matrix.rows(), progress)?;
    let peeling = Peeling::new(&matrix.columns, &rows, progress)?;
    let mut words = if elimination_is_cheaper(matrix, peeling.core_rows()) {
        peeling.null_vectors(random, progress)?
    } else {
        let filtered = filter::filter(&matrix.columns, &rows, random, progress)?;
        filtered.expand(&lanczos::null_vectors(&filtered, random, progress)?)
    };
    clear_false_dependencies(matrix, &mut words, progress)?;
    Ok(words)
}

fn elimination_is_cheaper(matrix: &Matrix, core_rows: usize) -> bool {
    let lanczos_steps = matrix.columns() as f64 * matrix.columns.entries() as f64;
    // Lanczos needs a matrix many blocks wide, whatever the estimate says.
    core_rows <= 1024
        || core_rows <= MAX_CORE_ROWS
            && (core_rows as f64).powi(3) <= LANCZOS_STEP_COST * lanczos_steps
}

/// Empties each set whose columns, as the caller gave them, do not sum to zero.
fn clear_false_dependencies<E>(
    matrix: &Matrix,
    words: &mut [u64],
    progress: &mut Progress<E>,
) -> Result<(), E> {
    let mut sums = vec![0; matrix.rows()];
    for (column, &word) in matrix.columns.iter().zip(&*words) {
        for &row in column {
            sums[row as usize] ^= word;
        }
        progress.advance(column.len())?;
    }
    let wrong = sums.iter().fold(0, |wrong, sum| wrong | sum);
    words.iter_mut().for_each(|word| *word &= !wrong);
    Ok(())
}

/// Calls the caller's `poll` at even intervals of work.
struct Progress<'a, E> {
    poll: &'a mut dyn FnMut(f64) -> Result<(), E>,
    fraction: f64,
    work: usize,
}

impl<'a, E> Progress<'a, E> {
    fn new(poll: &'a mut dyn FnMut(f64) -> Result<(), E>) -> Self {
        Progress { poll, fraction: 0.0, work: 0 }
    }

    /// Counts `work` word operations.
    #[inline]
    fn advance(&mut self, work: usize) -> Result<(), E> {
        self.work += work;
        if self.work < POLL_INTERVAL {
            return Ok(());
        }
        self.work = 0;
        (self.poll)(self.fraction)
    }

    /// Sets the fraction done. It never falls, even on a retry.
    fn reach(&mut self, fraction: f64) {
        self.fraction = fraction.clamp(self.fraction, 1.0);
    }
}
