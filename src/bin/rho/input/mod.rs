//! Turns the bytes of a file, or an argument, into numbers and refusals.
//!
//! Bytes become characters (`decode`, `characters`), characters become entries (`split`), and
//! an entry becomes a number (`entry`, `expression`, `literal`, `arithmetic`) or a `refusal`,
//! which `source` hands to the sink. Plain digits skip all of that (`plain`).
//!
//! The caller pushes bytes, cut anywhere: the cuts never change the result. An entry is
//! delivered no later than its line end, and no stage holds more than one entry.

mod arithmetic;
mod characters;
mod decode;
mod entry;
mod expression;
mod grouping;
mod literal;
mod plain;
mod refusal;
mod source;
mod split;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use num_bigint::BigUint;

use decode::Decoder;
pub use entry::looks_like_number;
pub use refusal::Refusal;
use source::{Origin, Source};
use split::Splitter;

/// The most decimal digits of a number, or of any step of an expression.
const MAX_DIGITS: usize = 100_000;
/// The most bytes of one entry: room for the largest number written in binary.
const MAX_ENTRY_BYTES: usize = 500_000;
/// The most brackets open at once.
const MAX_NESTING: usize = 200;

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

/// Reads all the inputs of one run. After a `Break`, the rest of that input is lost.
pub struct Reader {
    decoder: Decoder,
    splitter: Splitter,
    source: Source,
}

impl Reader {
    /// Numbers below 2 are refused unless `allow_zero_and_one` is set.
    pub fn new(allow_zero_and_one: bool) -> Reader {
        Reader {
            decoder: Decoder::default(),
            splitter: Splitter::default(),
            source: Source::new(allow_zero_and_one),
        }
    }

    /// Reads one argument or `-n` value.
    pub fn argument(&mut self, text: &str, sink: &mut impl Sink) -> ControlFlow<()> {
        self.start(Origin::Argument, text);
        let folded: String = text.chars().filter_map(characters::fold).collect();
        for c in grouping::bind_spaced_groups(&folded).chars() {
            self.splitter.push(c, &mut self.source, sink)?;
        }
        self.finish(sink)
    }

    /// Starts a file or standard input, which messages call `name`.
    pub fn begin(&mut self, name: &str, must_hold_a_number: bool) {
        self.start(Origin::File { must_hold_a_number }, name);
    }

    /// Reads the next bytes of the input.
    pub fn feed(&mut self, mut bytes: &[u8], sink: &mut impl Sink) -> ControlFlow<()> {
        loop {
            if self.decoder.passes_ascii() {
                bytes = self.splitter.take_plain(bytes, &mut self.source, sink)?;
            }
            let Some((&byte, rest)) = bytes.split_first() else {
                return ControlFlow::Continue(());
            };
            bytes = rest;
            if byte.is_ascii() && self.decoder.passes_ascii() {
                self.splitter.push(byte.into(), &mut self.source, sink)?;
            } else {
                self.decoder.push(byte);
                self.split_decoded(sink)?;
            }
        }
    }

    /// Ends the input, and delivers a last entry that has no line end.
    pub fn finish(&mut self, sink: &mut impl Sink) -> ControlFlow<()> {
        self.decoder.close();
        self.split_decoded(sink)?;
        self.splitter.end_line(&mut self.source, sink)?;
        self.source.finish(sink)
    }

    fn start(&mut self, origin: Origin, name: &str) {
        self.decoder = Decoder::default();
        self.splitter = Splitter::default();
        self.source.begin(origin, name);
    }

    fn split_decoded(&mut self, sink: &mut impl Sink) -> ControlFlow<()> {
        while let Some(c) = self.decoder.pop() {
            self.splitter.push(c, &mut self.source, sink)?;
        }
        ControlFlow::Continue(())
    }
}
