//! One written number: `120`, `0x78`, `1_359_331`, `120.0`, `1e9`.

use num_bigint::BigInt;

use super::MAX_DIGITS;
use super::arithmetic::Arithmetic;
use super::characters::NO_BREAK;
use super::grouping::groups_thousands;
use super::refusal::Cause;

/// The digits that a double-precision float always holds exactly.
const FLOAT_DIGITS: usize = 15;
/// A person types `2.5e9` or `6.02e23`. A longer mantissa comes from a program.
const TYPED_DIGITS: usize = 3;

/// Which marks may group the digits of a number.
#[derive(Clone, Copy, PartialEq)]
pub enum Marks {
    /// In a file's open text, where commas and spaces separate entries.
    Unambiguous,
    /// In quotes or an argument, where they group too.
    All,
}

impl Marks {
    fn allow(self, c: char) -> bool {
        matches!(c, '_' | '\'' | NO_BREAK) || self == Marks::All && matches!(c, ',' | ' ')
    }
}

/// Takes the number that `rest` starts with. Its first character is a digit.
pub fn take(rest: &mut &str, marks: Marks, arithmetic: &mut Arithmetic) -> Result<BigInt, Cause> {
    let radix = match rest.as_bytes() {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'b' | b'B', ..] => 2,
        _ => return Decimal::take(rest, marks)?.value(arithmetic),
    };
    let written = take_while(rest, |c| c.is_ascii_alphanumeric() || c == '_');
    arithmetic.parse(&written[2..].replace('_', ""), radix)
}

/// A decimal number, in its written parts.
struct Decimal<'a> {
    whole: String,
    fraction: &'a str,
    /// What follows the `e`, with its sign.
    exponent: Option<&'a str>,
}

impl<'a> Decimal<'a> {
    fn take(rest: &mut &'a str, marks: Marks) -> Result<Decimal<'a>, Cause> {
        let start = *rest;
        let mut groups = vec![take_digits(rest)];
        let mark = rest.chars().next().filter(|&c| marks.allow(c));
        if let Some(mark) = mark {
            take_marked(rest, mark, &mut groups);
            if groups.len() > 1 && mark != '_' && !groups_thousands(&groups) {
                return Err(bad_groups(&groups, mark));
            }
        }
        let whole = groups.concat();
        let mut dotted = vec![&whole[..]];
        take_marked(rest, '.', &mut dotted);
        let exponent = take_exponent(rest);
        let could_group = groups.len() == 1 && exponent.is_none() && groups_thousands(&dotted);
        let fraction_length = match dotted[1..] {
            [] => 0,
            ["000"] if could_group => {
                let grouped = (dotted.concat(), "a dot that groups digits");
                return Err(Cause::Ambiguous(grouped, (whole, "a decimal point")));
            }
            [_] if could_group => return Err(Cause::GroupOrFraction(dotted.concat())),
            [fraction] => fraction.len(),
            _ if could_group => return Err(Cause::one_or_several(&dotted.join("."), '.')),
            _ => return Err(Cause::Unexpected('.')),
        };
        let end = start.len() - rest.len() - exponent.map_or(0, |written| written.len() + 1);
        Ok(Decimal { whole, fraction: &start[end - fraction_length..end], exponent })
    }

    fn value(&self, arithmetic: &mut Arithmetic) -> Result<BigInt, Cause> {
        let digits = [&self.whole, self.fraction].concat();
        let digits = digits.trim_start_matches('0');
        if digits.is_empty() {
            return Ok(BigInt::ZERO);
        }
        let written_exponent = self.exponent.unwrap_or("0");
        let overflow = if written_exponent.starts_with('-') { i32::MIN } else { i32::MAX };
        let exponent: i32 = written_exponent.parse().unwrap_or(overflow);
        // The number is `digits` with zeros added or dropped until it has this length.
        let length = digits.len() as i64 + i64::from(exponent) - self.fraction.len() as i64;
        let length = usize::try_from(length).map_err(|_| Cause::Fraction)?;
        let (kept, dropped) = digits.split_at(length.min(digits.len()));
        if dropped.bytes().any(|digit| digit != b'0') {
            return Err(Cause::Fraction);
        }
        if length > MAX_DIGITS {
            return Err(Cause::TooManyDigits);
        }
        let zeros = length - kept.len();
        let is_printed_float = written_exponent.starts_with('+')
            || self.exponent.is_some() && !self.fraction.is_empty() && digits.len() > TYPED_DIGITS;
        if is_printed_float && (zeros > 0 || length > FLOAT_DIGITS) {
            let exact = if zeros > 0 { format!("{kept}e{zeros}") } else { kept.to_owned() };
            return Err(Cause::Rounded(exact));
        }
        let value = arithmetic.parse(kept, 10)?;
        if zeros == 0 {
            return Ok(value);
        }
        let scale = arithmetic.power(10.into(), &zeros.into())?;
        arithmetic.multiply(value, scale)
    }
}

/// The readings of digits whose `mark` does not stand after every third.
fn bad_groups(groups: &[&str], mark: char) -> Cause {
    if mark == ',' && groups.len() == 2 {
        let list = (groups.join(", "), "separate numbers");
        return Cause::Ambiguous((groups.join("."), "a decimal comma"), list);
    }
    Cause::one_or_several(&groups.join(&mark.to_string()), mark)
}

fn take_while<'a>(rest: &mut &'a str, accept: impl Fn(char) -> bool) -> &'a str {
    let (taken, left) = rest.split_at(rest.find(|c| !accept(c)).unwrap_or(rest.len()));
    *rest = left;
    taken
}

fn take_digits<'a>(rest: &mut &'a str) -> &'a str {
    take_while(rest, |c| c.is_ascii_digit())
}

/// Takes each further run of digits that has `mark` before it.
fn take_marked<'a: 'b, 'b>(rest: &mut &'a str, mark: char, runs: &mut Vec<&'b str>) {
    while let Some(after) = rest.strip_prefix(mark).filter(|after| starts_with_digit(after)) {
        *rest = after;
        runs.push(take_digits(rest));
    }
}

fn take_exponent<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let signed = rest.strip_prefix(['e', 'E'])?;
    let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    starts_with_digit(digits).then(|| {
        *rest = digits;
        take_digits(rest);
        &signed[..signed.len() - rest.len()]
    })
}

/// Whether a literal starts here.
pub fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}
