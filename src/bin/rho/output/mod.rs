//! Renders results as text, with a file for each format.

mod csv;
mod factor;
mod json;
pub mod names;
mod plain;
mod report;
mod table;
mod text;

use clap::ValueEnum;
use rho::{Batch, Factorization, Technique};

pub use text::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Report,
    Plain,
    Factor,
    Json,
    Csv,
    Table,
}

/// A format with its options.
pub struct Style {
    pub format: Format,
    pub exponents: bool,
    pub colour: bool,
    /// The method as it was asked for.
    pub method: String,
}

impl Style {
    /// What goes above the first result.
    pub fn header(&self) -> &'static str {
        match self.format {
            Format::Csv => csv::HEADER,
            Format::Table => table::HEADER,
            _ => "",
        }
    }

    pub fn result(&self, text: &mut Text, result: &Factorization, is_first: bool) {
        match self.format {
            Format::Report => report::result(text, result, is_first, self.colour),
            Format::Plain => plain::result(text, result),
            Format::Factor => factor::result(text, result, self.exponents),
            Format::Json => json::result(text, result, &self.method),
            Format::Csv => csv::result(text, result),
            Format::Table => table::result(text, result),
        }
    }

    /// Renders the numbers that `batch` has primes for. Only `plain` and `factor` take batches.
    pub fn batch(&self, text: &mut Text, numbers: &[u128], batch: &Batch) {
        let results = numbers.iter().copied().zip(batch.iter());
        match (self.format, self.exponents) {
            (Format::Factor, false) => {
                results.for_each(|(n, primes)| factor::word(text, n, primes))
            }
            (Format::Factor, true) => {
                results.for_each(|(n, primes)| factor::word_with_exponents(text, n, primes));
            }
            _ => results.for_each(|(n, primes)| plain::word(text, n, primes)),
        }
    }

    /// Renders 0, which only the `factor` format accepts.
    pub fn zero(&self, text: &mut Text) {
        factor::word(text, 0, &[]);
    }

    pub fn refusal(&self, text: &mut Text, input: &str, error: &str) {
        if self.format == Format::Json {
            json::refusal(text, input, error);
        }
    }
}

/// Whether a technique only takes out powers, as every method does first.
fn takes_out_powers(technique: Technique) -> bool {
    matches!(technique, Technique::PowerOfTwo | Technique::PerfectPower)
}

/// Whether anything but rho and the taking out of powers found a divisor.
fn other_methods_split(result: &Factorization) -> bool {
    let is_other =
        |technique| !matches!(technique, Technique::Rho(_)) && !takes_out_powers(technique);
    result.splits.iter().any(|split| is_other(split.technique))
}
