//! Fermat's method: n = a^2 - b^2 with a just above sqrt(n). k steps find two factors that lie
//! within about sqrt(8k) n^(1/4) of each other.

use num_bigint::BigUint;

use crate::control::{Control, Stop};
use crate::integer::{exact_sqrt, remainder};

/// A number that is no square is one modulo all of these about once in 2,000 times.
const MODULI: [u64; 8] = [64, 63, 55, 13, 17, 19, 23, 29];

pub(crate) fn split(
    n: &BigUint,
    steps: u64,
    control: &mut Control<'_>,
) -> Result<Option<BigUint>, Stop> {
    let first = n.sqrt() + 1_u32;
    // For each modulus, a bit for each step modulo it at which a^2 - n is a square.
    let promising = MODULI.map(|m| {
        let squares = (0..m).fold(0_u64, |set, x| set | 1 << (x * x % m));
        let (a, n) = (remainder(&first, m), remainder(n, m));
        (0..m).fold(0_u64, |set, step| {
            set | (squares >> (((a + step).pow(2) + m - n) % m) & 1) << step
        })
    });
    for step in 0..steps {
        control.work.fermat_steps += 1;
        if MODULI.iter().zip(promising).all(|(m, set)| set >> (step % m) & 1 == 1) {
            control.poll()?;
            let a = &first + step;
            if let Some(b) = exact_sqrt(&(&a * &a - n)) {
                return Ok(Some(a - b).filter(|divisor| divisor.bits() > 1));
            }
        }
    }
    Ok(None)
}
