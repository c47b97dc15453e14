//! Montgomery's block Lanczos method, for matrices too large to eliminate.
//!
//! For the matrix B, let A = B^T B. From a random block Y of 64 vectors it builds blocks V_0 = A Y,
//! V_1, ..., each A-orthogonal to all before it though computed from only the last three, and sums
//! the projections of Y on them. What remains of Y is nearly in the null space of B, and a small
//! elimination finishes the job. A step covers about 63 dimensions for two passes over B, and the
//! memory beside B is a few words a column.

use super::block::{Square, independent_vectors};
use super::dense::Dense;
use super::filter::Filtered;
use super::{Progress, Random};

/// Random starts to try. One breaks down rarely, and independently of the others.
const ATTEMPTS: usize = 3;

/// Up to 64 independent solutions, as a word for each column; all zero if none was found.
pub(super) fn null_vectors<E>(
    matrix: &Filtered,
    random: &mut Random,
    progress: &mut Progress<E>,
) -> Result<Vec<u64>, E> {
    for _ in 0..ATTEMPTS {
        let start = (0..matrix.columns.len()).map(|_| random.word()).collect();
        let candidates = iterate(matrix, start, progress)?;
        let words = combine(matrix, &candidates, random, progress)?;
        if words.iter().any(|&word| word != 0) {
            return Ok(words);
        }
    }
    Ok(vec![0; matrix.columns.len()])
}

/// What the recurrence needs of an earlier step.
struct Step {
    v: Vec<u64>,
    /// The vectors of V that the step used.
    chosen: u64,
    /// The inverse of V^T A V on the chosen vectors.
    inverse: Square,
    /// The coefficient that the next step gives to the V before this one.
    carry: Square,
}

impl Step {
    fn before_start(columns: usize) -> Step {
        Step { v: vec![0; columns], chosen: u64::MAX, inverse: Square::ZERO, carry: Square::ZERO }
    }
}

/// Runs the recurrence to its end. Returns what remains of `y`, and the last V.
fn iterate<E>(
    matrix: &Filtered,
    mut y: Vec<u64>,
    progress: &mut Progress<E>,
) -> Result<[Vec<u64>; 2], E> {
    let columns = y.len();
    let mut image = vec![0; matrix.rows.len()];
    let mut times_a = |block: &[u64], product: &mut [u64], progress: &mut Progress<E>| {
        matrix.rows.multiply(block, &mut image, progress)?;
        matrix.columns.multiply(&image, product, progress)
    };
    let mut first = vec![0; columns];
    times_a(&y, &mut first, progress)?;
    let (mut v, mut next) = (first.clone(), vec![0; columns]);
    let (mut last, mut older) = (Step::before_start(columns), Step::before_start(columns));
    let mut dimension = 0;
    // Each step adds to the dimension, which the rank of B bounds.
    while dimension <= matrix.rows.len() {
        times_a(&v, &mut next, progress)?;
        let vav = Square::inner_product(&v, &next);
        let (chosen, inverse) = vav.partial_inverse(!last.chosen);
        // A vector left out twice running breaks the recurrence. That is usual at the very end.
        if chosen == 0 || chosen | last.chosen != u64::MAX {
            break;
        }
        (inverse * Square::inner_product(&v, &first)).add_product(&v, &mut y);
        let mixed = Square::inner_product(&next, &next).keep_columns(chosen) + vav;
        progress.advance(32 * columns)?;

        next.iter_mut().for_each(|word| *word &= chosen);
        (Square::identity() + inverse * mixed).add_product(&v, &mut next);
        (last.inverse * vav.keep_columns(chosen)).add_product(&last.v, &mut next);
        last.carry.keep_columns(chosen).add_product(&older.v, &mut next);
        let carry = last.inverse * (Square::identity() + vav * inverse) * mixed;

        let spare = older.v;
        (older, last) = (last, Step { v, chosen, inverse, carry });
        (v, next) = (next, spare);
        dimension += chosen.count_ones() as usize;
        progress.reach(dimension as f64 / columns as f64);
        progress.advance(24 * columns)?;
    }
    Ok([y, v])
}

/// Finds independent sums of the 128 `candidates` that the matrix takes to zero.
fn combine<E>(
    matrix: &Filtered,
    candidates: &[Vec<u64>; 2],
    random: &mut Random,
    progress: &mut Progress<E>,
) -> Result<Vec<u64>, E> {
    let mut images = Dense::zero(matrix.rows.len(), 128);
    let mut image = vec![0; matrix.rows.len()];
    for (half, block) in candidates.iter().enumerate() {
        matrix.rows.multiply(block, &mut image, progress)?;
        for (row, &word) in images.rows_mut().zip(&image) {
            row[half] = word;
        }
    }
    let sums = images.null_vectors(random, progress)?;
    let mut words = vec![0; matrix.columns.len()];
    for (block, &coefficients) in candidates.iter().zip(sums.as_chunks().0) {
        Square(coefficients).add_product(block, &mut words);
    }
    progress.advance(64 * words.len())?;
    let independent = independent_vectors(&words);
    Ok(words.iter().map(|word| word & independent).collect())
}
