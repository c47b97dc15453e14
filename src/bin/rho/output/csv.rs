//! Comma-separated values. No field can hold a comma or a quote, so none is quoted.

use rho::Factorization;

use super::{Text, plain};

pub const HEADER: &str = "number,digits,is_prime,complete,factorization,iterations,seconds\n";

pub fn result(text: &mut Text, result: &Factorization) {
    let digits = text.digits(&result.number).len();
    text.str(",").word(digits as u64).str(match result.verdict.is_prime() {
        Some(true) => ",true",
        Some(false) => ",false",
        None => ",",
    });
    text.str(if result.is_complete() { ",true," } else { ",false," });
    plain::product(text, result).str(",").word(result.work.iterations);
    text.str(",").seconds(result.elapsed).str("\n");
}
