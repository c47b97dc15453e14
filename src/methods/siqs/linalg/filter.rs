//! Shrinks a matrix for block Lanczos, whose time is the product of its columns and its entries.
//!
//! A column that is alone in a row (a singleton) is in no dependency, and goes. So do the heaviest
//! columns while there are more than 64 dependencies need. Each loss can make new singletons.

use std::collections::HashSet;

use super::sparse::Lists;
use super::{Progress, Random};

/// The excess of columns over rows that is kept: 64, and a margin that Lanczos needs to find them.
const SURPLUS: usize = 96;
/// A round of trimming that empties rows leaves a new surplus, smaller each time.
const TRIM_ROUNDS: usize = 16;

/// What is left of a matrix, renumbered, in both forms.
pub(super) struct Filtered {
    pub(super) rows: Lists,
    pub(super) columns: Lists,
    /// Whether each column of the original is still here.
    kept: Vec<bool>,
}

impl Filtered {
    /// Turns a word for each column left into a word for each column of the original.
    pub(super) fn expand(&self, words: &[u64]) -> Vec<u64> {
        let mut expanded = vec![0; self.kept.len()];
        let places = expanded.iter_mut().zip(&self.kept).filter(|(_, kept)| **kept);
        for ((place, _), &word) in places.zip(words) {
            *place = word;
        }
        expanded
    }
}

/// Takes one matrix in both of its forms.
pub(super) fn filter<E>(
    columns: &Lists,
    rows: &Lists,
    random: &mut Random,
    progress: &mut Progress<E>,
) -> Result<Filtered, E> {
    let kept = select_columns(columns, rows, progress)?;
    let mut count = 0;
    let mut renumber = |&kept: &bool| {
        count += u32::from(kept);
        kept.then(|| count - 1)
    };
    let numbers: Vec<Option<u32>> = kept.iter().map(&mut renumber).collect();

    // Two equal rows cancel in the symmetric matrix that Lanczos works on, and each such pair
    // would cost it a dependency. A random hash finds them, and the empty rows, whose hash is 0.
    let keys: Vec<u64> = (0..count).map(|_| random.word()).collect();
    let mut seen = HashSet::with_capacity(rows.len());
    seen.insert(0);
    let mut new_rows = Lists::with_capacity(rows.len(), rows.entries());
    for row in rows.iter() {
        let entries = row.iter().filter_map(|&column| numbers[column as usize]);
        if seen.insert(entries.clone().fold(0, |hash, column| hash ^ keys[column as usize])) {
            new_rows.push(entries);
        }
        progress.advance(2 * row.len())?;
    }
    let columns = new_rows.transpose(count as usize, progress)?;
    Ok(Filtered { rows: new_rows, columns, kept })
}

/// Marks the columns that are neither singletons nor surplus.
fn select_columns<E>(
    columns: &Lists,
    rows: &Lists,
    progress: &mut Progress<E>,
) -> Result<Vec<bool>, E> {
    let mut kept = vec![true; columns.len()];
    let mut weights = rows.weights();
    let mut heaviest_first: Vec<u32> = (0..columns.len() as u32).collect();
    heaviest_first.sort_by_key(|&column| std::cmp::Reverse(columns.get(column).len()));
    let singletons = rows.iter().filter(|row| row.len() == 1);
    let mut doomed: Vec<u32> = singletons.map(|row| row[0]).collect();
    for _ in 0..TRIM_ROUNDS {
        while let Some(column) = doomed.pop() {
            if !std::mem::take(&mut kept[column as usize]) {
                continue;
            }
            for &row in columns.get(column) {
                weights[row as usize] -= 1;
                if weights[row as usize] == 1 {
                    doomed.extend(rows.get(row).iter().find(|&&last| kept[last as usize]));
                }
            }
            progress.advance(columns.get(column).len())?;
        }
        heaviest_first.retain(|&column| kept[column as usize]);
        let rows_left = weights.iter().filter(|&&weight| weight != 0).count();
        let surplus = heaviest_first.len().saturating_sub(rows_left + SURPLUS);
        if surplus == 0 {
            break;
        }
        doomed.extend(&heaviest_first[..surplus]);
        progress.advance(columns.len())?;
    }
    Ok(kept)
}
