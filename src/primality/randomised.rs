//! Solovay-Strassen and Miller-Rabin, for odd n above 3.

use num_bigint::BigUint;

use super::PrimalityTest;
use super::power::half_power;
use crate::control::{Control, Purpose, Stop, Unit};
use crate::integer::jacobi;
use crate::modular::Scalar;
use crate::modular::dispatch::ScalarJob;

pub(super) struct Randomised<'a, 'c> {
    pub(super) n: &'a BigUint,
    pub(super) test: PrimalityTest,
    pub(super) rounds: u32,
    pub(super) control: &'a mut Control<'c>,
}

impl ScalarJob for Randomised<'_, '_> {
    type Output = bool;

    fn run<R: Scalar>(self, ring: &R) -> Result<bool, Stop> {
        let Randomised { n, test, rounds, control } = self;
        control.begin(n, None, Unit::Rounds, Some(rounds.into()));
        let mut random = control.random(n, Purpose::Bases);
        let (one, choices) = (ring.one(), n - 3_u32);
        let minus_one = ring.sub(&ring.raw(|_| 0), &one);
        for round in 0..rounds {
            if n.bits() > 128 || round % 256 == 255 {
                control.set_done(round.into());
                control.poll()?;
            }
            let base = random.below(&choices) + 2_u32;
            let mut pace = |share: f64| {
                control.set_fraction((f64::from(round) + share) / f64::from(rounds));
                control.poll()
            };
            let (power, strong) = half_power(ring, &one, Some(&ring.residue(&base)), &mut pace)?;
            let passed = if test == PrimalityTest::MillerRabin {
                strong != 0
            } else {
                // Euler's criterion: modulo a prime, the power is the Jacobi symbol.
                let sign = ring.equal(&power, &one) as i32 - ring.equal(&power, &minus_one) as i32;
                sign != 0 && sign == jacobi(&base, n, &mut || control.poll())?
            };
            if !passed {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
