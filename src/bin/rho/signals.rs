//! SIGINT and SIGTERM. The first cancels the work, and a second ends the process at once.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering::SeqCst};
use std::time::Instant;

use anyhow::Context;
use rho::CancelToken;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level;

/// `timeout` signals its child and then its whole process group. Two signals this close are one
/// request, and must not cost the partial result.
const ECHO_MILLIS: u64 = 50;

static EXIT_STATUS: AtomicU8 = AtomicU8::new(0);
static FIRST_SIGNAL_MILLIS: AtomicU64 = AtomicU64::new(u64::MAX);

/// Starts to catch the signals, and returns the token that they cancel.
pub fn install() -> anyhow::Result<CancelToken> {
    let cancelled = Arc::new(AtomicBool::new(false));
    let start = Instant::now();
    for signal in [SIGINT, SIGTERM] {
        let cancelled = Arc::clone(&cancelled);
        let handler = move || {
            let now = start.elapsed().as_millis() as u64;
            let first = FIRST_SIGNAL_MILLIS.fetch_min(now, SeqCst);
            if now.saturating_sub(first) > ECHO_MILLIS {
                low_level::exit(128 + signal);
            }
            let _ = EXIT_STATUS.compare_exchange(0, 128 + signal as u8, SeqCst, SeqCst);
            cancelled.store(true, SeqCst);
        };
        // SAFETY: the handler only reads the monotonic clock, uses atomics and calls `_exit`. All
        // of these are async-signal-safe, and none allocates, locks or panics.
        unsafe { low_level::register(signal, handler) }.context("cannot catch signals")?;
    }
    Ok(cancelled.into())
}

/// 130 or 143, once a signal has come.
pub fn exit_status() -> Option<u8> {
    Some(EXIT_STATUS.load(SeqCst)).filter(|&status| status != 0)
}

/// Whether a signal has come.
pub fn received() -> bool {
    exit_status().is_some()
}
