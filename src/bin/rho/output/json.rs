//! One JSON object a line. Integers that can pass 2^53 are strings.

use rho::{Factorization, Power, Work};

use super::{Text, names, other_methods_split};

pub fn result(text: &mut Text, result: &Factorization, method: &str) {
    text.str(r#"{"number":""#).big(&result.number).str(r#"","is_prime":"#);
    text.str(match result.verdict.is_prime() {
        Some(true) => "true",
        Some(false) => "false",
        None => "null",
    });
    text.str(r#","complete":"#).str(if result.is_complete() { "true" } else { "false" });
    powers(text.str(r#","factors":["#), r#"{"prime":""#, &result.primes);
    powers(text.str(r#"],"unfactored":["#), r#"{"value":""#, &result.unfactored);
    text.str(r#"],"method":""#).str(method).str(r#"","seed":""#).word(result.seed);
    text.str(r#"","iterations":"#).word(result.work.iterations);
    text.str(r#","seconds":"#).seconds(result.elapsed).str(r#","work":{"#);
    let others_worked = other_counters(&result.work).iter().any(|&(_, count)| count > 0);
    if result.number.bits() > 64 || others_worked || other_methods_split(result) {
        account(text, result);
    }
    text.str("}}\n");
}

pub fn refusal(text: &mut Text, input: &str, error: &str) {
    string(text.str(r#"{"input":"#), input);
    string(text.str(r#","error":"#), error);
    text.str("}\n");
}

#[inline(always)]
fn powers(text: &mut Text, opening: &str, powers: &[Power]) {
    for (index, power) in powers.iter().enumerate() {
        if index > 0 {
            text.str(",");
        }
        text.str(opening).big(&power.base).str(r#"","exponent":"#).word(power.exponent).str("}");
    }
}

/// The members of `work`: the totals, and then each split with its own.
fn account(text: &mut Text, result: &Factorization) {
    counters(text, &result.work);
    text.str(r#""splits":["#);
    for (index, split) in result.splits.iter().enumerate() {
        text.str(if index > 0 { ",{" } else { "{" });
        text.str(r#""divisor":""#).big(&split.divisor).str(r#"","#);
        counter(text, "iterations", split.work.iterations);
        counters(text, &split.work);
        text.str(r#""method":""#).str(names::technique_key(split.technique)).str(r#""}"#);
    }
    text.str("]");
}

fn counters(text: &mut Text, work: &Work) {
    counter(text, "restarts", work.restarts);
    for (key, count) in other_counters(work) {
        counter(text, key, count);
    }
}

/// Writes `"key":count,` unless the count is zero.
fn counter(text: &mut Text, key: &str, count: u64) {
    if count > 0 {
        text.str("\"").str(key).str("\":").word(count).str(",");
    }
}

/// The work of every method but rho.
fn other_counters(work: &Work) -> [(&'static str, u64); 9] {
    [
        ("divisions", work.divisions),
        ("fermat_steps", work.fermat_steps),
        ("pm1_b1", work.pm1_b1),
        ("pm1_b2", work.pm1_b2),
        ("curves", work.curves),
        ("ecm_b1", work.ecm_b1),
        ("ecm_b2", work.ecm_b2),
        ("polynomials", work.polynomials),
        ("relations", work.relations),
    ]
}

fn string(text: &mut Text, value: &str) {
    text.str("\"");
    for c in value.chars() {
        match c {
            '"' => text.str("\\\""),
            '\\' => text.str("\\\\"),
            _ if c.is_control() => text.str(&format!("\\u{:04x}", u32::from(c))),
            _ => text.str(c.encode_utf8(&mut [0; 4])),
        };
    }
    text.str("\"");
}
