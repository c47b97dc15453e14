//! Baillie-PSW on a different number in each lane.

use super::{Tagged, by_width, moduli};
use crate::arch::Backend;
use crate::modular::Exact;
use crate::modular::dispatch::{WordJob, on_words};
use crate::primality::{passes_base_two, passes_lucas, word_parameter};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rigour {
    /// Only the test to base 2, where taking a composite for a prime does no harm.
    BaseTwo,
    Bpsw,
}

/// Empties `numbers`, which are above 3, into `composites` and `prime`.
pub(crate) fn take_primes(
    numbers: &mut Vec<Tagged>,
    rigour: Rigour,
    backend: Backend,
    composites: &mut Vec<Tagged>,
    prime: &mut dyn FnMut(Tagged),
) {
    for (width, numbers) in by_width(numbers) {
        on_words(width, backend, Test { numbers, rigour, composites, prime });
    }
    numbers.clear();
}

struct Test<'a> {
    numbers: &'a [Tagged],
    rigour: Rigour,
    composites: &'a mut Vec<Tagged>,
    prime: &'a mut dyn FnMut(Tagged),
}

impl WordJob for Test<'_> {
    type Output = ();

    fn run<R: Exact>(self, ring_of: impl Fn(&[u128]) -> R) {
        let (mut likely, mut parameters) = (Vec::new(), Vec::new());
        for group in self.numbers.chunks(R::LANES) {
            let passed = passes_base_two(&ring_of(&moduli::<R>(group)));
            for (lane, &number) in group.iter().enumerate() {
                if passed >> lane & 1 == 0 {
                    self.composites.push(number);
                } else if self.rigour == Rigour::BaseTwo {
                    (self.prime)(number);
                } else if let Some(p) = word_parameter(number.n) {
                    likely.push(number);
                    parameters.push(p);
                } else {
                    self.composites.push(number);
                }
            }
        }
        for (group, parameters) in likely.chunks(R::LANES).zip(parameters.chunks(R::LANES)) {
            let passed = passes_lucas(&ring_of(&moduli::<R>(group)), parameters);
            for (lane, &number) in group.iter().enumerate() {
                if passed >> lane & 1 == 1 {
                    (self.prime)(number)
                } else {
                    self.composites.push(number)
                }
            }
        }
    }
}
