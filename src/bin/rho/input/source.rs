//! The input in hand: where we are in it, its titles, and what goes to the sink.

use std::ops::ControlFlow::{self, Continue};

use num_bigint::BigUint;

use super::literal::Marks;
use super::refusal::{Cause, Refusal, escaped, shown};
use super::{MAX_ENTRY_BYTES, Sink, entry};

/// Where the text comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Argument,
    File { must_hold_a_number: bool },
}

/// The notes that are given once a run.
#[derive(Clone, Copy)]
pub enum Hint {
    SpacedGroups,
    DetachedPlus,
    ListInArgument,
}

/// The lines above a file's first entry. Their note waits for that entry, since without one
/// they are an error.
#[derive(Default)]
struct Titles {
    /// The number and the text of the first title line.
    first: Option<(u64, String)>,
    count: u64,
    /// The line being read, which may turn out to be a title.
    line: String,
    line_is_title: bool,
}

/// Evaluates entries and reports them. One serves a whole run.
pub struct Source {
    /// The line being read, from 1.
    pub line: u64,
    /// The smallest number that is not refused.
    pub minimum: u128,
    hints_given: [bool; 3],
    origin: Origin,
    /// The file's name or the argument's text, fit for a message.
    name: String,
    has_entry: bool,
    titles: Titles,
}

impl Source {
    pub fn new(allow_zero_and_one: bool) -> Source {
        Source {
            line: 1,
            minimum: if allow_zero_and_one { 0 } else { 2 },
            hints_given: [false; 3],
            origin: Origin::Argument,
            name: String::new(),
            has_entry: false,
            titles: Titles::default(),
        }
    }

    pub fn begin(&mut self, origin: Origin, name: &str) {
        self.line = 1;
        self.origin = origin;
        self.name = if self.is_argument() { shown(name) } else { escaped(name) };
        self.has_entry = false;
        self.titles = Titles::default();
    }

    pub fn is_argument(&self) -> bool {
        self.origin == Origin::Argument
    }

    /// Whether a line that starts with a word is still a title.
    pub fn expects_titles(&self) -> bool {
        !self.has_entry && !self.is_argument()
    }

    /// Whether the entry `text`, whole or begun, is part of a title line.
    pub fn is_in_title(&self, text: &str) -> bool {
        self.expects_titles() && (self.titles.line_is_title || entry::is_title(text))
    }

    /// Sees each character outside comments, to quote a title as it was written.
    pub fn observe(&mut self, c: char, sink: &mut impl Sink) -> ControlFlow<()> {
        if !self.expects_titles() {
            return Continue(());
        }
        if self.titles.line.len() <= MAX_ENTRY_BYTES {
            self.titles.line.push(c);
        } else if self.titles.line_is_title {
            let text = std::mem::take(&mut self.titles.line);
            self.refuse(&text, self.line, Cause::TooLong, sink)?;
        }
        Continue(())
    }

    /// Whether the rest of the line belongs to a title, refused or not.
    pub fn line_is_title(&self) -> bool {
        self.titles.line_is_title
    }

    pub fn end_line(&mut self) {
        let titles = &mut self.titles;
        if std::mem::take(&mut titles.line_is_title) {
            titles.count += 1;
            titles.first.get_or_insert_with(|| {
                (self.line, titles.line.trim_end_matches('#').trim().to_owned())
            });
        }
        titles.line.clear();
    }

    /// Takes `text` for part of a title if it is one.
    pub fn skips_as_title(&mut self, text: &str) -> bool {
        self.titles.line_is_title |= self.is_in_title(text);
        self.titles.line_is_title
    }

    /// Delivers the entry `text`, which starts on `line`.
    pub fn entry(&mut self, text: &str, line: u64, sink: &mut impl Sink) -> ControlFlow<()> {
        let number = match text.parse::<u128>() {
            Ok(word) => Ok(Ok(word)),
            Err(_) if entry::is_empty_cell(text) => return Continue(()),
            Err(_) => {
                let marks = if self.is_argument() { Marks::All } else { Marks::Unambiguous };
                entry::value(text, marks).map(narrow)
            }
        };
        match number {
            Err(cause) => self.refuse(text, line, cause, sink),
            Ok(Ok(word)) if word < self.minimum => self.refuse(text, line, Cause::TooSmall, sink),
            Ok(number) => {
                self.announce_entry(sink)?;
                match number {
                    Ok(word) => sink.word(word),
                    Err(big) => sink.big(big),
                }
            }
        }
    }

    pub fn refuse(
        &mut self,
        text: &str,
        line: u64,
        cause: Cause,
        sink: &mut impl Sink,
    ) -> ControlFlow<()> {
        self.announce_entry(sink)?;
        sink.refused(Refusal {
            place: self.place(line),
            text: shown(text),
            cause: cause.to_string(),
        })
    }

    pub fn has_given(&self, hint: Hint) -> bool {
        self.hints_given[hint as usize]
    }

    /// Gives `hint` about `text`, unless this run has had it.
    pub fn hint(&mut self, hint: Hint, text: &str, sink: &mut impl Sink) -> ControlFlow<()> {
        if std::mem::replace(&mut self.hints_given[hint as usize], true) {
            return Continue(());
        }
        let advice = match hint {
            Hint::SpacedGroups => format!(
                "is read as separate numbers; write {} if it is one number",
                shown(&text.replace(' ', ""))
            ),
            Hint::DetachedPlus => "and the '+' after it start separate entries; for a sum, \
                put a space on both sides of the '+' or on neither"
                .to_owned(),
            Hint::ListInArgument => "is read as separate entries".to_owned(),
        };
        self.note(self.line, &format!("'{}' {advice}", shown(text)), sink)
    }

    /// Refuses an input that should have held a number and did not.
    pub fn finish(&mut self, sink: &mut impl Sink) -> ControlFlow<()> {
        if self.has_entry {
            return Continue(());
        }
        if let Some((line, text)) = self.titles.first.take() {
            return self.refuse(&text, line, Cause::OnlyTitles, sink);
        }
        let (place, text) = match self.origin {
            Origin::File { must_hold_a_number: false } => return Continue(()),
            Origin::File { must_hold_a_number: true } => (self.name.clone(), String::new()),
            Origin::Argument => (String::new(), self.name.clone()),
        };
        sink.refused(Refusal { place, text, cause: Cause::NoNumber.to_string() })
    }

    /// Gives the notes that are due before an entry.
    fn announce_entry(&mut self, sink: &mut impl Sink) -> ControlFlow<()> {
        if std::mem::replace(&mut self.has_entry, true) {
            if self.is_argument() {
                self.hint(Hint::ListInArgument, &self.name.clone(), sink)?;
            }
        } else if let Some((line, text)) = self.titles.first.take() {
            let more = match self.titles.count {
                1 => String::new(),
                count => format!(" and {} more above the first number", count - 1),
            };
            self.note(line, &format!("skipped the title line '{}'{more}", shown(&text)), sink)?;
        }
        Continue(())
    }

    fn note(&self, line: u64, text: &str, sink: &mut impl Sink) -> ControlFlow<()> {
        let separator = if self.is_argument() { "" } else { ": " };
        sink.note(format!("{}{separator}{text}", self.place(line)))
    }

    fn place(&self, line: u64) -> String {
        if self.is_argument() { String::new() } else { format!("{}:{line}", self.name) }
    }
}

/// `n` as a word if it fits in one, and otherwise as it is.
fn narrow(n: BigUint) -> Result<u128, BigUint> {
    u128::try_from(n).map_err(|error| error.into_original())
}
