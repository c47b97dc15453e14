//! Short chains of differential additions that multiply by an odd prime.
//!
//! A chain keeps a pair a > b with its difference, starting from (2, 1). Each step adds the two and
//! drops one of them. Read backwards that is Euclid's algorithm by subtraction on (r, p - r), which
//! is shortest when r is near p / phi: about 1.5 additions a bit, where a ladder takes 2 steps.

use super::Group;
use crate::modular::Ring;

/// 1 / phi, and numbers whose continued fractions have a single 2 among the ones.
const RATIOS: [f64; 4] =
    [0.618_033_988_749_895, 0.723_606_797_749_979, 0.580_178_728_295_464, 0.632_839_806_088_706];

/// The choices of a chain from the lowest bit, under a closing 1. A set bit drops the larger term.
#[derive(Clone, Copy)]
pub(super) struct Chain(u64);

impl Chain {
    /// The shortest of at least `tries` chains for the odd prime `p`, which is below 2^32.
    pub(super) fn search(p: u64, tries: u64) -> Chain {
        let mut best = u64::MAX;
        for attempt in (0..).take_while(|&attempt| attempt < 8 * p) {
            let (ratio, distance) = (RATIOS[attempt as usize % 4], attempt / 4);
            let centre = (p as f64 * ratio + 0.5) as u64;
            let r = if distance % 2 == 0 {
                centre + distance / 2
            } else {
                centre.saturating_sub(distance / 2 + 1)
            };
            if r > p / 2 && r < p {
                let (mut a, mut b, mut choices) = (r, p - r, 1_u64);
                while a > 2 && choices < best >> 1 {
                    let rest = a - b;
                    choices = choices << 1 | u64::from(rest > b);
                    (a, b) = (rest.max(b), rest.min(b));
                }
                if a == 2 {
                    best = best.min(choices);
                }
            }
            if attempt + 1 >= tries && best != u64::MAX {
                break;
            }
        }
        Chain(best)
    }

    #[inline(always)]
    pub(super) fn apply<R: Ring, G: Group<R>>(
        self,
        ring: &R,
        group: &G,
        start: &G::Element,
    ) -> G::Element {
        // The three terms stay in place, and only their roles move.
        let mut terms = [group.double(ring, start), start.clone(), start.clone()];
        let (mut a, mut b, mut difference, mut choices) = (0, 1, 2, self.0);
        loop {
            let sum = group.add(ring, &terms[a], &terms[b], &terms[difference]);
            if choices == 1 {
                return sum;
            }
            terms[difference] = sum;
            (a, b, difference) =
                if choices & 1 == 1 { (difference, b, a) } else { (difference, a, b) };
            choices >>= 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::Primes;

    #[test]
    fn chains_reach_their_primes_in_few_steps() {
        let large = [42_999_991, 1_000_000_007];
        for (p, tries) in
            Primes::default().skip(1).take(3000).chain(large).flat_map(|p| [(p, 1), (p, 32)])
        {
            let Chain(choices) = Chain::search(p, tries);
            let step =
                |(a, b): (u64, u64), bit: u32| (a + b, if choices >> bit & 1 == 1 { b } else { a });
            let (a, b) = (0..choices.ilog2()).fold((2, 1), step);
            assert_eq!(a + b, p);
            assert!(tries == 1 || f64::from(choices.ilog2()) < 1.6 * (p as f64).log2(), "{p}");
        }
    }
}
