//! Structured elimination: peels a sparse system down to a small dense core, with no fill-in.
//!
//! A row is an equation and a column an unknown, at first open. A row with one open unknown
//! solves for it, which closes it in every other row. When no such row is left, the lightest row
//! defers all of its open unknowns but one. In the end each solved unknown is a sum of deferred
//! ones, and the rows that solved nothing are the core: dense equations in the deferred unknowns.
//! Singletons need no pass of their own, as they are the first rows to be peeled.

use super::dense::{self, Dense};
use super::sparse::Lists;
use super::{Progress, Random};

/// Rows with up to this many open unknowns are queued as they arise; others take a search.
const QUEUED_WEIGHT: usize = 3;
/// Words of the core's rows that one pass over the matrix computes.
const STRIP: usize = 4;

/// An order in which to solve a system.
pub(super) struct Peeling<'a> {
    rows: &'a Lists,
    unknowns: usize,
    /// Rows, each with the unknown that it gives from deferred and earlier ones.
    solved: Vec<(u32, u32)>,
    deferred: Vec<u32>,
    core: Vec<u32>,
}

impl<'a> Peeling<'a> {
    /// Takes one matrix in both of its forms.
    pub(super) fn new<E>(
        columns: &Lists,
        rows: &'a Lists,
        progress: &mut Progress<E>,
    ) -> Result<Self, E> {
        let mut queue = RowQueue::new(rows);
        let mut open = vec![true; columns.len()];
        let mut in_core: Vec<bool> = rows.iter().map(|row| !row.is_empty()).collect();
        let mut solved = Vec::with_capacity(rows.len());
        let mut deferred = Vec::with_capacity(columns.len());
        while let Some(row) = queue.lightest(progress)? {
            for &unknown in rows.get(row) {
                if std::mem::take(&mut open[unknown as usize]) {
                    queue.close(columns.get(unknown));
                    progress.advance(columns.get(unknown).len())?;
                    if queue.weights[row as usize] == 0 {
                        solved.push((row, unknown));
                        break;
                    }
                    deferred.push(unknown);
                }
            }
            in_core[row as usize] = false;
        }
        deferred.extend(indices_of(&open));
        let core: Vec<u32> = indices_of(&in_core).collect();
        // This many unknowns ensure 64 solutions, so the surplus can stay zero.
        deferred.truncate(core.len() + 64);
        Ok(Peeling { rows, unknowns: columns.len(), solved, deferred, core })
    }

    pub(super) fn core_rows(&self) -> usize {
        self.core.len()
    }

    /// As many independent solutions as there are, up to 64, as a word for each column.
    pub(super) fn null_vectors<E>(
        &self,
        random: &mut Random,
        progress: &mut Progress<E>,
    ) -> Result<Vec<u64>, E> {
        let core_solution = self.build_core(progress)?.null_vectors(random, progress)?;
        let mut values = vec![[0]; self.unknowns];
        for (&unknown, word) in self.deferred.iter().zip(core_solution) {
            values[unknown as usize] = [word];
        }
        self.substitute(&mut values, progress)?;
        Ok(values.into_flattened())
    }

    /// Writes the core's rows in terms of the deferred unknowns, a strip of them at a time.
    fn build_core<E>(&self, progress: &mut Progress<E>) -> Result<Dense, E> {
        let mut core = Dense::zero(self.core.len(), self.deferred.len());
        for (strip, unknowns) in self.deferred.chunks(64 * STRIP).enumerate() {
            let mut values = vec![[0; STRIP]; self.unknowns];
            for (index, &unknown) in unknowns.iter().enumerate() {
                values[unknown as usize][index / 64] = 1 << (index % 64);
            }
            self.substitute(&mut values, progress)?;
            for (&row, words) in self.core.iter().zip(core.rows_mut()) {
                dense::add(&mut words[strip * STRIP..], &self.sum(row, &values, progress)?);
            }
        }
        Ok(core)
    }

    /// Fills in the solved unknowns, which are zero on entry, from the deferred ones.
    fn substitute<const N: usize, E>(
        &self,
        values: &mut [[u64; N]],
        progress: &mut Progress<E>,
    ) -> Result<(), E> {
        for &(row, unknown) in &self.solved {
            values[unknown as usize] = self.sum(row, values, progress)?;
        }
        Ok(())
    }

    #[inline]
    fn sum<const N: usize, E>(
        &self,
        row: u32,
        values: &[[u64; N]],
        progress: &mut Progress<E>,
    ) -> Result<[u64; N], E> {
        let unknowns = self.rows.get(row);
        progress.advance(unknowns.len())?;
        let mut sum = [0; N];
        for &unknown in unknowns {
            dense::add(&mut sum, &values[unknown as usize]);
        }
        Ok(sum)
    }
}

fn indices_of(flags: &[bool]) -> impl Iterator<Item = u32> {
    (0..).zip(flags).filter_map(|(index, &flag)| flag.then_some(index))
}

/// Hands out the rows that have open unknowns, the lightest first.
struct RowQueue {
    /// The number of open unknowns in each row.
    weights: Vec<u32>,
    /// Stack i has rows that once had weight i + 1, and the last has the finds of a search.
    stacks: [Vec<u32>; QUEUED_WEIGHT + 1],
}

impl RowQueue {
    fn new(rows: &Lists) -> RowQueue {
        let weights = rows.weights();
        let mut stacks = std::array::from_fn(|_| Vec::with_capacity(rows.len()));
        for (row, &weight) in (0..).zip(&weights) {
            Self::enqueue_if_light(&mut stacks, row, weight);
        }
        RowQueue { weights, stacks }
    }

    #[inline]
    fn enqueue_if_light(stacks: &mut [Vec<u32>; QUEUED_WEIGHT + 1], row: u32, weight: u32) {
        if (1..=QUEUED_WEIGHT).contains(&(weight as usize)) {
            stacks[weight as usize - 1].push(row);
        }
    }

    /// Closes the unknown that is in these rows.
    #[inline]
    fn close(&mut self, rows: &[u32]) {
        let weights = &mut self.weights[..];
        for &row in rows {
            weights[row as usize] -= 1;
            Self::enqueue_if_light(&mut self.stacks, row, weights[row as usize]);
        }
    }

    fn lightest<E>(&mut self, progress: &mut Progress<E>) -> Result<Option<u32>, E> {
        for stack in &mut self.stacks {
            while let Some(row) = stack.pop() {
                if self.weights[row as usize] != 0 {
                    return Ok(Some(row));
                }
            }
        }
        progress.advance(self.weights.len())?;
        let least = self.weights.iter().filter(|&&weight| weight != 0).min();
        let finds = &mut self.stacks[QUEUED_WEIGHT];
        let rows = (0..).zip(&self.weights);
        finds.extend(rows.filter_map(|(row, weight)| (Some(weight) == least).then_some(row)));
        Ok(finds.pop())
    }
}
