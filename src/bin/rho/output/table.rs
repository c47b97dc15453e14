//! A Markdown table. Its rows stream, so the cells are not padded to a common width.

use rho::Factorization;

use super::{Text, plain};

pub const HEADER: &str = "\
| Digits | Number | Factorization | Iterations | Time |
|---:|---:|:---|---:|---:|
";

pub fn result(text: &mut Text, result: &Factorization) {
    let number = result.number.to_str_radix(10);
    text.str("| ").word(number.len() as u64).str(" | ").str(&number).str(" | ");
    plain::product(text, result).str(" | ").word(result.work.iterations);
    text.str(" | ").time(result.elapsed).str(" |\n");
}
