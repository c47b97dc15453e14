//! Picks the narrowest ring for a modulus and a back end, and runs a job on it.

use std::array;

use num_bigint::BigUint;

use super::bundle::Bundle;
use super::double::Double;
use super::dynamic::Dynamic;
use super::fixed::Fixed;
#[cfg(target_arch = "x86_64")]
use super::lanes::Lanes;
use super::word::Word;
use super::{Exact, Ring, Scalar};
use crate::arch::Backend;
#[cfg(target_arch = "x86_64")]
use crate::arch::x86::Ifma;
use crate::control::{Stop, Watch};
use crate::integer::to_limbs;

/// Work on one modulus in one lane.
pub(crate) trait ScalarJob {
    type Output;
    fn run<R: Scalar>(self, ring: &R) -> Result<Self::Output, Stop>;
}

/// Work on one modulus in as many lanes as there are.
pub(crate) trait LaneJob {
    type Output;
    fn run<R: Ring>(self, ring: &R) -> Result<Self::Output, Stop>;
}

/// Work on many moduli below 2^128, one in each lane.
pub(crate) trait WordJob {
    type Output;
    /// `ring_of` takes a modulus for each lane.
    fn run<R: Exact>(self, ring_of: impl Fn(&[u128]) -> R) -> Self::Output;
}

/// Runs `job` modulo the odd number `n`, which is above 1.
pub(crate) fn on_scalar<J: ScalarJob>(
    n: &BigUint,
    backend: Backend,
    watch: Watch<'_>,
    job: J,
) -> Result<J::Output, Stop> {
    match n.bits().div_ceil(64) {
        1 => job.run(&Word::new(to_limbs::<1>(n)[0])),
        2 => job.run(&Double::new(u128::try_from(n).expect("it has two limbs"))),
        3 => job.run(&Fixed::<3>::new(n, backend)),
        4 => job.run(&Fixed::<4>::new(n, backend)),
        5 => job.run(&Fixed::<5>::new(n, backend)),
        6 => job.run(&Fixed::<6>::new(n, backend)),
        7 => job.run(&Fixed::<7>::new(n, backend)),
        8 => job.run(&Fixed::<8>::new(n, backend)),
        _ => {
            let ring = Dynamic::new(n, backend, watch);
            let output = job.run(&ring);
            ring.finish().and(output)
        }
    }
}

/// Runs `job` with the odd number `n` in every lane.
pub(crate) fn on_lanes<J: LaneJob>(
    n: &BigUint,
    backend: Backend,
    watch: Watch<'_>,
    job: J,
) -> Result<J::Output, Stop> {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = Ifma::detect(backend) {
        if n.bits() <= Lanes::<1>::BITS {
            return job.run(&Bundle([Lanes::<1>::repeating(cpu, n); 4]));
        }
        if n.bits() <= Lanes::<2>::BITS {
            return job.run(&Bundle([Lanes::<2>::repeating(cpu, n); 2]));
        }
        macro_rules! widths {
            ($($limbs:literal)+) => {$(
                if n.bits() <= Lanes::<$limbs>::BITS {
                    return job.run(&Lanes::<$limbs>::repeating(cpu, n));
                }
            )+};
        }
        widths!(3 4 5 6 7 8 10 13 16 20 26 32 40);
    }
    on_scalar(n, backend, watch, OneLane(job))
}

struct OneLane<J>(J);

impl<J: LaneJob> ScalarJob for OneLane<J> {
    type Output = J::Output;

    fn run<R: Scalar>(self, ring: &R) -> Result<J::Output, Stop> {
        self.0.run(ring)
    }
}

/// Whether [`on_lanes`] and [`on_words`] have vector lanes on this back end.
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(crate) fn has_lanes(backend: Backend) -> bool {
    #[cfg(target_arch = "x86_64")]
    return Ifma::detect(backend).is_some();
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// The bit lengths at which [`on_words`] changes its ring. Moduli of one call lie between two.
pub(crate) const WORD_WIDTHS: [u32; 4] = [52, 64, 100, 128];

/// Runs `job` on odd moduli above 1, of which the longest has `bits` bits.
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(crate) fn on_words<J: WordJob>(bits: u32, backend: Backend, job: J) -> J::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = Ifma::detect(backend) {
        fn bundle<const L: usize, const K: usize>(
            cpu: Ifma,
            moduli: &[u128],
        ) -> Bundle<Lanes<L>, K> {
            Bundle(array::from_fn(|k| Lanes::of_words(cpu, &moduli[8 * k..])))
        }
        return match bits {
            ..=52 => job.run(|moduli| bundle::<1, 4>(cpu, moduli)),
            53..=100 => job.run(|moduli| bundle::<2, 2>(cpu, moduli)),
            _ => job.run(|moduli| Lanes::<3>::of_words(cpu, moduli)),
        };
    }
    match bits {
        ..=64 => job.run(|moduli| Bundle::<_, 4>(array::from_fn(|k| Word::new(moduli[k] as u64)))),
        _ => job.run(|moduli| Double::new(moduli[0])),
    }
}
