//! Why an entry is not read, in words that say how to write what was meant.

use std::fmt;

use super::characters::stray_byte;

/// An entry that is not read, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// `file:line`, the file alone if the whole of it is refused, or nothing for an argument.
    pub place: String,
    /// The entry, shortened and with control characters escaped; nothing for a whole file.
    pub text: String,
    /// What is wrong with it.
    pub cause: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.place.is_empty() {
            write!(f, "{}: ", self.place)?;
        }
        if !self.text.is_empty() || self.place.is_empty() {
            write!(f, "'{}': ", self.text)?;
        }
        f.write_str(&self.cause)
    }
}

/// Every reason to refuse an entry.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Cause {
    #[error("must be greater than 1")]
    TooSmall,
    #[error("is negative; a number must be greater than 1")]
    Negative,
    #[error("not a number")]
    NotANumber,
    #[error("holds no number")]
    NoNumber,
    #[error("not a number, and no number follows it")]
    OnlyTitles,
    #[error("not a number: unexpected '{}'", shown(&.0.to_string()))]
    Unexpected(char),
    #[error("has a stray byte, {0:#04x}; if this is text, save it as UTF-8")]
    StrayByte(u8),
    #[error("not a number in base {0}")]
    BadDigit(u32),
    #[error("not a whole number")]
    Fraction,
    #[error("not a whole number: the division leaves a remainder")]
    Remainder,
    #[error("not a whole number: the exponent is negative")]
    NegativeExponent,
    #[error("division by zero")]
    DivisionByZero,
    #[error("'{0}' needs a number that is not negative")]
    NegativeOperand(char),
    #[error("a number is missing at the end")]
    MissingOperand,
    #[error("an operator is missing between two numbers")]
    MissingOperator,
    #[error("a bracket is not closed")]
    OpenBracket,
    #[error("a quote is not closed")]
    OpenQuote,
    #[error("a '\\' must end its line, and the number must go on in the next")]
    BrokenWrap,
    #[error("ambiguous: write {} for {}, or {} for {}", shown(&.0.0), .0.1, shown(&.1.0), .1.1)]
    Ambiguous(Reading, Reading),
    #[error("ambiguous: write {0} if the dot groups digits; as a decimal it is not a whole number")]
    GroupOrFraction(String),
    #[error(
        "a spreadsheet or another program has rounded it; export all its digits as text, \
         or write {} if it is exact", shown(.0)
    )]
    Rounded(String),
    #[error("too large: more than 100,000 digits")]
    TooManyDigits,
    #[error("too long: over 500,000 characters, and no number may have more than 100,000 digits")]
    TooLong,
    #[error("more than 200 nested brackets")]
    TooDeep,
    #[error("too much arithmetic for one entry; work it out first and give the digits")]
    TooMuchWork,
}

/// How to write one reading of an ambiguous entry, and what it then means.
pub type Reading = (String, &'static str);

impl Cause {
    /// For digits split by a `mark` that may group them or separate them.
    pub fn one_or_several(text: &str, mark: char) -> Cause {
        Cause::Ambiguous(
            (text.replace(mark, ""), "one number"),
            (text.replace(mark, ", "), "separate numbers"),
        )
    }

    /// For a character that cannot stand where it does.
    pub fn unexpected(c: char) -> Cause {
        match c {
            '\\' => Cause::BrokenWrap,
            '\0' => Cause::StrayByte(0),
            _ => stray_byte(c).map_or(Cause::Unexpected(c), Cause::StrayByte),
        }
    }
}

/// `text` made fit for a message: its two ends if it is long, and escaped.
pub fn shown(text: &str) -> String {
    const END_CHARS: usize = 24;
    let starts = || text.char_indices().map(|(at, _)| at);
    match (starts().nth(END_CHARS), starts().nth_back(END_CHARS - 1)) {
        (Some(head), Some(tail)) if starts().nth(2 * END_CHARS + 12).is_some() => {
            format!("{}...{}", escaped(&text[..head]), escaped(&text[tail..]))
        }
        _ => escaped(text),
    }
}

/// `text` with nothing left in it that a terminal would act on or hide.
pub fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for c in text.chars() {
        let control = (c.is_ascii_control() && !c.is_ascii_whitespace()).then_some(c as u8);
        match stray_byte(c).or(control) {
            Some(byte) => safe.push_str(&format!("\\x{byte:02x}")),
            None if c.is_ascii_graphic() => safe.push(c),
            None => safe.extend(c.escape_debug()),
        }
    }
    safe
}
