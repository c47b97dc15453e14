//! The smallest prime of each odd number below 2^24, in one byte. Each segment is sieved when it is
//! first needed, and all of them take 8 MB.

use std::sync::OnceLock;

use super::trial::{DIVISORS, List, odd_prime};

pub(super) const LIMIT: u32 = 1 << 24;
/// Odd numbers in a segment.
const SEGMENT: usize = 1 << 15;

/// An entry is the prime's index among the odd primes, or one of these.
const PRIME: u8 = u8::MAX;
const LATER: u8 = u8::MAX - 1;

static SEGMENTS: [OnceLock<Box<[u8; SEGMENT]>>; LIMIT as usize / 2 / SEGMENT] =
    [const { OnceLock::new() }; _];

/// Appends the primes of an odd `n` below the limit.
#[inline(always)]
pub(super) fn factor(n: u32, primes: &mut List<'_>) {
    let mut n = u64::from(n);
    loop {
        let (segment, place) = (n as usize / 2 / SEGMENT, n as usize / 2 % SEGMENT);
        let entry = SEGMENTS[segment].get_or_init(|| sieve(segment))[place];
        if entry == PRIME {
            if n > 1 {
                primes.push(n);
            }
            return;
        }
        let mut index = usize::from(entry);
        while entry == LATER && n.wrapping_mul(DIVISORS.inverses[index]) > DIVISORS.limits[index] {
            index += 1;
        }
        primes.push(odd_prime(index));
        n = n.wrapping_mul(DIVISORS.inverses[index]);
    }
}

#[cold]
fn sieve(segment: usize) -> Box<[u8; SEGMENT]> {
    let (start, mut entries) = ((2 * SEGMENT * segment) as u64, Box::new([PRIME; SEGMENT]));
    let count =
        (0..).take_while(|&index| odd_prime(index).pow(2) < start + 2 * SEGMENT as u64).count();
    // Smaller primes come later, and overwrite the larger.
    for index in (0..count).rev() {
        let p = odd_prime(index);
        let first = ((start.div_ceil(p).max(p) | 1) * p - start) / 2;
        for entry in entries.iter_mut().skip(first as usize).step_by(p as usize) {
            *entry = index.min(LATER.into()) as u8;
        }
    }
    entries
}
