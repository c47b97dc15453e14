//! `120 = 2^3 * 3 * 5`.

use rho::{Factorization, Power};

use super::text::{Line, Text};

pub fn result(text: &mut Text, result: &Factorization) {
    text.big(&result.number).str(" = ");
    product(text, result).str("\n");
}

/// `2^3 * 3 * [8051]`, as all the formats but `factor` and `json` show it.
pub fn product<'a>(text: &'a mut Text, result: &Factorization) -> &'a mut Text {
    for (index, (part, is_prime)) in parts(result).enumerate() {
        if index > 0 {
            text.str(" * ");
        }
        base(text, part, is_prime);
        exponent(text, part);
    }
    text
}

/// The primes and then the unfinished parts, each with whether it is prime.
pub fn parts(result: &Factorization) -> impl Iterator<Item = (&Power, bool)> {
    let primes = result.primes.iter().map(|part| (part, true));
    primes.chain(result.unfactored.iter().map(|part| (part, false)))
}

/// An unfinished part goes in brackets, so that no script takes it for a prime.
pub fn base(text: &mut Text, part: &Power, is_prime: bool) {
    if is_prime {
        text.big(&part.base);
    } else {
        text.str("[").big(&part.base).str("]");
    }
}

pub fn exponent(text: &mut Text, part: &Power) {
    if part.exponent > 1 {
        text.str("^").word(part.exponent);
    }
}

#[inline]
pub fn word(text: &mut Text, n: u128, primes: &[u128]) {
    text.line(
        #[inline(always)]
        |line| {
            line.word(n);
            let mut separator = " = ";
            for equal in primes.chunk_by(u128::eq) {
                line.str(&separator[..3]);
                word_power(line, equal);
                separator = " * ";
            }
            line.str("\n");
        },
    );
}

/// A run of equal primes as one power.
#[inline(always)]
pub fn word_power(line: &mut Line<'_>, equal: &[u128]) {
    line.word(equal[0]);
    if equal.len() > 1 {
        line.str("^");
        line.word(equal.len() as u128);
    }
}
