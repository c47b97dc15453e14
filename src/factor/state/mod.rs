//! Work that outlives a run. `docs/state.md` describes the files.
//!
//! Each run appends only to files of its own, so runs need no locks, and directories merge by
//! copying. [`record`] is the format, [`files`] reads and writes it, and [`journal`] is what the
//! work on one number sees.

mod files;
mod journal;
mod ledger;
mod record;

use std::path::Path;
use std::sync::Arc;

use super::Error;
use files::Directory;
pub(super) use journal::Journal;

/// One share of the elliptic curves and sieve polynomials of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    k: u32,
    n: u32,
}

impl Shard {
    /// Share `k` of `n`, or `None` unless `k` is from 1 to `n`.
    pub fn new(k: u32, n: u32) -> Option<Shard> {
        (1..=n).contains(&k).then_some(Shard { k, n })
    }
}

/// A directory that keeps the factors, curves and relations of numbers that take long.
///
/// ```no_run
/// let factorizer = rho::Factorizer::new().state(rho::State::open("work")?);
/// # Ok::<(), rho::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct State {
    directory: Arc<Directory>,
    shard: Option<Shard>,
}

impl State {
    /// Opens the directory, and creates it if need be.
    ///
    /// # Errors
    /// [`Error::StateDirectory`] if it cannot be read and written, and [`Error::NewerState`] if a
    /// file in it comes from a later release.
    pub fn open(directory: impl AsRef<Path>) -> Result<State, Error> {
        Ok(State { directory: Arc::new(Directory::open(directory.as_ref())?), shard: None })
    }

    /// Does only this share of long work, and then stops with
    /// [`Stop::ShareDone`](crate::Stop::ShareDone). A run without a shard merges the shares.
    #[must_use]
    pub fn shard(self, shard: Shard) -> State {
        State { shard: Some(shard), ..self }
    }

    /// The shard's index from 0, and the number of shards.
    pub(super) fn share(&self) -> Option<(u32, u32)> {
        self.shard.map(|Shard { k, n }| (k - 1, n))
    }
}
