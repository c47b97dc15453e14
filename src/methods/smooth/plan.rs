//! All that a pair of bounds decides, worked out once and shared by every curve.

use std::sync::{Arc, Mutex, PoisonError};

use num_integer::Integer;

use super::chain::Chain;
use crate::control::{Poll, Stop};
use crate::integer::Primes;

/// Giant steps to choose from: multiples of 12 with few numbers prime to them.
const STRIDES: [u64; 12] = [36, 60, 120, 180, 240, 420, 840, 1260, 2520, 4620, 9240, 18_480];

/// Plans up to this B1 are kept for later numbers; together they take a few megabytes.
const KEPT_B1: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub(crate) b1: u64,
    pub(crate) b2: u64,
    /// How many chains are compared for each prime. More pays only if the plan is used often.
    pub(crate) chain_tries: u64,
}

pub(crate) struct Plan {
    bounds: Bounds,
    /// Stage 1 doubles this often, and then follows each chain.
    pub(super) doublings: u32,
    pub(super) chains: Vec<Chain>,
    /// D, the giant step.
    pub(super) stride: u64,
    /// The numbers below D / 2 that are prime to D.
    pub(super) babies: Vec<u64>,
    /// For each giant step from 1, a bit for each baby step with which it covers a prime.
    pub(super) pairs: Vec<u64>,
    pub(super) words_per_giant: usize,
    /// The doublings, chains and pairs together.
    pub(super) steps: usize,
}

impl Plan {
    pub(crate) fn shared(bounds: Bounds, poll: Poll<'_>) -> Result<Arc<Plan>, Stop> {
        static KEPT: Mutex<Vec<Arc<Plan>>> = Mutex::new(Vec::new());
        let kept = || KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(plan) = kept().iter().find(|plan| plan.bounds == bounds) {
            return Ok(Arc::clone(plan));
        }
        let plan = Arc::new(Plan::new(bounds, poll)?);
        if bounds.b1 <= KEPT_B1 {
            kept().push(Arc::clone(&plan));
        }
        Ok(plan)
    }

    fn new(bounds: Bounds, poll: Poll<'_>) -> Result<Plan, Stop> {
        let Bounds { b1, b2, chain_tries } = bounds;
        // In products: 1 for each number up to D, and 10 for each giant step.
        let stride =
            STRIDES.into_iter().min_by_key(|d| d + d / 2 + 10 * b2 / d).expect("there are strides");
        let babies: Vec<u64> = (1..stride / 2).filter(|j| j.gcd(&stride) == 1).collect();
        let mut place = vec![0; stride as usize / 2];
        for (index, &j) in babies.iter().enumerate() {
            place[j as usize] = index;
        }
        let (words_per_giant, giants) = (babies.len().div_ceil(64), (b2 / stride).max(2));
        let (mut chains, mut pairs) = (Vec::new(), vec![0_u64; giants as usize * words_per_giant]);
        let mut giant = 1;
        let primes = Primes::default().skip(1).take_while(|&p| p < giants * stride + stride / 2);
        for (count, p) in primes.enumerate() {
            if count % 1024 == 1023 {
                poll()?;
            }
            if p <= b1 {
                chains.extend(std::iter::repeat_n(
                    Chain::search(p, chain_tries),
                    b1.ilog(p) as usize,
                ));
            } else if p > stride / 2 {
                while p > giant * stride + stride / 2 {
                    giant += 1;
                }
                let baby = place[p.abs_diff(giant * stride) as usize];
                pairs[(giant as usize - 1) * words_per_giant + baby / 64] |= 1 << (baby % 64);
            }
        }
        // The orders of our groups have extra twos.
        let doublings = b1.ilog2() + 1;
        let pair_count: usize = pairs.iter().map(|word| word.count_ones() as usize).sum();
        let steps = doublings as usize + chains.len() + pair_count;
        Ok(Plan { bounds, doublings, chains, stride, babies, pairs, words_per_giant, steps })
    }
}
