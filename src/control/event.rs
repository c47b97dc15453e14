//! What a factorization tells its observer while it runs.

use std::time::Duration;

use num_bigint::BigUint;

/// How a rho walk looks for two terms that agree modulo a prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CycleFinder {
    /// Each new term meets a saved one, which is replaced after 1, 3, 7, 15, ... iterations.
    Brent,
    /// A tortoise takes one step while a hare takes two.
    Floyd,
    /// Each new term meets all earlier ones.
    Pairs,
}

/// One rho walk: the terms x0, f(x0), f(f(x0)), ... with f(x) = x^2 + c modulo n.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Walk {
    /// The number to split.
    pub n: BigUint,
    /// The first term, below `n`.
    pub x0: BigUint,
    /// The constant of f, below `n`.
    pub c: BigUint,
    /// Which terms are compared.
    pub finder: CycleFinder,
}

/// What found a divisor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Technique {
    /// The number was even.
    PowerOfTwo,
    /// The number was a square, a cube or a higher power.
    PerfectPower,
    /// Trial division.
    Trial,
    /// Pollard's rho.
    Rho(CycleFinder),
    /// Fermat's difference of two squares.
    Fermat,
    /// Pollard's p-1.
    Pm1,
    /// The elliptic curve method.
    Ecm,
    /// The self-initialising quadratic sieve.
    Siqs,
    /// The divisor was in the state directory.
    Saved,
}

/// Effort spent, by method. A field is zero if its method did not run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Passes of rho's main loop, over all walks.
    pub iterations: u64,
    /// Rho walks that ended at gcd = n.
    pub restarts: u64,
    /// Primes tried by trial division.
    pub divisions: u64,
    /// Squares tried by Fermat's method.
    pub fermat_steps: u64,
    /// The highest stage 1 bound of p-1.
    pub pm1_b1: u64,
    /// The highest stage 2 bound of p-1.
    pub pm1_b2: u64,
    /// Elliptic curves tried.
    pub curves: u64,
    /// The highest stage 1 bound of a curve.
    pub ecm_b1: u64,
    /// The highest stage 2 bound of a curve.
    pub ecm_b2: u64,
    /// Polynomials sieved.
    pub polynomials: u64,
    /// Relations that the sieve collected: full ones, and cycles of partial ones.
    pub relations: u64,
}

impl Work {
    /// Adds the counts of `other`, and keeps the higher of each bound.
    pub(crate) fn absorb(&mut self, other: &Work) {
        self.iterations += other.iterations;
        self.restarts += other.restarts;
        self.divisions += other.divisions;
        self.fermat_steps += other.fermat_steps;
        self.pm1_b1 = self.pm1_b1.max(other.pm1_b1);
        self.pm1_b2 = self.pm1_b2.max(other.pm1_b2);
        self.curves += other.curves;
        self.ecm_b1 = self.ecm_b1.max(other.ecm_b1);
        self.ecm_b2 = self.ecm_b2.max(other.ecm_b2);
        self.polynomials += other.polynomials;
        self.relations += other.relations;
    }
}

/// What [`Progress::done`] counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Rho iterations.
    Iterations,
    /// Trial divisions.
    Divisions,
    /// Elliptic curves, at the stage 1 bound given.
    Curves {
        /// The stage 1 bound.
        b1: u64,
    },
    /// The bound that p-1 is working toward.
    Bound,
    /// Relations of the sieve.
    Relations,
    /// Percent of the sieve's linear algebra.
    MatrixPercent,
    /// Rounds of a primality test.
    Rounds,
}

/// A snapshot of long work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Decimal digits of the part in hand.
    pub digits: u64,
    /// The method at work, or `None` during a primality test.
    pub technique: Option<Technique>,
    /// What `done` and `goal` count.
    pub unit: Unit,
    /// Work done so far in this phase.
    pub done: u64,
    /// Where this phase ends, if that is known.
    pub goal: Option<u64>,
    /// An estimate of the time left in this phase.
    pub remaining: Option<Duration>,
}

/// Something that happened. `Progress` and `Note` always come; the rest need
/// [`Factorizer::trace`](crate::Factorizer::trace).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A rho walk begins.
    Walk(&'a Walk),
    /// One iteration of the current walk.
    #[non_exhaustive]
    Step {
        /// Counted from 1 in each walk.
        iteration: u64,
        /// Floyd's tortoise, or else the new term.
        left: &'a BigUint,
        /// Floyd's hare or Brent's saved term. Under pairs, the first earlier term that gives a
        /// gcd above 1, or else the one just before.
        right: &'a BigUint,
        /// The gcd of n and their difference.
        gcd: &'a BigUint,
    },
    /// The walk ended at gcd = n, and another will start with new values.
    Restart,
    /// A part was split in two.
    #[non_exhaustive]
    Split {
        /// The part.
        number: &'a BigUint,
        /// The divisor that was found.
        divisor: &'a BigUint,
        /// `number / divisor`.
        cofactor: &'a BigUint,
        /// What found it.
        technique: Technique,
    },
    /// A part is a perfect power.
    #[non_exhaustive]
    Power {
        /// The part.
        number: &'a BigUint,
        /// Its root.
        base: &'a BigUint,
        /// `number` is `base` to this power.
        exponent: u32,
    },
    /// A part is prime.
    Prime(&'a BigUint),
    /// Sent after about 20 ms of work on a number, and then about ten times a second.
    Progress(&'a Progress),
    /// A sentence for the user: what to expect of a hard number, or trouble with saved state.
    Note(&'a str),
}
