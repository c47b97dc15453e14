//! Integer factorization: Pollard's rho first, then p-1, elliptic curves and the quadratic sieve.
//!
//! [`factorize`] takes the fastest route to the prime powers of one number:
//!
//! ```
//! let result = rho::factorize(360_u32)?;
//! assert_eq!(result.to_string(), "2^3 * 3^2 * 5");
//! assert_eq!(result.primes[0].exponent, 3);
//! # Ok::<(), rho::Error>(())
//! ```
//!
//! A [`Factorizer`] chooses the method, the seed, a time limit and threads, reports [`Event`]s as
//! it works, and has a [batch call](Factorizer::factor_batch) for many numbers below 2^128:
//!
//! ```
//! use rho::{BigUint, Factorizer, Method};
//!
//! let floyd = Factorizer::new().method(Method::Floyd).x0(2_u32).constant(1_u32);
//! let result = floyd.factor(&BigUint::from(8051_u32))?;
//! assert_eq!(result.to_string(), "83 * 97");
//! assert_eq!(result.work.iterations, 3);
//! # Ok::<(), rho::Error>(())
//! ```
//!
//! Every prime in a result has passed Baillie-PSW, which is exact below 2^64, and the product of
//! the factors has been checked. The library never prints and never exits.

mod arch;
mod control;
mod factor;
mod integer;
mod methods;
mod modular;
mod primality;

pub use arch::Backend;
pub use control::{CancelToken, CycleFinder, Event, Progress, Stop, Technique, Unit, Walk, Work};
pub use factor::{
    Batch, Error, Factorization, Factorizer, Method, Power, Shard, Split, State, Verdict, factorize,
};
pub use methods::rho::{RhoDivisor, rho_divisor};
pub use num_bigint::BigUint;
pub use primality::{
    PrimalityTest, baillie_psw, is_prime, miller_rabin, solovay_strassen, trial_division,
};
