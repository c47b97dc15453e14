//! Exact integer arithmetic that refuses a result that is too large, or too slow to get.
//!
//! Each step is priced before it is done, from the sizes of its operands. The price is a count
//! and not a time, so an entry gets the same answer on every machine.

use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::MAX_DIGITS;
use super::refusal::Cause;

/// The bit length of 10^MAX_DIGITS.
const MAX_BITS: u64 = (MAX_DIGITS as f64 * std::f64::consts::LOG2_10) as u64 + 1;
/// The work that one entry may take, in units of about one word multiplication: under a tenth
/// of a second, which leaves a signal time to act, yet several steps of the largest size.
const WORK_LIMIT: u64 = 45_000_000;
/// The price of any step, for its allocations.
const STEP_WORK: u64 = 200;
/// From here on n! and n# both have too many digits.
const PRODUCT_OPERAND_LIMIT: usize = 240_000;

/// The arithmetic of one entry.
#[derive(Default)]
pub struct Arithmetic {
    work_done: u64,
}

impl Arithmetic {
    /// The value of ASCII `digits`.
    pub fn parse(&mut self, digits: &str, radix: u32) -> Result<BigInt, Cause> {
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            return Err(Cause::BadDigit(radix));
        }
        let digits = digits.trim_start_matches('0');
        if radix == 10 && digits.len() > MAX_DIGITS {
            return Err(Cause::TooManyDigits);
        }
        let length = digits.len() as u64;
        self.charge(if radix == 10 { (length / 19).pow(2) * 3 / 4 } else { length })?;
        // Only the empty string fails to parse, and it was all zeros.
        within_limit(BigInt::parse_bytes(digits.as_bytes(), radix).unwrap_or_default())
    }

    pub fn add(&mut self, a: BigInt, b: BigInt) -> Result<BigInt, Cause> {
        self.charge(a.bits().max(b.bits()) / 32)?;
        within_limit(a + b)
    }

    pub fn multiply(&mut self, a: BigInt, b: BigInt) -> Result<BigInt, Cause> {
        if a.bits() + b.bits() > MAX_BITS + 1 {
            return Err(Cause::TooManyDigits);
        }
        self.charge(product_work(a.bits(), b.bits()))?;
        within_limit(a * b)
    }

    pub fn divide(&mut self, a: BigInt, b: BigInt) -> Result<BigInt, Cause> {
        if b.is_zero() {
            return Err(Cause::DivisionByZero);
        }
        // A word of the quotient costs a hardware division, the price of many multiplications.
        self.charge(a.bits() / 2 + 3 * product_work(a.bits(), b.bits()))?;
        let (quotient, remainder) = a.div_rem(&b);
        if remainder.is_zero() { Ok(quotient) } else { Err(Cause::Remainder) }
    }

    pub fn power(&mut self, base: BigInt, exponent: &BigInt) -> Result<BigInt, Cause> {
        if exponent.is_negative() {
            return Err(if base.is_zero() {
                Cause::DivisionByZero
            } else {
                Cause::NegativeExponent
            });
        }
        self.charge(0)?;
        if base.bits() <= 1 && !exponent.is_zero() {
            return Ok(if exponent.is_odd() { base } else { base.abs() });
        }
        let exponent = exponent.to_u32().ok_or(Cause::TooManyDigits)?;
        if base.bits().saturating_sub(1) * u64::from(exponent) >= MAX_BITS {
            return Err(Cause::TooManyDigits);
        }
        let mut result = BigInt::one();
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            result = self.multiply(result.clone(), result)?;
            if exponent >> bit & 1 == 1 {
                result = self.multiply(result, base.clone())?;
            }
        }
        Ok(result)
    }

    pub fn factorial(&mut self, n: &BigInt) -> Result<BigInt, Cause> {
        let factors: Vec<usize> = (2..=self.product_operand(n, '!')?).collect();
        self.product(&factors)
    }

    /// The product of the primes up to `n`.
    pub fn primorial(&mut self, n: &BigInt) -> Result<BigInt, Cause> {
        let n = self.product_operand(n, '#')?;
        let mut is_composite = vec![false; n + 1];
        let mut primes = Vec::new();
        for candidate in 2..=n {
            if !is_composite[candidate] {
                primes.push(candidate);
                for multiple in (candidate.saturating_mul(candidate)..=n).step_by(candidate) {
                    is_composite[multiple] = true;
                }
            }
        }
        self.product(&primes)
    }

    fn product_operand(&mut self, n: &BigInt, operator: char) -> Result<usize, Cause> {
        if n.is_negative() {
            return Err(Cause::NegativeOperand(operator));
        }
        let n = n.to_usize().filter(|&n| n < PRODUCT_OPERAND_LIMIT).ok_or(Cause::TooManyDigits)?;
        self.charge(20 * n as u64)?;
        Ok(n)
    }

    /// Multiplies halves, so that the large steps are few and balanced.
    fn product(&mut self, factors: &[usize]) -> Result<BigInt, Cause> {
        if factors.len() <= 16 {
            self.charge(20 * factors.len() as u64)?;
            return Ok(factors.iter().product());
        }
        let (low, high) = factors.split_at(factors.len() / 2);
        let (low, high) = (self.product(low)?, self.product(high)?);
        self.multiply(low, high)
    }

    fn charge(&mut self, work: u64) -> Result<(), Cause> {
        self.work_done += work + STEP_WORK;
        if self.work_done <= WORK_LIMIT { Ok(()) } else { Err(Cause::TooMuchWork) }
    }
}

/// The price of a product: schoolbook for a short factor, about its square root beyond.
fn product_work(a_bits: u64, b_bits: u64) -> u64 {
    let (short, long) = (a_bits.min(b_bits) / 64 + 2, a_bits.max(b_bits) / 64 + 2);
    long * short.min(16 * short.isqrt())
}

fn within_limit(n: BigInt) -> Result<BigInt, Cause> {
    static FIRST_TOO_LARGE: LazyLock<BigUint> =
        LazyLock::new(|| BigUint::from(10u8).pow(MAX_DIGITS as u32));
    let fits = n.bits() < MAX_BITS || *n.magnitude() < *FIRST_TOO_LARGE;
    if fits { Ok(n) } else { Err(Cause::TooManyDigits) }
}
