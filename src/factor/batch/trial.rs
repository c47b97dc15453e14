//! Trial division without dividing: an odd p divides n just if n / p modulo 2^64, which is one
//! product, is at most (2^64 - 1) / p.

use super::{Batch, table};
use crate::arch::kernels::{KernelJob, Kernels};
use crate::integer::{SMALL_PRIMES, word_inverse};
use crate::methods::words::Tagged;

const GROUP: usize = 32;
const TRIED: usize = 32 * GROUP;
/// What is left has no prime below this.
pub(super) const FIRST_UNTRIED: u64 = SMALL_PRIMES[TRIED + 1] as u64;

/// After this many small numbers, the table has been paid for.
const TABLE_PRICE: u64 = 20_000;

#[repr(align(64))]
pub(super) struct Divisors {
    pub(super) inverses: [u64; TRIED],
    pub(super) limits: [u64; TRIED],
}

/// For the odd primes in order.
pub(super) static DIVISORS: Divisors = {
    let (mut divisors, mut index) = (Divisors { inverses: [0; TRIED], limits: [0; TRIED] }, 0);
    while index < TRIED {
        let p = SMALL_PRIMES[index + 1] as u64;
        (divisors.inverses[index], divisors.limits[index]) = (word_inverse(p), u64::MAX / p);
        index += 1;
    }
    divisors
};

pub(super) fn odd_prime(index: usize) -> u64 {
    SMALL_PRIMES[index + 1].into()
}

/// Gives each number its span and its small primes, and lists the parts that need more work.
pub(super) struct Strip<'a> {
    pub(super) batch: &'a mut Batch,
    pub(super) numbers: &'a [u128],
    pub(super) parts: &'a mut Vec<Tagged>,
}

impl KernelJob for Strip<'_> {
    type Output = ();

    fn run(self, kernels: impl Kernels) {
        let Strip { batch: Batch { primes, spans, small_numbers }, numbers, parts } = self;
        kernels.enable(
            #[inline(always)]
            || {
                for (tag, &n) in (0..).zip(numbers) {
                    let (start, n) = (primes.len(), n.max(1));
                    primes.extend(std::iter::repeat_n(2, n.trailing_zeros() as usize));
                    let mut rest = n >> n.trailing_zeros();
                    let is_small = rest < table::LIMIT.into();
                    *small_numbers += u64::from(is_small);
                    if is_small && *small_numbers > TABLE_PRICE {
                        table::factor(rest as u32, primes);
                        spans.push(start..primes.len());
                        continue;
                    }
                    let tried = strip_double(&mut rest, primes);
                    if let Ok(word) = u64::try_from(rest) {
                        rest = strip_word(kernels, word, tried / GROUP, primes).into();
                    }
                    if rest < FIRST_UNTRIED.pow(2).into() {
                        primes.extend((rest > 1).then_some(rest));
                        spans.push(start..primes.len());
                    } else {
                        spans.push(start..primes.len());
                        primes.extend(std::iter::repeat_n(
                            0,
                            (rest.ilog2() / FIRST_UNTRIED.ilog2()) as usize,
                        ));
                        parts.push(Tagged { n: rest, tag, waves: 0 });
                    }
                }
            },
        );
    }
}

/// Takes out primes while `n` has two words, and returns how many it is done with.
#[inline(always)]
fn strip_double(n: &mut u128, primes: &mut Vec<u128>) -> usize {
    let mut index = 0;
    while *n >> 64 != 0 && index < TRIED {
        let (p, inverse) = (odd_prime(index), DIVISORS.inverses[index]);
        let low = (*n as u64).wrapping_mul(inverse);
        let (rest, borrow) = ((*n >> 64) as u64).overflowing_sub(low.carrying_mul(p, 0).1);
        let high = rest.wrapping_mul(inverse);
        if high <= DIVISORS.limits[index] && !borrow {
            *n = u128::from(high) << 64 | u128::from(low);
            primes.push(p.into());
        } else {
            index += 1;
        }
    }
    index
}

/// Takes out primes from this group on, up to the root of what is left, and returns that.
#[inline(always)]
fn strip_word(
    kernels: impl Kernels,
    mut n: u64,
    first_group: usize,
    primes: &mut Vec<u128>,
) -> u64 {
    let groups =
        DIVISORS.inverses.as_chunks::<GROUP>().0.iter().zip(DIVISORS.limits.as_chunks::<GROUP>().0);
    for (group, (inverses, limits)) in groups.enumerate().skip(first_group) {
        if odd_prime(group * GROUP).pow(2) > n {
            break;
        }
        let mut found = kernels.products_within(n, inverses, limits);
        while found != 0 {
            let lane = found.trailing_zeros() as usize;
            found &= found - 1;
            while n.wrapping_mul(inverses[lane]) <= limits[lane] {
                n = n.wrapping_mul(inverses[lane]);
                primes.push(odd_prime(group * GROUP + lane).into());
            }
        }
    }
    n
}
