//! The storage of a sparse matrix: a list of indices for each row, or for each column.

use super::Progress;

/// Lists of indices, end to end in one allocation.
pub(super) struct Lists {
    /// List i is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    items: Vec<u32>,
}

impl Lists {
    pub(super) fn with_capacity(lists: usize, entries: usize) -> Lists {
        let mut bounds = Vec::with_capacity(lists + 1);
        bounds.push(0);
        Lists { bounds, items: Vec::with_capacity(entries) }
    }

    pub(super) fn push(&mut self, list: impl Iterator<Item = u32>) {
        self.items.extend(list);
        self.bounds.push(self.items.len());
    }

    pub(super) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(super) fn entries(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub(super) fn get(&self, index: u32) -> &[u32] {
        &self.items[self.bounds[index as usize]..self.bounds[index as usize + 1]]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.bounds.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    /// The length of each list.
    pub(super) fn weights(&self) -> Vec<u32> {
        self.iter().map(|list| list.len() as u32).collect()
    }

    /// For each index below `width`, the lists that hold it.
    pub(super) fn transpose<E>(
        &self,
        width: usize,
        progress: &mut Progress<E>,
    ) -> Result<Lists, E> {
        // A counting sort. The cursor of list i sits at i + 1, where it ends as that list's end.
        let mut bounds = vec![0; width + 1];
        let cursors = &mut bounds[1..];
        for chunk in self.items.chunks(1 << 16) {
            for &item in chunk {
                cursors[item as usize] += 1;
            }
            progress.advance(chunk.len())?;
        }
        let mut start = 0;
        for cursor in cursors.iter_mut() {
            start += std::mem::replace(cursor, start);
        }
        let mut items = vec![0; self.items.len()];
        for (index, list) in self.iter().enumerate() {
            for &item in list {
                let cursor = &mut cursors[item as usize];
                items[*cursor] = index as u32;
                *cursor += 1;
            }
            progress.advance(list.len())?;
        }
        Ok(Lists { bounds, items })
    }

    /// Sets each of `sums` to the sum of the `words` that its list names.
    pub(super) fn multiply<E>(
        &self,
        words: &[u64],
        sums: &mut [u64],
        progress: &mut Progress<E>,
    ) -> Result<(), E> {
        for (list, sum) in self.iter().zip(sums) {
            let term = |item: u32| words[item as usize];
            let (fours, rest) = list.as_chunks();
            *sum = rest.iter().fold(0, |sum, &item| sum ^ term(item));
            *sum ^= fours
                .iter()
                .fold(0, |sum, &[a, b, c, d]| sum ^ term(a) ^ term(b) ^ term(c) ^ term(d));
            progress.advance(list.len())?;
        }
        Ok(())
    }
}
