//! The state of the phase in hand, from which progress reports are made.

use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::{Progress, Technique, Unit};

pub(super) struct Phase {
    pub(super) progress: Progress,
    /// The share of the phase that is done, if `done / goal` does not tell.
    pub(super) fraction: Option<f64>,
    /// The time and the share at the first report, from which the pace is measured.
    origin: Option<(Instant, f64)>,
    part: BigUint,
}

impl Phase {
    pub(super) fn new(
        n: &BigUint,
        technique: Option<Technique>,
        unit: Unit,
        goal: Option<u64>,
    ) -> Phase {
        let progress = Progress { digits: 0, technique, unit, done: 0, goal, remaining: None };
        Phase { progress, fraction: None, origin: None, part: n.clone() }
    }

    pub(super) fn snapshot(&mut self, now: Instant) -> Progress {
        // Counting digits is dear, and most phases end before any report.
        if self.progress.digits == 0 {
            let at_least = (self.part.bits().saturating_sub(1) as f64 * 2_f64.log10()) as u32 + 1;
            let has_more = self.part >= BigUint::from(10_u32).pow(at_least);
            self.progress.digits = u64::from(at_least) + u64::from(has_more);
        }
        let Progress { done, goal, .. } = self.progress;
        let fraction = self.fraction.or(goal.map(|goal| done as f64 / goal as f64));
        let remaining = fraction.and_then(|fraction| {
            let (then, before) = *self.origin.get_or_insert((now, fraction));
            let seconds = (now - then).as_secs_f64() * (1.0 - fraction) / (fraction - before);
            Duration::try_from_secs_f64(seconds).ok()
        });
        Progress { remaining, ..self.progress }
    }
}
