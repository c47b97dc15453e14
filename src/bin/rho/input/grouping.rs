//! Tells whether a comma, a dot or a space between digits could group thousands.

use super::MAX_DIGITS;
use super::characters::NO_BREAK;

/// The length of the largest number with a mark every three digits. A longer run is a list.
pub const MAX_GROUPED_BYTES: usize = MAX_DIGITS + MAX_DIGITS / 3;

/// Whether `text` ends with what could be a number's first group: 1 to 999, with no padding.
pub fn ends_with_lead(text: &str) -> bool {
    let length = text.bytes().rev().take(4).take_while(u8::is_ascii_digit).count();
    let (before, lead) = text.split_at(text.len() - length);
    (1..=3).contains(&length)
        && !lead.starts_with('0')
        && !before.ends_with(|c: char| c.is_alphanumeric() || c == '_' || c == '.')
}

/// Whether `text` starts with exactly three digits.
pub fn starts_with_group(text: &str) -> bool {
    text.bytes().take(4).take_while(u8::is_ascii_digit).count() == 3
}

/// Whether `text` could stand between two marks: `359`, or `500*2` in `1,500*2,000`.
pub fn is_inner_piece(text: &str) -> bool {
    starts_with_group(text) && (text.len() == 3 || ends_with_lead(text))
}

/// Whether the marks between `pieces` could all group thousands.
pub fn groups_thousands(pieces: &[&str]) -> bool {
    match pieces {
        [first, inner @ .., last] => {
            ends_with_lead(first)
                && inner.iter().all(|piece| is_inner_piece(piece))
                && starts_with_group(last)
        }
        _ => false,
    }
}

/// Makes the spaces of `1 359 331` no-break ones, if all spaces between digits are of that kind.
pub fn bind_spaced_groups(text: &str) -> String {
    let mut pieces = Vec::new();
    let mut start = 0;
    for (at, _) in text.match_indices(' ') {
        if text[..at].ends_with(char::is_numeric) && text[at + 1..].starts_with(char::is_numeric) {
            pieces.push(&text[start..at]);
            start = at + 1;
        }
    }
    pieces.push(&text[start..]);
    if groups_thousands(&pieces) { pieces.join(&NO_BREAK.to_string()) } else { text.to_owned() }
}
