//! Reasons to stop early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

/// Why work ended before the number was fully factored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// The time limit passed.
    TimedOut,
    /// The [`CancelToken`] was cancelled.
    Cancelled,
    /// This [`Shard`](crate::Shard) has done its share.
    ShareDone,
}

/// Stops work from another thread or a signal handler. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> CancelToken {
        CancelToken::default()
    }

    /// Asks all work that holds this token to return what it has.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether it was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// Setting the flag cancels the token.
impl From<Arc<AtomicBool>> for CancelToken {
    fn from(flag: Arc<AtomicBool>) -> CancelToken {
        CancelToken(flag)
    }
}

/// The token and the deadline of one number, for any thread to check.
#[derive(Clone, Copy, Default)]
pub(crate) struct Watch<'a> {
    pub(crate) token: Option<&'a CancelToken>,
    pub(crate) deadline: Option<Instant>,
}

impl Watch<'_> {
    pub(crate) fn check(&self) -> Result<(), Stop> {
        if self.token.is_some_and(CancelToken::is_cancelled) {
            Err(Stop::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::TimedOut)
        } else {
            Ok(())
        }
    }
}
