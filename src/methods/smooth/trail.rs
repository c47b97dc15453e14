//! Checkpoints along a run. A prime that is caught stays caught, so a run that catches all the
//! primes of n can be searched for the place where it had only some.

use std::ops::Range;

use crate::modular::{Gcd, Ring, bisect};

const CHECKPOINTS: usize = 64;

pub(crate) struct Trail<T> {
    /// The steps that are watched, counted from 0.
    steps: Range<usize>,
    /// Whether the first steps are watched closely, and later ones ever less so.
    widens: bool,
    /// Each checkpoint's witness, and how many steps came before it.
    witnesses: Vec<T>,
    places: Vec<usize>,
    /// Steps until the next checkpoint.
    countdown: usize,
}

impl<T> Trail<T> {
    /// A trail over a whole run. Small primes are caught early, so it looks closest there.
    pub(super) fn whole(steps: usize) -> Trail<T> {
        Trail { widens: true, ..Trail::over(0..steps) }
    }

    /// A trail with its checkpoints spread evenly over `steps`.
    pub(super) fn over(steps: Range<usize>) -> Trail<T> {
        Trail { steps, widens: false, witnesses: Vec::new(), places: Vec::new(), countdown: 0 }
    }

    pub(super) fn restart(&mut self) {
        self.witnesses.clear();
        self.places.clear();
        self.countdown = self.place_after(self.steps.start);
    }

    fn place_after(&self, place: usize) -> usize {
        let even = self.steps.len().div_ceil(CHECKPOINTS);
        let stride = if self.widens { even.min(1 + place / 8) } else { even };
        (place + stride).min(self.steps.end)
    }

    /// Counts a step, and says whether it needs a checkpoint.
    #[inline(always)]
    pub(super) fn is_due(&mut self) -> bool {
        self.countdown -= 1;
        self.countdown == 0
    }

    pub(super) fn record(&mut self, witness: T) {
        let place = self.place_after(self.places.last().copied().unwrap_or(self.steps.start));
        self.witnesses.push(witness);
        self.places.push(place);
        self.countdown =
            if place == self.steps.end { usize::MAX } else { self.place_after(place) - place };
    }

    pub(super) fn is_complete(&self) -> bool {
        self.places.last() == Some(&self.steps.end)
    }

    /// A proper divisor from a lane if its trail has one. Otherwise 1, or the modulus with the
    /// steps in which all of it was caught.
    pub(crate) fn first_catch<R: Ring<Residue = T>>(
        &self,
        ring: &R,
        lane: usize,
    ) -> (Gcd, Range<usize>) {
        match self.witnesses.last().map_or(Gcd::One, |last| ring.gcd(last, lane)) {
            Gcd::Modulus => {
                let (index, gcd) = bisect(ring, &self.witnesses, lane, Gcd::Modulus);
                let start =
                    index.checked_sub(1).map_or(self.steps.start, |before| self.places[before]);
                (gcd, start..self.places[index])
            }
            gcd => (gcd, self.steps.clone()),
        }
    }
}
