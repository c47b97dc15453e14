//! The primes in order: a table made at compile time, and then a segmented sieve.

/// [`SMALL_PRIMES`] has every prime below this.
const SMALL_BOUND: u64 = 1 << 13;

pub(crate) static SMALL_PRIMES: [u16; 1028] = {
    let (mut primes, mut count) = ([0; 1028], 0);
    let mut is_composite = [false; SMALL_BOUND as usize];
    let mut n = 2;
    while n < is_composite.len() {
        if !is_composite[n] {
            primes[count] = n as u16;
            count += 1;
            let mut multiple = n * n;
            while multiple < is_composite.len() {
                is_composite[multiple] = true;
                multiple += n;
            }
        }
        n += 1;
    }
    assert!(count == primes.len());
    primes
};

/// Odd numbers in the longest segment, which fills the level 1 cache.
const SEGMENT: u64 = 1 << 15;

/// An endless iterator over the primes from 2.
#[derive(Default)]
pub(crate) struct Primes {
    /// How many primes of the table, and then of `found`, were given out.
    taken: usize,
    /// The primes of the last segment.
    found: Vec<u64>,
    /// Where the last segment ended; 0 while the table lasts.
    end: u64,
    /// Each sieving prime, with the place of its next odd multiple in the next segment.
    sieving: Vec<(u32, u32)>,
    /// The source of the sieving primes.
    smaller: Option<Box<Primes>>,
}

impl Primes {
    #[cold]
    fn sieve_segment(&mut self) {
        let start = self.end.max(SMALL_BOUND);
        let length = SEGMENT.min(start / 2);
        self.end = start + 2 * length;
        let smaller =
            self.smaller.get_or_insert_with(|| Box::new(Primes { taken: 1, ..Primes::default() }));
        while self.sieving.last().is_none_or(|&(p, _)| u64::from(p).pow(2) < self.end) {
            let p = smaller.next_prime();
            let odd_multiple = (start.div_ceil(p).max(p) | 1) * p;
            self.sieving.push((p as u32, ((odd_multiple - start) / 2) as u32));
        }
        let mut is_prime = vec![true; length as usize];
        for (p, next) in &mut self.sieving {
            let mut place = *next as usize;
            while let Some(flag) = is_prime.get_mut(place) {
                *flag = false;
                place += *p as usize;
            }
            *next = (place - is_prime.len()) as u32;
        }
        // Writing every candidate and counting only the primes avoids a branch that mispredicts.
        self.found.resize(is_prime.len() / 2, 0);
        let mut count = 0;
        for (place, &flag) in is_prime.iter().enumerate() {
            self.found[count] = start + 2 * place as u64 + 1;
            count += usize::from(flag);
        }
        self.found.truncate(count);
        self.taken = 0;
    }

    #[inline]
    pub(crate) fn next_prime(&mut self) -> u64 {
        loop {
            let prime = match self.end {
                0 => SMALL_PRIMES.get(self.taken).map(|&p| p.into()),
                _ => self.found.get(self.taken).copied(),
            };
            if let Some(prime) = prime {
                self.taken += 1;
                return prime;
            }
            self.sieve_segment();
        }
    }
}

impl Iterator for Primes {
    type Item = u64;

    #[inline]
    fn next(&mut self) -> Option<u64> {
        Some(self.next_prime())
    }
}
