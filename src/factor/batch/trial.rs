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

/// No number has more primes.
const ROOM: usize = 128;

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

/// The primes of one number as they are written, with their product.
pub(super) struct List<'a> {
    room: &'a mut [u128; ROOM],
    length: usize,
    product: u128,
}

impl<'a> List<'a> {
    #[inline(always)]
    fn of_twos(room: &'a mut [u128; ROOM], twos: usize) -> List<'a> {
        // A fixed count serves most numbers without a branch that mispredicts.
        room[..4].fill(2);
        if twos > 4 {
            room[..twos].fill(2);
        }
        List { room, length: twos, product: 1 << twos }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, prime: u64) {
        self.room[self.length % ROOM] = prime.into();
        self.length += 1;
        self.product = self.product.wrapping_mul(prime.into());
    }
}

/// Gives each number its span and its small primes, and lists the parts that need more work.
pub(super) struct Strip<'a> {
    pub(super) batch: &'a mut Batch,
    pub(super) numbers: &'a [u128],
    pub(super) parts: &'a mut Vec<Tagged>,
}

impl KernelJob for Strip<'_> {
    /// The numbers whose primes do not yet multiply to them.
    type Output = Vec<usize>;

    fn run(self, kernels: impl Kernels) -> Vec<usize> {
        let Strip { batch: Batch { primes, spans, small_numbers }, numbers, parts } = self;
        let mut unfinished = Vec::new();
        kernels.enable(
            #[inline(always)]
            || {
                let mut start = spans.last().map_or(0, |span| span.end);
                for (tag, &n) in (0..).zip(numbers) {
                    if primes.len() < start + ROOM {
                        primes.resize(2 * start + ROOM, 0);
                    }
                    let (n, room) = (n.max(1), &mut primes[start..].as_chunks_mut().0[0]);
                    let mut list = List::of_twos(room, n.trailing_zeros() as usize);
                    let (mut rest, mut to_come) = (n >> list.length, 0);
                    let is_small = rest < table::LIMIT.into();
                    *small_numbers += u64::from(is_small);
                    if is_small && *small_numbers > TABLE_PRICE {
                        table::factor(rest as u32, &mut list);
                    } else {
                        let tried = strip_double(&mut rest, &mut list);
                        if let Ok(word) = u64::try_from(rest) {
                            rest = strip_word(kernels, word, tried / GROUP, &mut list).into();
                        }
                        if rest >= FIRST_UNTRIED.pow(2).into() {
                            to_come = (rest.ilog2() / FIRST_UNTRIED.ilog2()) as usize;
                            parts.push(Tagged { n: rest, tag, waves: 0 });
                        } else if rest > 1 {
                            list.push(rest as u64);
                        }
                    }
                    if list.product != n {
                        unfinished.push(tag as usize);
                    }
                    spans.push(start..start + list.length);
                    start += list.length + to_come;
                }
            },
        );
        unfinished
    }
}

/// Takes out primes while `n` has two words, and returns how many it is done with.
#[inline(always)]
fn strip_double(n: &mut u128, primes: &mut List<'_>) -> usize {
    let mut index = 0;
    while *n >> 64 != 0 && index < TRIED {
        let (p, inverse) = (odd_prime(index), DIVISORS.inverses[index]);
        let low = (*n as u64).wrapping_mul(inverse);
        let (rest, borrow) = ((*n >> 64) as u64).overflowing_sub(low.carrying_mul(p, 0).1);
        let high = rest.wrapping_mul(inverse);
        if high <= DIVISORS.limits[index] && !borrow {
            *n = u128::from(high) << 64 | u128::from(low);
            primes.push(p);
        } else {
            index += 1;
        }
    }
    index
}

/// Takes out primes from this group on, up to the root of what is left, and returns that.
#[inline(always)]
fn strip_word(kernels: impl Kernels, mut n: u64, first_group: usize, primes: &mut List<'_>) -> u64 {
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
                primes.push(odd_prime(group * GROUP + lane));
            }
        }
    }
    n
}
