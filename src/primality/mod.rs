//! Primality tests. The randomised two never call a prime composite, and neither does Baillie-PSW,
//! which has no known exception and none below 2^64.

mod bpsw;
mod power;
mod randomised;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;

use crate::arch::Backend;
use crate::control::{Control, Stop, Unit};
use crate::integer::Divider;
use crate::modular::dispatch::on_scalar;
pub(crate) use bpsw::{passes_base_two, passes_lucas, word_parameter};
use randomised::Randomised;

/// Trial division tries primes up to this, which decides every number below 2^64.
pub(crate) const TRIAL_LIMIT: u64 = 1 << 32;

/// A way to tell primes from composites.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PrimalityTest {
    /// Euler's criterion to random bases. A composite passes a round at most half the time.
    #[default]
    SolovayStrassen,
    /// The strong test to random bases. A composite passes a round at most a quarter of the time.
    MillerRabin,
    /// Baillie-PSW: the strong test to base 2, and the extra strong Lucas test.
    Bpsw,
    /// Division by each prime up to the square root, but none above 2^32.
    Trial,
}

/// Whether `n` is prime, by [Baillie-PSW](baillie_psw).
///
/// ```
/// assert!(rho::is_prime(104_729_u32));
/// assert!(!rho::is_prime(561_u32));
/// ```
pub fn is_prime(n: impl Into<BigUint>) -> bool {
    baillie_psw(&n.into())
}

/// The Baillie-PSW test. It is exact below 2^64, and no composite is known to pass it.
pub fn baillie_psw(n: &BigUint) -> bool {
    unwatched(n, PrimalityTest::Bpsw, 0, 0)
}

/// The Solovay-Strassen test, to `rounds` bases drawn from `seed`.
///
/// `false` is certain. A composite gets `true` with a chance of at most 2^-rounds.
///
/// ```
/// assert!(!rho::solovay_strassen(&1729_u32.into(), 50, 7));
/// ```
pub fn solovay_strassen(n: &BigUint, rounds: u32, seed: u64) -> bool {
    unwatched(n, PrimalityTest::SolovayStrassen, rounds, seed)
}

/// The Miller-Rabin test, to `rounds` bases drawn from `seed`.
///
/// `false` is certain. A composite gets `true` with a chance of at most 4^-rounds.
pub fn miller_rabin(n: &BigUint, rounds: u32, seed: u64) -> bool {
    unwatched(n, PrimalityTest::MillerRabin, rounds, seed)
}

/// Whether `n` is prime, by dividing it by each prime up to its square root.
///
/// That takes seconds near 2^64. A larger number with no prime below 2^32 gets `None`.
pub fn trial_division(n: &BigUint) -> Option<bool> {
    let passed = unwatched(n, PrimalityTest::Trial, 0, 0);
    (!passed || n.bits() <= 64).then_some(passed)
}

fn unwatched(n: &BigUint, test: PrimalityTest, rounds: u32, seed: u64) -> bool {
    passes(n, test, rounds, &mut Control::new(Backend::best(), seed)) == Ok(true)
}

/// Whether `n` passes `test`.
pub(crate) fn passes(
    n: &BigUint,
    test: PrimalityTest,
    rounds: u32,
    control: &mut Control<'_>,
) -> Result<bool, Stop> {
    if n.bits() <= 2 || !n.bit(0) {
        return Ok(n.bits() == 2);
    }
    let (backend, watch) = (control.backend, control.watch);
    match test {
        PrimalityTest::Trial => {
            control.begin(n, None, Unit::Divisions, None);
            Ok(Divider::new().next_primes(n, TRIAL_LIMIT, control)?.is_empty())
        }
        PrimalityTest::Bpsw => on_scalar(n, backend, watch, bpsw::Bpsw { n, control }),
        _ => on_scalar(n, backend, watch, Randomised { n, test, rounds, control }),
    }
}
