//! The settings of a factorization.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::recursion::Run;
use super::{Batch, Error, Factorization, State};
use crate::arch::Backend;
use crate::control::{CancelToken, Control, Event, Threads, Watch};
use crate::methods::rho::Start;
use crate::primality::PrimalityTest;

/// What splits composites. Powers of 2 and perfect powers are taken out first under every method.
///
/// Where a named method cannot apply, rho takes over, and [`Factorization::remarks`] says so.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Brent's rho below 2^64. Above: small primes, rho, Fermat, p-1, ECM and then the sieve.
    #[default]
    Auto,
    /// Pollard's rho with Brent's search.
    Brent,
    /// Pollard's rho with Floyd's search.
    Floyd,
    /// Pollard's rho, comparing each term with all earlier ones.
    Pairs,
    /// Trial division.
    Trial,
    /// Pollard's p-1.
    Pm1,
    /// The elliptic curve method.
    Ecm,
    /// The self-initialising quadratic sieve.
    Siqs,
}

/// Factors `n` by the fastest route, on one thread and with no time limit.
///
/// # Errors
/// [`Error::Zero`] for 0.
pub fn factorize(n: impl Into<BigUint>) -> Result<Factorization, Error> {
    Factorizer::new().fastest_route(true).factor(&n.into())
}

/// Factors numbers under chosen settings. It can be shared between threads.
///
/// ```
/// use std::time::Duration;
///
/// let factorizer = rho::Factorizer::new().seed(7).timeout(Duration::from_secs(60));
/// let result = factorizer.factor(&1_359_331_u32.into())?;
/// assert!(result.is_complete());
/// assert_eq!(result.to_string(), "1151 * 1181");
/// # Ok::<(), rho::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Factorizer {
    pub(super) method: Method,
    pub(super) primality: PrimalityTest,
    pub(super) rounds: u32,
    pub(super) start: Start,
    pub(super) fastest_route: bool,
    pub(super) state: Option<State>,
    seed: u64,
    timeout: Option<Duration>,
    threads: Option<Arc<Threads>>,
    backend: Backend,
    token: Option<CancelToken>,
    trace: bool,
}

impl Default for Factorizer {
    fn default() -> Factorizer {
        Factorizer::new()
    }
}

impl Factorizer {
    /// [`Method::Auto`], 50 rounds of Solovay-Strassen, a random seed, one thread, no time limit.
    pub fn new() -> Factorizer {
        Factorizer {
            method: Method::default(),
            primality: PrimalityTest::default(),
            rounds: 50,
            start: Start::default(),
            fastest_route: false,
            state: None,
            // Short enough to copy from a report.
            seed: RandomState::new().hash_one(()) >> 32,
            timeout: None,
            threads: None,
            backend: Backend::best(),
            token: None,
            trace: false,
        }
    }

    /// Sets what splits composites.
    pub fn method(self, method: Method) -> Factorizer {
        Factorizer { method, ..self }
    }

    /// Sets the primality test. Baillie-PSW confirms every prime whatever this is.
    pub fn primality(self, primality: PrimalityTest) -> Factorizer {
        Factorizer { primality, ..self }
    }

    /// Sets the number of random bases for the two randomised tests.
    pub fn rounds(self, rounds: u32) -> Factorizer {
        Factorizer { rounds, ..self }
    }

    /// Starts the first walk on each composite at `x0`. Restarts draw new values.
    pub fn x0(mut self, x0: impl Into<BigUint>) -> Factorizer {
        self.start.x0 = Some(x0.into());
        self
    }

    /// Uses f(x) = x^2 + `c` in the first walk on each composite.
    pub fn constant(mut self, c: impl Into<BigUint>) -> Factorizer {
        self.start.c = Some(c.into());
        self
    }

    /// Makes the work repeatable, on any number of threads.
    pub fn seed(self, seed: u64) -> Factorizer {
        Factorizer { seed, ..self }
    }

    /// Limits the time for each number. What is left goes to [`Factorization::unfactored`].
    pub fn timeout(self, limit: Duration) -> Factorizer {
        Factorizer { timeout: Some(limit), ..self }
    }

    /// Lets ECM and the sieve use up to this many threads, the caller's included. Calls that run
    /// at the same time, on this factorizer and its later clones, share that number.
    pub fn threads(self, threads: usize) -> Factorizer {
        Factorizer { threads: (threads > 1).then(|| Arc::new(Threads::new(threads))), ..self }
    }

    /// Caps the instruction set. A cap above what the CPU has does no harm.
    pub fn backend(self, backend: Backend) -> Factorizer {
        Factorizer { backend, ..self }
    }

    /// Stops the work, within a fraction of a second, once `token` is cancelled.
    pub fn cancel_token(self, token: CancelToken) -> Factorizer {
        Factorizer { token: Some(token), ..self }
    }

    /// Sends every walk, step, split and prime to the observer. Rho then takes a gcd at each step.
    pub fn trace(self, trace: bool) -> Factorizer {
        Factorizer { trace, ..self }
    }

    /// Says that only the answer matters. Baillie-PSW is then the only primality test, and
    /// [`Method::Auto`] leaves rho as soon as another method is faster.
    pub fn fastest_route(self, fastest_route: bool) -> Factorizer {
        Factorizer { fastest_route, ..self }
    }

    /// Keeps long work in a directory, and resumes from what is there.
    pub fn state(self, state: State) -> Factorizer {
        Factorizer { state: Some(state), ..self }
    }

    /// Factors `n`. A stop is no error: the result then has unfactored parts.
    ///
    /// # Errors
    /// [`Error::Zero`] for 0, and [`Error::NewerState`] if its saved work is from a later release.
    pub fn factor(&self, n: &BigUint) -> Result<Factorization, Error> {
        self.factor_observed(n, &mut |_| {})
    }

    /// Like [`Factorizer::factor`], and tells `observer` what happens, on the calling thread.
    ///
    /// ```
    /// use rho::{Event, Factorizer};
    ///
    /// let mut primes = Vec::new();
    /// Factorizer::new().trace(true).factor_observed(&8051_u32.into(), &mut |event| {
    ///     if let Event::Prime(prime) = event {
    ///         primes.push(prime.to_string());
    ///     }
    /// })?;
    /// assert_eq!(primes, ["83", "97"]);
    /// # Ok::<(), rho::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Factorizer::factor`].
    pub fn factor_observed(
        &self,
        n: &BigUint,
        observer: &mut dyn FnMut(Event<'_>),
    ) -> Result<Factorization, Error> {
        if *n == BigUint::ZERO {
            return Err(Error::Zero);
        }
        let start = Instant::now();
        let _seat = self.threads.as_deref().map(Threads::enter);
        let mut control = Control::new(self.backend, self.seed);
        let deadline = self.timeout.and_then(|limit| start.checked_add(limit));
        control.watch = Watch { token: self.token.as_ref(), deadline };
        control.threads = self.threads.as_deref();
        control.is_tracing = self.trace;
        control.observe(observer, start);
        Run::factor(self, n, control, start)
    }

    /// Factors many numbers below 2^128 at once, on the calling thread, with a different number in
    /// each vector lane. A few thousand at a time give the best speed.
    ///
    /// Only the back end and the token apply. If that is cancelled, `batch` may come out short.
    ///
    /// ```
    /// let mut batch = rho::Batch::default();
    /// rho::Factorizer::new().factor_batch(&[120, 17, 1], &mut batch)?;
    /// assert_eq!(batch.primes(0), [2, 2, 2, 3, 5]);
    /// assert_eq!(batch.iter().map(<[u128]>::len).collect::<Vec<_>>(), [5, 1, 0]);
    /// # Ok::<(), rho::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only [`Error::ProductCheck`]. 0 and 1 have no primes.
    pub fn factor_batch(&self, numbers: &[u128], batch: &mut Batch) -> Result<(), Error> {
        let mut control = Control::new(self.backend, self.seed);
        control.watch.token = self.token.as_ref();
        batch.factor(numbers, &mut control)
    }
}
