//! What one entry means: its label and quotes come off, and the rest is an expression.

use num_bigint::BigUint;

use super::characters::{fold, is_blank, is_letter, is_quote, starts_with_word, stray_byte};
use super::expression::evaluate;
use super::literal::Marks;
use super::refusal::Cause;

/// The most characters before the `=` or `:` of a label.
const MAX_LABEL_CHARS: usize = 64;

/// The number that a folded entry stands for.
pub fn value(text: &str, marks: Marks) -> Result<BigUint, Cause> {
    let mut body = without_label(text);
    let mut marks = marks;
    if let Some(quote) = body.chars().next().filter(|&c| is_quote(c)) {
        let (inside, after) = body[1..].rsplit_once(quote).ok_or(Cause::OpenQuote)?;
        if let Some(c) = after.chars().next() {
            return Err(Cause::unexpected(c));
        }
        body = without_label(inside.trim_matches(is_blank));
        marks = Marks::All;
    }
    if let Some(byte) = body.chars().find_map(stray_byte) {
        return Err(Cause::StrayByte(byte));
    }
    if body.starts_with(char::is_alphabetic) {
        return Err(Cause::NotANumber);
    }
    if let Some(cause) = false_difference(body) {
        return Err(cause);
    }
    BigUint::try_from(evaluate(body, marks)?).map_err(|_| Cause::Negative)
}

/// Whether the entry is a quoted cell with nothing but blanks or a comment in it.
pub fn is_empty_cell(text: &str) -> bool {
    let inside = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.is_some_and(|inside| matches!(inside.chars().find(|&c| !is_blank(c)), None | Some('#')))
}

/// Whether a line that starts with this entry starts with a word that is no number's label.
pub fn is_title(text: &str) -> bool {
    let text = without_opening_quote(text);
    let body = without_opening_quote(without_label(text));
    starts_with_word(text) && !body.starts_with(|c: char| c.is_ascii_digit() || "+-(".contains(c))
}

/// Whether an argument that names no file was meant as a number, even a bad one such as `7/2`.
pub fn looks_like_number(text: &str) -> bool {
    let folded: String = text.chars().filter_map(fold).collect();
    let body = without_label(folded.trim());
    let starts_like_path = body.starts_with(|c| is_letter(c) || "/\\~_".contains(c))
        || body.starts_with('.') && !body[1..].starts_with(char::is_numeric);
    let has_named_part = body.split(['.', '/', '\\']).skip(1).any(starts_with_word);
    !starts_like_path && !has_named_part
}

/// `text` without a leading `n =`, `N:`, `n :=` or a formula's bare `=`.
fn without_label(text: &str) -> &str {
    let in_name = |c: char| is_letter(c) || c.is_numeric() || "_-.()[]".contains(c);
    let name = text.chars().take(MAX_LABEL_CHARS).take_while(|&c| in_name(c));
    let (name, rest) = text.split_at(name.map(char::len_utf8).sum());
    let signs: &[&str] = match name {
        "" => &["="],
        _ if starts_with_word(name) => &[":=", "=", ":"],
        _ => &[],
    };
    let rest = rest.strip_prefix(is_blank).unwrap_or(rest);
    let body = signs.iter().find_map(|sign| rest.strip_prefix(sign));
    body.map_or(text, |body| body.trim_start_matches(is_blank))
}

fn without_opening_quote(text: &str) -> &str {
    text.strip_prefix(is_quote).map_or(text, |rest| rest.trim_start_matches(is_blank))
}

/// Catches text that would evaluate as a subtraction but is seldom meant as one.
fn false_difference(body: &str) -> Option<Cause> {
    let fits_date =
        |(byte, shape): (u8, u8)| byte == shape || shape == b'9' && byte.is_ascii_digit();
    if body.len() == 10 && body.bytes().zip("9999-99-99".bytes()).all(fits_date) {
        let difference = (body.replace('-', " - "), "a subtraction");
        return Some(Cause::Ambiguous(difference, (format!("# {body}"), "a date to skip")));
    }
    body.contains("\t-\t").then(|| {
        let cells = (body.replace("\t-\t", "; "), "cells with an empty one between");
        Cause::Ambiguous((body.replace('\t', " "), "a subtraction"), cells)
    })
}
