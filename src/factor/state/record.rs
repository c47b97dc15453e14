//! Format version 1: a record is a line of words, of which the last is the CRC-32 of the others.

use std::io::Write;
use std::str::FromStr;

use num_bigint::BigUint;

use crate::methods::siqs::{Parameters, Plain};

const VERSION: u32 = 1;
const MAGIC: &str = "rho-state";

/// A `part` is the input or a divisor of it.
pub(super) enum Record {
    /// The first line of each file.
    Header {
        number: BigUint,
    },
    Divisor(BigUint),
    Pm1 {
        part: BigUint,
        b1: u64,
    },
    Curves {
        part: BigUint,
        b1: u64,
        numbers: Vec<u32>,
    },
    /// The relations and families after it belong to this sieve.
    Sieve {
        part: BigUint,
        parameters: Parameters,
    },
    Relation {
        family: u32,
        plain: Plain,
    },
    /// All relations of this family came before.
    Family(u32),
}

impl Record {
    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let start = out.len();
        // The primes of relations are most of what is written, so they bypass `fmt`.
        let list = |out: &mut Vec<u8>, numbers: &[u32]| {
            for &number in numbers {
                out.push(b' ');
                out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
            }
            Ok(())
        };
        let written = match self {
            Record::Header { number } => write!(out, "{MAGIC} {VERSION} {number}"),
            Record::Divisor(divisor) => write!(out, "divisor {divisor}"),
            Record::Pm1 { part, b1 } => write!(out, "pm1 {part} {b1}"),
            Record::Curves { part, b1, numbers } => {
                write!(out, "curves {part} {b1}").and(list(out, numbers))
            }
            Record::Sieve { part, parameters: Parameters { multiplier, primes, interval } } => {
                write!(out, "sieve {part} {multiplier} {primes} {interval}")
            }
            Record::Relation { family, plain } => {
                write!(out, "relation {family} {}", plain.y).and(list(out, &plain.primes))
            }
            Record::Family(family) => write!(out, "family {family}"),
        };
        let checksum = crc32fast::hash(&out[start..]);
        written.and(writeln!(out, " {checksum:08x}")).expect("a vector takes any write");
    }

    /// Reads what [`checked`] gave.
    pub(super) fn parse(text: &str) -> Option<Record> {
        fn next<'a, T: FromStr>(words: &mut impl Iterator<Item = &'a str>) -> Option<T> {
            words.next()?.parse().ok()
        }
        fn rest<'a>(words: &mut impl Iterator<Item = &'a str>) -> Option<Vec<u32>> {
            words.map(|word| word.parse().ok()).collect()
        }
        let words = &mut text.split_ascii_whitespace();
        let record = match words.next()? {
            MAGIC if next(words) == Some(VERSION) => Record::Header { number: next(words)? },
            "divisor" => Record::Divisor(next(words)?),
            "pm1" => Record::Pm1 { part: next(words)?, b1: next(words)? },
            "curves" => {
                Record::Curves { part: next(words)?, b1: next(words)?, numbers: rest(words)? }
            }
            "sieve" => Record::Sieve {
                part: next(words)?,
                parameters: Some(Parameters {
                    multiplier: next(words)?,
                    primes: next(words)?,
                    interval: next(words)?,
                })
                .filter(Parameters::is_valid)?,
            },
            "relation" => Record::Relation {
                family: next(words)?,
                plain: Plain { y: next(words)?, primes: rest(words)? },
            },
            "family" => Record::Family(next(words)?),
            _ => return None,
        };
        words.next().is_none().then_some(record)
    }
}

/// A line without its checksum, if that is right.
pub(super) fn checked(line: &[u8]) -> Option<&str> {
    let (text, checksum) = str::from_utf8(line).ok()?.trim_end().rsplit_once(' ')?;
    (u32::from_str_radix(checksum, 16) == Ok(crc32fast::hash(text.as_bytes()))).then_some(text)
}

/// Whether a checked line is one of the sieve's many, which are worth skipping unread.
pub(super) fn is_bulk(text: &str) -> bool {
    text.starts_with("relation ") || text.starts_with("family ")
}

/// The version of a file that starts with these bytes, if it is newer than ours. Every version
/// starts with the same two words, whatever becomes of the checksums.
pub(super) fn newer_version(start: &[u8]) -> Option<u32> {
    let text = String::from_utf8_lossy(start);
    let version = text.strip_prefix(MAGIC)?.split_ascii_whitespace().next()?.parse().ok()?;
    (version > VERSION).then_some(version)
}
