//! Turns the bytes of a file, or an argument, into numbers and refusals.

use std::fmt;
use std::ops::ControlFlow;

use num_bigint::BigUint;

/// Receives what a [`Reader`] finds, in input order. `Break` stops the reading.
pub trait Sink {
    /// A number below 2^128.
    fn word(&mut self, n: u128) -> ControlFlow<()>;
    /// A number of 2^128 or more.
    fn big(&mut self, n: BigUint) -> ControlFlow<()>;
    /// An entry that is not read.
    fn refused(&mut self, refusal: Refusal) -> ControlFlow<()>;
    /// A remark for the user that is no error.
    fn note(&mut self, text: String) -> ControlFlow<()>;
}

/// An entry that is not read, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// The file and the line; empty for an argument.
    pub place: String,
    /// The entry as it was written.
    pub text: String,
    /// What is wrong with it.
    pub cause: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.place.is_empty() {
            write!(f, "{}: ", self.place)?;
        }
        write!(f, "'{}': {}", self.text, self.cause)
    }
}

/// Reads all the inputs of one run.
pub struct Reader {
    allow_zero_and_one: bool,
    name: String,
    entry: Vec<u8>,
}

impl Reader {
    pub fn new(allow_zero_and_one: bool) -> Reader {
        Reader {
            allow_zero_and_one,
            name: String::new(),
            entry: Vec::new(),
        }
    }

    /// Reads one argument or `-n` value.
    pub fn argument(&mut self, text: &str, sink: &mut impl Sink) -> ControlFlow<()> {
        self.begin("", true);
        self.feed(text.as_bytes(), sink)?;
        self.finish(sink)
    }

    /// Starts a file or standard input.
    pub fn begin(&mut self, name: &str, _must_hold_a_number: bool) {
        self.name = name.to_owned();
    }

    /// Reads the next bytes of the input, cut anywhere.
    pub fn feed(&mut self, bytes: &[u8], sink: &mut impl Sink) -> ControlFlow<()> {
        for &byte in bytes {
            if byte.is_ascii_whitespace() {
                self.finish(sink)?;
            } else {
                self.entry.push(byte);
            }
        }
        ControlFlow::Continue(())
    }

    /// Ends the input.
    pub fn finish(&mut self, sink: &mut impl Sink) -> ControlFlow<()> {
        let entry = std::mem::take(&mut self.entry);
        let cause = match BigUint::parse_bytes(&entry, 10) {
            _ if entry.is_empty() => return ControlFlow::Continue(()),
            Some(n) if n.bits() < 2 && !self.allow_zero_and_one => "must be greater than 1",
            Some(n) => {
                return match u128::try_from(&n) {
                    Ok(word) => sink.word(word),
                    Err(_) => sink.big(n),
                };
            }
            None => "not a number",
        };
        sink.refused(Refusal {
            place: self.name.clone(),
            text: entry.escape_ascii().to_string(),
            cause: cause.to_owned(),
        })
    }
}

/// Whether an argument that names no file was meant as a number, even a bad one.
pub fn looks_like_number(text: &str) -> bool {
    !text.contains(char::is_alphabetic)
}
