//! The fast path: decimal numbers below 2^128 between ASCII separators, eight digits at a time.
//!
//! It delivers a number only when the bytes in hand prove that `split` would deliver the same,
//! and stops in front of anything else. So it changes the speed and never the result.

use std::ops::ControlFlow::{self, Continue};

use super::Sink;
use super::source::{Hint, Source};

/// The one character that stands between the digits of two entries, if it could group them.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Link {
    #[default]
    None,
    Space,
    Comma,
}

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
const POWERS_OF_TEN: [u64; 8] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];
const EIGHT_DIGITS: u64 = 100_000_000;

/// Delivers the plain numbers at the start of `bytes`, and returns the rest.
pub fn take<'a>(
    mut bytes: &'a [u8],
    link: &mut Link,
    source: &mut Source,
    sink: &mut impl Sink,
) -> ControlFlow<(), &'a [u8]> {
    // Locals, so that they stay in registers across the calls of the sink.
    let (mut line, mut link_before) = (source.line, *link);
    let minimum = source.minimum;
    let spaces_may_group = !source.has_given(Hint::SpacedGroups);
    while let Some((number, length)) = leading_number(bytes) {
        if length > 0 && number < minimum {
            break;
        }
        let could_lead =
            |link: Link, next: &[u8]| length <= 3 && link_before != link && may_be_group(next);
        let (before, line_before) = (bytes, line);
        (bytes, link_before) = match &bytes[length..] {
            [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] => {
                line += 1;
                (rest, Link::None)
            }
            [b'\r', rest @ ..] if starts_with_digit(rest) => {
                line += 1;
                (rest, Link::None)
            }
            [b';', rest @ ..] => (rest, Link::None),
            [b' ' | b'\t' | b',', rest @ ..] if length == 0 => (rest, Link::None),
            [b' ', rest @ ..] if starts_with_digit(rest) => {
                if spaces_may_group && could_lead(Link::Space, rest) {
                    break;
                }
                (rest, Link::Space)
            }
            [b',', rest @ ..] if starts_with_digit(rest) && !could_lead(Link::Comma, rest) => {
                (rest, Link::Comma)
            }
            rest @ [b' ' | b'\t' | b',', ..] if ends_entry(rest) => (rest, Link::None),
            _ => break,
        };
        if length > 0 {
            sink.word(number)?;
        }
        let stride = before.len() - bytes.len();
        if (4..=8).contains(&length) && stride > length {
            let count = take_alike(bytes, length, &before[length..stride], sink)?;
            bytes = &bytes[count * stride..];
            line += count as u64 * (line - line_before);
        }
    }
    (source.line, *link) = (line, link_before);
    Continue(bytes)
}

/// Delivers numbers for as long as each has `length` digits (4 to 8), then `separator`, then a
/// digit, and counts them. Neighbours mostly have one length, and with a fixed stride the
/// processor need not finish one number to find the next.
#[inline(always)]
fn take_alike(
    mut bytes: &[u8],
    length: usize,
    separator: &[u8],
    sink: &mut impl Sink,
) -> ControlFlow<(), usize> {
    let stride = length + separator.len();
    let (first, last) = (separator[0], separator[separator.len() - 1]);
    let padding = 64 - 8 * length;
    let mut count = 0;
    while let Some(word) = bytes.first_chunk().filter(|_| bytes.len() > stride) {
        let digits = digit_values(word) << padding;
        let number = merge(digits);
        let is_alike = non_digits(digits) == 0
            && bytes[length] == first
            && bytes[stride - 1] == last
            && bytes[stride].is_ascii_digit();
        if !is_alike || number < 2 {
            break;
        }
        sink.word(number.into())?;
        bytes = &bytes[stride..];
        count += 1;
    }
    Continue(count)
}

fn starts_with_digit(bytes: &[u8]) -> bool {
    bytes.first().is_some_and(u8::is_ascii_digit)
}

fn is_separator(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r' | b',' | b';')
}

/// Whether the blanks or the comma that `bytes` start with surely end the number before them.
fn ends_entry(bytes: &[u8]) -> bool {
    match bytes {
        [b',', rest @ ..] => rest.first().is_some_and(|&next| is_separator(next)),
        _ => {
            let next = bytes.iter().find(|&&byte| byte != b' ' && byte != b'\t');
            next.is_some_and(|&next| next.is_ascii_digit() || is_separator(next))
        }
    }
}

/// False only if `bytes` surely start with more or fewer digits than three.
fn may_be_group(bytes: &[u8]) -> bool {
    match bytes.iter().take(4).take_while(|byte| byte.is_ascii_digit()).count() {
        4 => false,
        3 => true,
        length => !bytes.get(length).is_some_and(|&next| is_separator(next)),
    }
}

/// The value and the count of the digits that `bytes` start with. `None` if they run too close
/// to the end of `bytes`, or pass 2^128.
#[inline(always)]
fn leading_number(bytes: &[u8]) -> Option<(u128, usize)> {
    let (first, count) = leading_digits(bytes.first_chunk()?);
    if count < 8 {
        return Some((first.into(), count));
    }
    let (second, count) = leading_digits(bytes[8..].first_chunk()?);
    if count < 8 {
        return Some(((first * POWERS_OF_TEN[count] + second).into(), 8 + count));
    }
    let mut number = u128::from(first * EIGHT_DIGITS + second);
    let mut length = 16;
    loop {
        let (next, count) = leading_digits(bytes[length..].first_chunk()?);
        let scale = POWERS_OF_TEN.get(count).copied().unwrap_or(EIGHT_DIGITS);
        number = number.checked_mul(scale.into())?.checked_add(next.into())?;
        length += count;
        if count < 8 {
            return Some((number, length));
        }
        // Only padding gets this far without an overflow, and `split` bounds its length.
        if length > 40 {
            return None;
        }
    }
}

/// The value and the count of the digits that eight bytes start with.
#[inline(always)]
fn leading_digits(bytes: &[u8; 8]) -> (u64, usize) {
    let digits = digit_values(bytes);
    let count = non_digits(digits).trailing_zeros() / 8;
    // Shifting the other bytes out pads the number with zeros.
    (merge(digits.unbounded_shl(64 - 8 * count)), count as usize)
}

/// Turns each digit into its value, and each other byte into something above 9.
fn digit_values(bytes: &[u8; 8]) -> u64 {
    u64::from_le_bytes(*bytes) ^ (u64::from(b'0') * EACH_BYTE)
}

/// Sets the top bit of the first byte above 9. Its carry may set those of later bytes.
fn non_digits(digits: u64) -> u64 {
    (digits.wrapping_add(0x76 * EACH_BYTE) | digits) & (0x80 * EACH_BYTE)
}

/// The number that eight digit values spell, the first in the low byte.
fn merge(digits: u64) -> u64 {
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}
