//! The modular power behind three of the tests. Its exponent is read from the modulus, so each
//! lane follows its own.

use crate::control::Stop;
use crate::modular::{Exact, Mask};

/// A power of a shorter modulus takes under a millisecond, and is not polled.
const POLLED_BITS: u64 = 1024;

/// Takes the share of a power that is done. Its error ends the power.
pub(super) type Pace<'a> = &'a mut dyn FnMut(f64) -> Result<(), Stop>;

#[inline(always)]
pub(super) fn keep_pace(bit: u64, bits: u64, pace: Pace<'_>) -> Result<(), Stop> {
    if bits > POLLED_BITS && bit.is_multiple_of(4) {
        pace(1.0 - bit as f64 / bits as f64)?;
    }
    Ok(())
}

/// The highest place, over all lanes, of the lowest bit above bit 0 that equals `value`.
#[inline(always)]
pub(super) fn last_run<R: Exact>(ring: &R, value: bool) -> u64 {
    let (mut searching, mut bit) = (R::ALL, 0);
    while searching != 0 {
        bit += 1;
        searching &= if value { !ring.modulus_bit(bit) } else { ring.modulus_bit(bit) };
    }
    bit
}

/// Raises a base, or 2 without one, to (n - 1) / 2. Also returns the lanes that pass the strong
/// test: with n - 1 = d * 2^s, the power d is 1, or one of d, 2d, ..., (n - 1) / 2 gives -1.
#[inline(always)]
pub(super) fn half_power<R: Exact>(
    ring: &R,
    one: &R::Residue,
    base: Option<&R::Residue>,
    pace: Pace<'_>,
) -> Result<(R::Residue, Mask), Stop> {
    let minus_one = ring.sub(&ring.raw(|_| 0), one);
    let (bits, twos) = (ring.bits(), last_run(ring, true));
    let (mut power, mut strong) = (one.clone(), 0);
    for bit in (1..bits).rev() {
        keep_pace(bit, bits, pace)?;
        let set = ring.modulus_bit(bit);
        power = ring.sqr(&power);
        match base {
            None => power = ring.select(set, &ring.add(&power, &power), &power),
            Some(base) if set != 0 => power = ring.select(set, &ring.mul(&power, base), &power),
            Some(_) => {}
        }
        if bit <= twos {
            // Each set bit may be the last, where the exponent is d, so the verdict starts anew.
            strong = strong & !set | ring.equal(&power, one) & set | ring.equal(&power, &minus_one);
        }
    }
    Ok((power, strong))
}
