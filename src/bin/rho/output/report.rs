//! The format for people: six labelled lines, and more below them when rho was not the whole story.

use rho::{Factorization, PrimalityTest, Split, Stop, Technique, Verdict, Work};

use super::{Text, names, other_methods_split, plain, takes_out_powers};

const DIM: &str = "\x1b[2m";
const GREEN: &str = "\x1b[1;32m";
const YELLOW: &str = "\x1b[1;33m";
const RESET: &str = "\x1b[0m";

pub fn result(text: &mut Text, result: &Factorization, is_first: bool, colour: bool) {
    if !is_first {
        text.str("\n");
    }
    let mut report = Report { text, result, colour };
    report.summary();
    let work = &result.work;
    let went_past_rho = work.pm1_b1 > 0 || work.curves > 0 || work.polynomials > 0;
    if went_past_rho || other_methods_split(result) {
        report.account();
    }
    report.notes();
}

struct Report<'a> {
    text: &'a mut Text,
    result: &'a Factorization,
    colour: bool,
}

impl Report<'_> {
    fn summary(&mut self) {
        let result = self.result;
        let number = self.label("Number:         ").digits(&result.number);
        self.text.str(" (").word(number.len() as u64);
        self.text.str(if number.len() == 1 { " digit)\n" } else { " digits)\n" });
        primality(self.label("Primality:      "), result);
        self.label("Factorization:  ").repeat(number).str(" = ");
        self.paint(if result.is_complete() { GREEN } else { YELLOW });
        plain::product(self.text, result);
        self.paint(RESET).str("\n");
        methods(self.label("Method:         "), result);
        self.text.str("seed ").word(result.seed).str("\n");
        self.label("Iterations:     ").word(result.work.iterations).str("\n");
        self.label("Time:           ").time(result.elapsed).str("\n");
    }

    /// The other methods' work in all, and then what found each divisor.
    fn account(&mut self) {
        let result = self.result;
        let mut others = result.work;
        (others.iterations, others.restarts) = (0, 0);
        if others != Work::default() {
            effort(self.label("Other work:     "), &others, "").str("\n");
        }
        let both_trial = |a: &Split, b: &Split| {
            a.technique == Technique::Trial && b.technique == Technique::Trial
        };
        for run in result.splits.chunk_by(both_trial) {
            let (first, last) = (&run[0], &run[run.len() - 1]);
            let text = self.label("Split:          ");
            let mut work = last.work;
            if run.len() > 1 {
                // There may be thousands, so they share a line.
                text.word(run.len() as u64).str(" divisors from ").big(&first.divisor).str(" to ");
                work.divisions = run.iter().map(|split| split.work.divisions).sum();
            }
            text.big(&last.divisor).str(" by ").str(names::technique(last.technique));
            effort(text, &work, ", after ").str("\n");
        }
    }

    fn notes(&mut self) {
        let result = self.result;
        for remark in &result.remarks {
            self.label("Note:           ").str(remark).str("\n");
        }
        if !result.is_complete() {
            let text = self.label("Unfinished:     ").str(match result.stop {
                Some(Stop::TimedOut) => "time ran out",
                Some(Stop::ShareDone) => "this shard has done its share",
                _ => "interrupted",
            });
            text.str("; a part in brackets is not factored\n");
        }
    }

    #[inline(always)]
    fn label(&mut self, label: &str) -> &mut Text {
        self.paint(DIM).str(label);
        self.paint(RESET)
    }

    #[inline(always)]
    fn paint(&mut self, code: &str) -> &mut Text {
        if self.colour { self.text.str(code) } else { self.text }
    }
}

fn primality(text: &mut Text, result: &Factorization) {
    match result.verdict {
        Verdict::Prime(test) => {
            text.str(if result.number.bits() > 64 { "probable prime (" } else { "prime (" });
            text.str(names::test(test));
            text.str(if test == PrimalityTest::Bpsw {
                ")\n"
            } else {
                ", confirmed by Baillie-PSW)\n"
            })
        }
        Verdict::Composite(test) => text.str("composite (").str(names::test(test)).str(")\n"),
        Verdict::Fooled(test) => text
            .str("composite (")
            .str(names::test(test))
            .str(" was fooled, but not Baillie-PSW)\n"),
        Verdict::HasDivisor => text.str("composite (a divisor turned up before any test)\n"),
        _ => text.str("unknown (the test did not end)\n"),
    };
}

/// Each technique that found a divisor, once, with a comma after it. Taking out powers is part of
/// every method, so it is named only when it did everything.
fn methods(text: &mut Text, result: &Factorization) {
    if result.splits.is_empty() {
        text.str(if result.is_complete() { "none needed, " } else { "no divisor found, " });
    }
    let techniques = || result.splits.iter().map(|split| split.technique);
    let only_powers = techniques().all(takes_out_powers);
    for (index, technique) in techniques().enumerate() {
        let is_new = || !techniques().take(index).any(|earlier| earlier == technique);
        if (only_powers || !takes_out_powers(technique)) && is_new() {
            text.str(names::technique(technique)).str(", ");
        }
    }
}

/// Lists the work done, with `opening` before it if there is any.
fn effort<'a>(text: &'a mut Text, work: &Work, opening: &str) -> &'a mut Text {
    let mut separator = opening;
    let mut item = |text: &mut Text, count: u64, noun: &str| {
        if count > 0 {
            text.str(separator).word(count).str(noun).str(if count == 1 { "" } else { "s" });
            separator = ", ";
        }
    };
    item(text, work.divisions, " division");
    item(text, work.iterations, " iteration");
    item(text, work.restarts, " restart");
    item(text, work.fermat_steps, " Fermat step");
    item(text, work.curves, " curve");
    bounds(text, work.ecm_b1, work.ecm_b2);
    item(text, work.polynomials, " polynomial");
    item(text, work.relations, " relation");
    if work.pm1_b1 > 0 {
        bounds(text.str(separator).str("p-1"), work.pm1_b1, work.pm1_b2);
    }
    text
}

fn bounds(text: &mut Text, b1: u64, b2: u64) {
    if b1 > 0 {
        text.str(" (B1 = ").word(b1);
        if b2 > 0 {
            text.str(", B2 = ").word(b2);
        }
        text.str(")");
    }
}
