//! Cancellation, deadlines, progress, threads and seeds: what every long loop answers to.

mod event;
mod parallel;
mod phase;
mod random;
mod watch;

use std::time::{Duration, Instant};

use num_bigint::BigUint;

use crate::arch::Backend;
pub use event::{CycleFinder, Event, Progress, Technique, Unit, Walk, Work};
pub(crate) use parallel::{Threads, in_order};
use phase::Phase;
pub(crate) use random::{Purpose, Random};
pub(crate) use watch::Watch;
pub use watch::{CancelToken, Stop};

const FIRST_REPORT: Duration = Duration::from_millis(20);
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

/// Called now and then by work that may take long. Its error ends that work.
pub(crate) type Poll<'a> = &'a mut dyn FnMut() -> Result<(), Stop>;

/// The surroundings of the work on one number. It stays on the calling thread.
pub(crate) struct Control<'a> {
    pub(crate) watch: Watch<'a>,
    pub(crate) backend: Backend,
    pub(crate) threads: Option<&'a Threads>,
    pub(crate) seed: u64,
    /// Whether the observer wants every step.
    pub(crate) is_tracing: bool,
    /// The effort since the last split.
    pub(crate) work: Work,
    observer: Option<&'a mut dyn FnMut(Event<'_>)>,
    next_report: Option<Instant>,
    phase: Phase,
}

impl<'a> Control<'a> {
    /// One thread, no observer, and nothing that stops it.
    pub(crate) fn new(backend: Backend, seed: u64) -> Control<'a> {
        Control {
            watch: Watch::default(),
            backend,
            threads: None,
            seed,
            is_tracing: false,
            work: Work::default(),
            observer: None,
            next_report: None,
            phase: Phase::new(&BigUint::ZERO, None, Unit::Rounds, None),
        }
    }

    pub(crate) fn observe(&mut self, observer: &'a mut dyn FnMut(Event<'_>), start: Instant) {
        self.observer = Some(observer);
        self.next_report = Some(start + FIRST_REPORT);
    }

    pub(crate) fn random(&self, n: &BigUint, purpose: Purpose) -> Random {
        Random::new(self.seed, n, purpose)
    }

    pub(crate) fn note(&mut self, text: &str) {
        self.send(Event::Note(text));
    }

    pub(crate) fn trace(&mut self, event: Event<'_>) {
        if self.is_tracing {
            self.send(event);
        }
    }

    /// Starts a phase of the work on `n`.
    pub(crate) fn begin(
        &mut self,
        n: &BigUint,
        technique: Option<Technique>,
        unit: Unit,
        goal: Option<u64>,
    ) {
        self.phase = Phase::new(n, technique, unit, goal);
    }

    pub(crate) fn set_done(&mut self, done: u64) {
        self.phase.progress.done = done;
    }

    /// Gives the share of the phase's time that has passed, where work is not even.
    pub(crate) fn set_fraction(&mut self, fraction: f64) {
        self.phase.fraction = Some(fraction);
    }

    /// Fails if the work must stop, and reports progress when that is due.
    pub(crate) fn poll(&mut self) -> Result<(), Stop> {
        self.watch.check()?;
        if let Some(due) = self.next_report {
            let now = Instant::now();
            if now >= due {
                self.next_report = Some(now + REPORT_INTERVAL);
                let progress = self.phase.snapshot(now);
                self.send(Event::Progress(&progress));
            }
        }
        Ok(())
    }

    fn send(&mut self, event: Event<'_>) {
        if let Some(observer) = &mut self.observer {
            observer(event);
        }
    }
}
