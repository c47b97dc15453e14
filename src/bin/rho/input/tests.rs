//! Seeded properties of the reader. `tests/input.rs` has the examples, through the real binary.
//!
//! To fuzz, set `PROPTEST_CASES` high and `PROPTEST_RNG_SEED` to a new number.

use std::ops::ControlFlow::{self, Continue};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, Zero};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::literal::Marks;
use super::{Reader, Refusal, Sink, expression};

#[derive(Debug, PartialEq)]
enum Event {
    Number(BigUint),
    Refused(Refusal),
    Note(String),
}

impl Sink for Vec<Event> {
    fn word(&mut self, n: u128) -> ControlFlow<()> {
        self.push(Event::Number(n.into()));
        Continue(())
    }

    fn big(&mut self, n: BigUint) -> ControlFlow<()> {
        assert!(n.bits() > 128);
        self.push(Event::Number(n));
        Continue(())
    }

    fn refused(&mut self, refusal: Refusal) -> ControlFlow<()> {
        let message = refusal.to_string();
        assert!(!message.contains(char::is_control), "{message:?}");
        self.push(Event::Refused(refusal));
        Continue(())
    }

    fn note(&mut self, text: String) -> ControlFlow<()> {
        assert!(!text.contains(char::is_control), "{text:?}");
        self.push(Event::Note(text));
        Continue(())
    }
}

/// A reader that has had `bytes` in pieces of `size`, and what it has delivered so far.
fn feed(bytes: &[u8], size: usize, allow_zero_and_one: bool) -> (Reader, Vec<Event>) {
    let (mut reader, mut events) = (Reader::new(allow_zero_and_one), Vec::new());
    reader.begin("f", false);
    for piece in bytes.chunks(size) {
        assert!(reader.feed(piece, &mut events).is_continue());
    }
    (reader, events)
}

fn read(bytes: &[u8], size: usize, allow_zero_and_one: bool) -> Vec<Event> {
    let (mut reader, mut events) = feed(bytes, size, allow_zero_and_one);
    assert!(reader.finish(&mut events).is_continue());
    events
}

fn read_whole(bytes: &[u8]) -> Vec<Event> {
    read(bytes, usize::MAX, true)
}

fn without_notes(mut events: Vec<Event>) -> Vec<Event> {
    events.retain(|event| !matches!(event, Event::Note(_)));
    events
}

/// `text` in UTF-8, UTF-16LE and UTF-16BE.
fn encodings(text: &str) -> [Vec<u8>; 3] {
    let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    [text.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
}

/// Numbers of every length, and those around the powers of 2 and 10.
fn number() -> impl Strategy<Value = BigUint> {
    let near_power = |base: u8, exponents| {
        (exponents, 0..3u8).prop_map(move |(e, step)| BigUint::from(base).pow(e) + step - 1u8)
    };
    prop_oneof![
        "[0-9]{1,45}".prop_map(|digits| digits.parse().unwrap()),
        (0..1200u32).prop_map(BigUint::from),
        near_power(2, 126..130u32),
        near_power(10, 0..42u32),
    ]
}

/// Text that is dense in what the reader decides on.
fn messy_text() -> impl Strategy<Value = String> {
    let tokens = "+ - * / ^ ** ! # ( ) \" ' = : _ . e E+ 0x n Title \\ \\\n \\\r\n \u{a0} \u{2009} \
        \u{200b} \u{feff} \u{1a} \u{85} １ × я 𝟙";
    let token = prop_oneof![
        4 => "[0-9]{1,4}",
        3 => "[1-9][0-9]{2}",
        1 => (r"0{0,4}[0-9]{1,5}(\r\n|[\r\n\t ,;])", 2..5usize).prop_map(|(entry, count)| entry.repeat(count)),
        1 => number().prop_map(|n| n.to_string()),
        7 => select(vec![" ", " ", ",", ",", "\n", "\r\n", "\r", "\t", ";"]).prop_map(String::from),
        3 => select(tokens.split(' ').collect::<Vec<_>>()).prop_map(String::from),
    ];
    vec(token, 0..60).prop_map(|tokens| tokens.concat())
}

fn messy_bytes() -> impl Strategy<Value = Vec<u8>> {
    let marks: Vec<&[u8]> = vec![b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf", b"\0", b"\xd8\xd8"];
    let piece = prop_oneof![
        3 => messy_text().prop_map(String::into_bytes),
        1 => (messy_text(), 1..3usize).prop_map(|(text, which)| encodings(&text)[which].clone()),
        1 => select(marks).prop_map(Vec::from),
        1 => vec(any::<u8>(), 0..6),
    ];
    vec(piece, 0..5).prop_map(|pieces| pieces.concat())
}

/// An expression with no more brackets than it needs, and its value if it has one.
#[derive(Clone, Debug)]
struct Formula {
    text: String,
    /// How tightly it binds: 0 for a sum, 1 a product, 2 a power or a negation, 3 an operand.
    level: u8,
    value: Option<BigInt>,
}

impl Formula {
    fn at_level(&self, level: u8) -> String {
        if self.level >= level { self.text.clone() } else { format!("({})", self.text) }
    }

    fn binary(a: Formula, operator: char, blank: &str, b: Formula) -> Formula {
        let level = u8::from("*/".contains(operator));
        let text =
            format!("{}{blank}{operator}{blank}{}", a.at_level(level), b.at_level(level + 1));
        let value = a.value.zip(b.value).and_then(|(a, b)| match operator {
            '+' => Some(a + b),
            '-' => Some(a - b),
            '*' => Some(a * b),
            _ => (!b.is_zero() && a.is_multiple_of(&b)).then(|| a / b),
        });
        Formula { text, level, value }
    }
}

fn formula() -> impl Strategy<Value = Formula> {
    let leaf = |text: String, level: u8, value: BigInt| Formula { text, level, value: Some(value) };
    let is_prime = |&n: &u32| (2..n).all(|d| !n.is_multiple_of(d));
    let leaves = prop_oneof![
        (0..7u8).prop_map(move |n| leaf(n.to_string(), 3, n.into())),
        number().prop_map(move |n| leaf(n.to_string(), 3, n.into())),
        number().prop_map(move |n| leaf(format!("{n:#x}"), 3, n.into())),
        (0..99u8, 0..30u32).prop_map(move |(n, e)| leaf(
            format!("{n}e{e}"),
            3,
            BigInt::from(10).pow(e) * n
        )),
        (0..70u32).prop_map(move |n| leaf(format!("{n}!"), 3, (1..=n).product())),
        (0..200u32).prop_map(move |n| leaf(format!("{n}#"), 3, (2..=n).filter(is_prime).product())),
    ];
    leaves.prop_recursive(4, 16, 2, |inner| {
        let (operator, blank) = (select(vec!['+', '-', '*', '/']), select(vec!["", " "]));
        prop_oneof![
            4 => (inner.clone(), operator, blank, inner.clone())
                .prop_map(|(a, operator, blank, b)| Formula::binary(a, operator, blank, b)),
            1 => (inner.clone(), 0..3u32, 0..3u32).prop_map(|(base, e, f)| Formula {
                text: format!("{}^{e}**{f}", base.at_level(3)),
                level: 2,
                value: base.value.map(|base| base.pow(e.pow(f))),
            }),
            1 => inner.prop_map(|a| Formula {
                text: format!("-{}^1", a.at_level(3)),
                level: 2,
                value: a.value.map(|a| -a),
            }),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1359331),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Single bytes never reach the fast path, so this also holds it to the general one.
    #[test]
    fn cuts_change_nothing(bytes in messy_bytes(), size in 2..40usize, allow in any::<bool>()) {
        let bytewise = read(&bytes, 1, allow);
        prop_assert_eq!(&read(&bytes, usize::MAX, allow), &bytewise);
        prop_assert_eq!(&read(&bytes, size, allow), &bytewise);
    }

    #[test]
    fn encodings_agree(text in messy_text()) {
        let text = format!("# \n{text}");
        let expected = read_whole(text.as_bytes());
        for bytes in [encodings(&text), encodings(&format!("\u{feff}{text}"))].concat() {
            prop_assert_eq!(&read_whole(&bytes), &expected);
        }
    }

    #[test]
    fn marked_files_can_be_joined(files in vec((number(), 0..3usize, "\n?"), 1..6)) {
        let encode = |(n, which, end): &(BigUint, usize, String)| {
            encodings(&format!("\u{feff}{n}{end}"))[*which].clone()
        };
        let bytes: Vec<u8> = files.iter().flat_map(encode).collect();
        let expected: Vec<Event> = files.into_iter().map(|(n, ..)| Event::Number(n)).collect();
        prop_assert_eq!(read_whole(&bytes), expected);
    }

    #[test]
    fn a_line_end_delivers_everything(text in messy_text(), end in "[\r\n]") {
        for bytes in encodings(&format!("7 {text};{end}")) {
            prop_assert_eq!(feed(&bytes, usize::MAX, true).1, read_whole(&bytes));
        }
    }

    #[test]
    fn a_bad_line_never_costs_the_next(text in messy_text(), n in number()) {
        let events = read_whole(format!("{text}\n\n{n}\n").as_bytes());
        prop_assert_eq!(events.last(), Some(&Event::Number(n)));
    }

    #[test]
    fn gnu_input_is_read_as_gnu_reads_it(entries in vec((r"\+?0{0,2}", number(), "[ \t\n]{1,2}"), 0..30)) {
        let text: String = entries.iter().map(|(before, n, after)| format!("{before}{n}{after}")).collect();
        let expected: Vec<Event> = entries.into_iter().map(|(_, n, _)| Event::Number(n)).collect();
        prop_assert_eq!(without_notes(read_whole(text.as_bytes())), expected);
    }

    #[test]
    fn expressions_have_their_exact_value(formula in formula()) {
        prop_assert_eq!(&expression::evaluate(&formula.text, Marks::All).ok(), &formula.value);
        let events = read_whole(formula.text.as_bytes());
        match formula.value.filter(|value| !value.is_negative()) {
            Some(value) => prop_assert_eq!(events, [Event::Number(value.into_parts().1)]),
            None => prop_assert!(matches!(events[..], [Event::Refused(_)])),
        }
    }

    #[test]
    fn an_argument_is_never_dropped(text in messy_text()) {
        let mut events = Vec::new();
        prop_assert!(Reader::new(false).argument(&text, &mut events).is_continue());
        prop_assert!(!without_notes(events).is_empty());
    }
}
