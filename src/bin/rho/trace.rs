//! Renders the library's events as a table that can be laid beside a hand calculation.

use rho::{BigUint, CycleFinder, Event, Technique, Walk};

use crate::output::{Text, names};

const FIRST_COLUMN: &str = "  iteration";

/// The lines of a trace that are not written yet.
#[derive(Default)]
pub struct Trace {
    pub text: Text,
    /// The widths of the two columns of terms, with the gap before each.
    widths: [usize; 2],
}

impl Trace {
    pub fn begin(&mut self, n: &BigUint, is_first: bool) {
        self.text.str(if is_first { "Factoring " } else { "\nFactoring " }).big(n).str("\n");
    }

    pub fn record(&mut self, event: Event<'_>) {
        let text = &mut self.text;
        match event {
            Event::Walk(walk) => self.heading(walk),
            Event::Step { iteration, left, right, gcd, .. } => {
                let start = text.len();
                text.word(iteration).align_right(start, FIRST_COLUMN.len());
                for (term, width) in [left, right].into_iter().zip(self.widths) {
                    let start = text.len();
                    text.big(term).align_right(start, width);
                }
                text.str("  ").big(gcd).str("\n");
            }
            Event::Restart => {
                text.str("Restart: the gcd is n itself, so the next walk takes new values\n");
            }
            Event::Split { number, divisor, cofactor, technique, .. } => {
                text.str("Split: ").big(number).str(" = ").big(divisor).str(" * ").big(cofactor);
                text.str(", by ").str(names::technique(technique)).str("\n");
            }
            Event::Power { number, base, exponent, .. } => {
                text.str("Power: ")
                    .big(number)
                    .str(" = ")
                    .big(base)
                    .str("^")
                    .word(exponent)
                    .str("\n");
            }
            Event::Prime(prime) => {
                text.str("Prime: ").big(prime).str("\n");
            }
            _ => {}
        }
    }

    fn heading(&mut self, walk: &Walk) {
        let text = &mut self.text;
        let digits = text.str("Walk: n = ").digits(&walk.n).len();
        text.str(", x0 = ").big(&walk.x0).str(", c = ").big(&walk.c);
        text.str(", by ").str(names::technique(Technique::Rho(walk.finder))).str("\n");
        let titles = match walk.finder {
            CycleFinder::Floyd => ["tortoise", "hare"],
            CycleFinder::Brent => ["term", "saved term"],
            _ => ["term", "earlier term"],
        };
        self.widths = titles.map(|title| 2 + title.len().max(digits));
        text.str(FIRST_COLUMN);
        for (title, width) in titles.into_iter().zip(self.widths) {
            let start = text.len();
            text.str(title).align_right(start, width);
        }
        text.str("  gcd\n");
    }
}
