//! The sieve's parameters by size, as `cargo bench --bench tune` measured them.

use std::ops::RangeInclusive;

use num_bigint::BigUint;

use super::base::{GROUP, choose_multiplier};
use crate::arch::kernels::{BLOCK_BITS, PLACE_BITS};

/// The sizes that the sieve takes, in bits: 16 to 110 digits.
pub(crate) const SIZES: RangeInclusive<u64> = 52..=366;

/// The knobs of one size. Between two rows of the table they are interpolated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tuning {
    /// Primes in the factor base. More make relations commoner, but more are needed.
    pub(crate) primes: f64,
    /// The interval in KiB. A longer one has larger values, but switches polynomials less often.
    pub(crate) interval: f64,
    /// Bits by which a large prime may exceed the factor base.
    pub(crate) large_bits: f64,
    /// Bits by which a product of two large primes may exceed the square of the factor base's
    /// largest; with 0 there is only one. More give more cycles, and more cofactors to split.
    pub(crate) double_bits: f64,
    /// Primes below this are not sieved. They cost the most, and tell the least.
    pub(crate) first_sieved: f64,
    /// Bits by which a place may fall short in the sieve, and still get a second look.
    pub(crate) slack: f64,
}

/// Bits of n, and then the fields of [`Tuning`] in order.
const TABLE: [(f64, [f64; 6]); 17] = [
    (52.0, [32.0, 1.0, 2.0, 0.0, 10.0, 4.0]),
    (66.0, [64.0, 1.0, 3.5, 0.0, 25.0, 4.0]),
    (83.0, [128.0, 2.0, 4.0, 0.0, 25.0, 4.0]),
    (100.0, [224.0, 3.0, 4.0, 0.0, 35.0, 6.0]),
    (116.0, [320.0, 4.0, 4.5, 0.0, 60.0, 13.0]),
    (133.0, [672.0, 10.0, 5.0, 0.0, 150.0, 17.0]),
    (150.0, [1100.0, 12.0, 5.5, 0.0, 225.0, 21.0]),
    (166.0, [2000.0, 16.0, 6.0, 0.0, 280.0, 22.0]),
    (183.0, [3000.0, 16.0, 7.0, 0.0, 350.0, 26.0]),
    (199.0, [4800.0, 16.0, 7.5, 6.0, 400.0, 18.0]),
    (216.0, [7500.0, 32.0, 7.5, 6.5, 500.0, 21.0]),
    (232.0, [12_000.0, 32.0, 7.5, 8.0, 500.0, 21.0]),
    (249.0, [23_000.0, 64.0, 7.5, 8.5, 550.0, 21.0]),
    (266.0, [38_000.0, 96.0, 8.0, 8.5, 600.0, 20.0]),
    (299.0, [76_000.0, 192.0, 8.0, 9.5, 800.0, 20.0]),
    (332.0, [120_000.0, 256.0, 7.5, 10.5, 800.0, 19.0]),
    (366.0, [200_000.0, 384.0, 7.5, 11.0, 800.0, 19.0]),
];

impl Tuning {
    pub(crate) fn for_bits(bits: u64) -> Tuning {
        let above = TABLE.partition_point(|row| row.0 < bits as f64).clamp(1, TABLE.len() - 1);
        let ((low_bits, low), (high_bits, high)) = (TABLE[above - 1], TABLE[above]);
        let share = (bits as f64 - low_bits) / (high_bits - low_bits);
        let mut fields: [f64; 6] = std::array::from_fn(|i| low[i] + share * (high[i] - low[i]));
        fields[0] = low[0] * (high[0] / low[0]).powf(share);
        if low[3] == 0.0 && high[3] > 0.0 {
            // The slack means something else once there are two large primes.
            let nearer = if share < 0.5 { low } else { high };
            (fields[3], fields[5]) = (nearer[3], nearer[5]);
        }
        Tuning::from_fields(fields)
    }

    pub(crate) fn from_fields(
        [primes, interval, large_bits, double_bits, first_sieved, slack]: [f64; 6],
    ) -> Tuning {
        Tuning { primes, interval, large_bits, double_bits, first_sieved, slack }
    }
}

/// What decides the polynomials and the factor base. Saved work carries it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Parameters {
    pub(crate) multiplier: u32,
    /// Odd primes in the factor base.
    pub(crate) primes: u32,
    /// Places sieved for each polynomial.
    pub(crate) interval: u32,
}

impl Parameters {
    pub(crate) fn new(n: &BigUint, tuning: &Tuning) -> Parameters {
        let round =
            |value: f64, unit: u32| ((value / f64::from(unit)).round() as u32).max(1) * unit;
        let places = tuning.interval * 1024.0;
        Parameters {
            multiplier: choose_multiplier(n),
            primes: round(tuning.primes, GROUP as u32),
            interval: round(places, if tuning.interval < 32.0 { 1024 } else { 1 << BLOCK_BITS })
                .min(1 << PLACE_BITS),
        }
    }

    /// Whether the sieve can run with these, which may come from a file.
    pub(crate) fn is_valid(&self) -> bool {
        let unit = if self.interval < 1 << BLOCK_BITS { 1024 } else { 1 << BLOCK_BITS };
        (1..128).contains(&self.multiplier)
            && (1..=1 << 19).contains(&self.primes)
            && self.primes.is_multiple_of(GROUP as u32)
            && (1..=1 << PLACE_BITS).contains(&self.interval)
            && self.interval.is_multiple_of(unit)
    }
}

/// A rough time for the sieve on one thread, in seconds.
pub(crate) fn expected_seconds(bits: u64) -> f64 {
    0.55 * ((bits as f64 - 200.0) / 10.5).exp2()
}
