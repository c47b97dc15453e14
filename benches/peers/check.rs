//! Judges a program's output: a line for each number, in order, of primes with the right product.

use anyhow::{Context, Result, bail, ensure};
use num_bigint::BigUint;

use crate::primes::is_prime;

/// How a program writes one answer.
#[derive(Clone, Copy)]
pub enum Format {
    /// `12: 2 2 3`
    Factor,
    /// `12 = 2^2 * 3`
    Plain,
    /// `3 5`, or `15` for a number that it failed to split.
    Split,
}

/// Fails on the first wrong answer. Returns the number of misses, which only `Split` allows.
pub fn check(input: &str, output: &str, format: Format) -> Result<usize> {
    let mut answers = output.lines();
    let mut misses = 0;
    for number in input.lines() {
        let answer = answers.next().with_context(|| format!("no answer for {number}"))?;
        if matches!(format, Format::Split) && answer == number {
            misses += 1;
        } else {
            check_answer(number, answer, format)
                .with_context(|| format!("wrong answer for {number}: {answer:?}"))?;
        }
    }
    if let Some(line) = answers.next() {
        bail!("a line after the last answer: {line:?}");
    }
    Ok(misses)
}

fn check_answer(number: &str, answer: &str, format: Format) -> Result<()> {
    let after = |sign: &str| answer.strip_prefix(number)?.strip_prefix(sign);
    let (factors, separator) = match format {
        Format::Factor => (after(": "), " "),
        Format::Plain => (after(" = "), " * "),
        Format::Split => (Some(answer), " "),
    };
    let mut product = BigUint::from(1_u32);
    for factor in factors.context("it does not start with the number")?.split(separator) {
        let (prime, exponent) = match (format, factor.split_once('^')) {
            (Format::Plain, Some((prime, exponent))) => (parse(prime)?, exponent.parse::<u16>()?),
            _ => (parse(factor)?, 1),
        };
        ensure!(is_prime(&prime), "{prime} is not prime");
        (0..exponent).for_each(|_| product *= &prime);
    }
    ensure!(product == parse(number)?, "the product is {product}");
    Ok(())
}

fn parse(digits: &str) -> Result<BigUint> {
    let number = digits.parse::<u64>().map(BigUint::from).or_else(|_| digits.parse());
    number.with_context(|| format!("{digits:?} is not a number"))
}
