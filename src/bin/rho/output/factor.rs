//! `120: 2 2 2 3 5`, byte for byte as GNU `factor` prints it.

use rho::Factorization;

use super::{Text, plain};

pub fn result(text: &mut Text, result: &Factorization, exponents: bool) {
    text.big(&result.number).str(":");
    for (part, is_prime) in plain::parts(result) {
        let start = text.len();
        plain::base(text.str(" "), part, is_prime);
        if exponents {
            plain::exponent(text, part);
        } else {
            let once = start..text.len();
            for _ in 1..part.exponent {
                text.repeat(once.clone());
            }
        }
    }
    text.str("\n");
}

#[inline]
pub fn word(text: &mut Text, n: u128, primes: &[u128]) {
    text.line(
        #[inline(always)]
        |line| {
            line.word(n);
            line.str(":");
            if let Some((&last, others)) = primes.split_last() {
                for &prime in others {
                    line.space_and_small_word(prime);
                }
                line.str(" ");
                line.word(last);
            }
            line.str("\n");
        },
    );
}

#[inline]
pub fn word_with_exponents(text: &mut Text, n: u128, primes: &[u128]) {
    text.line(
        #[inline(always)]
        |line| {
            line.word(n);
            line.str(":");
            for equal in primes.chunk_by(u128::eq) {
                line.str(" ");
                plain::word_power(line, equal);
            }
            line.str("\n");
        },
    );
}
