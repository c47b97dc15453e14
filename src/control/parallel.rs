//! Spreads units of work over threads, and hands their results back in order.
//!
//! The order makes a run repeatable on any number of threads. The calling thread works too, and
//! helpers join only while the shared budget of threads has room.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::{Control, Poll, Stop};

/// Work that ends sooner would not repay the start of a thread.
const ALONE: Duration = Duration::from_millis(2);
const WAIT: Duration = Duration::from_millis(20);

/// How many threads may work at once, over all the numbers in hand.
#[derive(Debug)]
pub(crate) struct Threads {
    limit: usize,
    busy: AtomicUsize,
}

/// Counts one thread as busy while it lives.
pub(crate) struct Seat<'a>(&'a Threads);

impl Threads {
    pub(crate) fn new(limit: usize) -> Threads {
        Threads { limit, busy: AtomicUsize::new(0) }
    }

    /// Seats a thread that works whether or not there is room.
    pub(crate) fn enter(&self) -> Seat<'_> {
        self.busy.fetch_add(1, Relaxed);
        Seat(self)
    }

    fn try_enter(&self) -> Option<Seat<'_>> {
        let take = |busy| (busy < self.limit).then_some(busy + 1);
        self.busy.fetch_update(Relaxed, Relaxed, take).ok().map(|_| Seat(self))
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        self.0.busy.fetch_sub(1, Relaxed);
    }
}

/// Gives each of `units` to a worker, and each result to `accept`, until that breaks.
///
/// `new_worker` makes a worker for each thread. The result is `None` if the units ran out.
pub(crate) fn in_order<U, R: Send, T, W>(
    control: &mut Control<'_>,
    units: impl Iterator<Item = U> + Send,
    new_worker: impl Fn() -> W + Sync,
    mut accept: impl FnMut(R, &mut Control<'_>) -> ControlFlow<T>,
) -> Result<Option<T>, Stop>
where
    W: FnMut(U, Poll<'_>) -> Result<R, Stop>,
{
    let units = Mutex::new(units.fuse().enumerate());
    let next_unit = || units.lock().unwrap_or_else(PoisonError::into_inner).next();
    let (watch, threads, start) = (control.watch, control.threads, Instant::now());
    let is_over = AtomicBool::new(false);
    let (sender, receiver) = mpsc::channel();
    let help = |seat: Seat<'_>, sender: mpsc::Sender<(usize, R)>| -> Result<(), Stop> {
        let mut worker = new_worker();
        let mut poll = || if is_over.load(Relaxed) { Err(Stop::Cancelled) } else { watch.check() };
        while seat.0.busy.load(Relaxed) <= seat.0.limit {
            poll()?;
            let Some((index, unit)) = next_unit() else { break };
            let _ = sender.send((index, worker(unit, &mut poll)?));
        }
        Ok(())
    };
    thread::scope(|scope| {
        let lead = || {
            let (mut worker, mut sender) = (new_worker(), Some(sender));
            let (mut waiting, mut turn) = (BTreeMap::new(), 0);
            loop {
                control.poll()?;
                if let Some((index, unit)) = next_unit() {
                    let mut poll = || {
                        while let (Some(threads), Some(sender)) = (threads, &sender)
                            && start.elapsed() >= ALONE
                            && let Some(seat) = threads.try_enter()
                        {
                            let (sender, help) = (sender.clone(), &help);
                            let helper = move || help(seat, sender);
                            if thread::Builder::new().spawn_scoped(scope, helper).is_err() {
                                break;
                            }
                        }
                        control.poll()
                    };
                    poll()?;
                    waiting.insert(index, worker(unit, &mut poll)?);
                } else {
                    sender = None;
                    match receiver.recv_timeout(WAIT) {
                        Ok((index, result)) => drop(waiting.insert(index, result)),
                        Err(RecvTimeoutError::Timeout) => {}
                        Err(RecvTimeoutError::Disconnected) => return watch.check().map(|()| None),
                    }
                }
                waiting.extend(receiver.try_iter());
                while let Some(result) = waiting.remove(&turn) {
                    turn += 1;
                    if let ControlFlow::Break(value) = accept(result, control) {
                        return Ok(Some(value));
                    }
                }
            }
        };
        let outcome = lead();
        is_over.store(true, Relaxed);
        outcome
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arch::Backend;

    #[test]
    fn results_come_in_order_until_the_break_or_the_end() {
        for (limit, last) in [(1, 500), (3, 500), (3, 40)] {
            let threads = Threads::new(limit);
            let _seat = threads.enter();
            let mut control = Control::new(Backend::Portable, 0);
            control.threads = Some(&threads);
            let worker = |unit: u64, _: Poll<'_>| {
                thread::sleep(Duration::from_micros(unit * 37 % 400));
                Ok(unit)
            };
            let mut seen = Vec::new();
            let ending = in_order(
                &mut control,
                0..100,
                || worker,
                |unit, _| {
                    seen.push(unit);
                    if unit == last { ControlFlow::Break(unit) } else { ControlFlow::Continue(()) }
                },
            );
            assert_eq!(ending, Ok((last < 100).then_some(last)));
            assert_eq!(seen, (0..=last.min(99)).collect::<Vec<_>>());
            assert_eq!(threads.busy.load(Relaxed), 1);
        }
    }
}
