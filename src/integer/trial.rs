//! Trial division of a number of any size.

use num_bigint::BigUint;
use num_integer::Integer;

use super::{Primes, remainder};
use crate::control::{Control, Poll, Stop};

/// Limb operations between two polls.
const POLL_INTERVAL: u64 = 1 << 15;

/// Tries the odd primes in order, on one number and then on its cofactors.
pub(crate) struct Divider {
    primes: Primes,
    /// The next prime to try.
    next: u64,
    /// Primes tried so far.
    pub(crate) divisions: u64,
}

impl Divider {
    pub(crate) fn new() -> Divider {
        let mut primes = Primes::default();
        let next = primes.nth(1).expect("the primes never end");
        Divider { primes, next, divisions: 0 }
    }

    /// The next primes of `n`: those of the first group that has any. It is empty if there is
    /// none up to `limit`, nor up to the square root of `n`.
    pub(crate) fn next_primes(
        &mut self,
        n: &BigUint,
        limit: u64,
        control: &mut Control<'_>,
    ) -> Result<Vec<u64>, Stop> {
        let limit = limit.min(u128::try_from(n).map_or(u64::MAX, |n| n.isqrt() as u64));
        let limbs = n.bits().div_ceil(64);
        let (mut group, mut since_poll) = (Vec::new(), 0);
        while self.next <= limit && group.is_empty() {
            // One pass over a long number serves as many primes as fit in a word.
            let mut product = 1_u64;
            while let Some(larger) = product.checked_mul(self.next)
                && self.next <= limit
                && (limbs > 1 || group.is_empty())
            {
                product = larger;
                group.push(std::mem::replace(&mut self.next, self.primes.next_prime()));
            }
            self.divisions += group.len() as u64;
            let rest = remainder(n, product);
            group.retain(|&p| rest.is_multiple_of(p));
            since_poll += limbs;
            if since_poll >= POLL_INTERVAL && group.is_empty() {
                since_poll = 0;
                control.set_done(self.divisions);
                control.poll()?;
            }
        }
        Ok(group)
    }
}

/// Divides `n` by `prime` as often as it goes, and adds that count to `exponent`.
pub(crate) fn remove_prime(
    n: &mut BigUint,
    prime: u64,
    exponent: &mut u32,
    poll: Poll<'_>,
) -> Result<(), Stop> {
    // The highest power in a word goes first, since the exponent may be in the thousands.
    for step in [u64::MAX.ilog(prime), 1] {
        let divisor = BigUint::from(prime.pow(step));
        loop {
            let (quotient, rest) = n.div_rem(&divisor);
            if rest != BigUint::ZERO {
                break;
            }
            *n = quotient;
            *exponent += step;
            if n.bits() > 4096 {
                poll()?;
            }
        }
    }
    Ok(())
}
