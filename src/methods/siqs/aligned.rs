//! An array of words that starts on a cache line, so that no vector of it straddles two.

use std::ops::{Deref, DerefMut, Range};

const LINE: usize = 64;

pub(super) struct Aligned {
    words: Vec<u32>,
    used: Range<usize>,
}

impl Aligned {
    pub(super) fn zeros(length: usize) -> Aligned {
        let words = vec![0; length + LINE / size_of::<u32>()];
        let start = words.as_ptr().addr().wrapping_neg() % LINE / size_of::<u32>();
        Aligned { words, used: start..start + length }
    }
}

impl Deref for Aligned {
    type Target = [u32];

    #[inline(always)]
    fn deref(&self) -> &[u32] {
        &self.words[self.used.clone()]
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u32] {
        &mut self.words[self.used.clone()]
    }
}
