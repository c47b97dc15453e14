//! Cuts a stream of characters into entries, holding one entry at a time.
//!
//! Two separators need the text after them. Blanks end an entry unless an operator or an open
//! bracket carries it over them: `2^64 - 1`. A comma is held in the entry for as long as it
//! could group thousands: `1,359,331` is ambiguous, while `1,359,33` is a list.

use std::mem::{replace, take};
use std::ops::ControlFlow::{self, Continue};

use super::characters::{END_OF_TEXT, NO_BREAK, fold, is_blank, is_quote};
use super::grouping::{MAX_GROUPED_BYTES, ends_with_lead, is_inner_piece, starts_with_group};
use super::plain::{self, Link};
use super::refusal::Cause;
use super::source::{Hint, Source};
use super::{MAX_ENTRY_BYTES, Sink};

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Text,
    Comment,
    /// After a `\` that may end its line.
    Backslash,
    /// At the start of a line that continues the one before.
    Wrapped,
}

/// The entry being read.
#[derive(Default)]
struct Draft {
    line: u64,
    /// The blanks since its last character, as one character, and whether they were just one.
    gap: Option<(char, bool)>,
    /// A `+` or `-` after the gap: an operator if a blank follows, and a sign otherwise.
    sign: Option<char>,
    open_brackets: usize,
    open_quote: Option<char>,
    /// Where its text has commas that may group thousands.
    held_commas: Vec<usize>,
    /// It was refused for its length, and is only followed to its end.
    is_refused: bool,
}

/// Takes the characters of one input, and hands its entries to a [`Source`].
#[derive(Default)]
pub struct Splitter {
    mode: Mode,
    follows_return: bool,
    /// The folded text of the draft; apart from it so that its allocation is reused.
    text: String,
    draft: Draft,
    /// How the draft is tied to the entry before it.
    link: Link,
    /// The delivered entries that may be one number after all: `15 221`.
    spaced_groups: String,
}

impl Splitter {
    /// Delivers the plain numbers that ASCII or UTF-8 `bytes` start with, and returns the rest.
    pub fn take_plain<'a>(
        &mut self,
        bytes: &'a [u8],
        source: &mut Source,
        sink: &mut impl Sink,
    ) -> ControlFlow<(), &'a [u8]> {
        if self.mode != Mode::Text
            || self.follows_return && !bytes.first().is_some_and(u8::is_ascii_digit)
            || source.expects_titles()
            || source.line_is_title()
        {
            return Continue(bytes);
        }
        if let Some(&digit @ b'0'..=b'9') = bytes.first().filter(|_| self.draft.sign.is_none()) {
            self.close_gap(digit.into(), source, sink)?;
        }
        if !self.text.is_empty() || !self.spaced_groups.is_empty() {
            return Continue(bytes);
        }
        let rest = plain::take(bytes, &mut self.link, source, sink)?;
        self.follows_return &= rest.len() == bytes.len();
        Continue(rest)
    }

    pub fn push(&mut self, c: char, source: &mut Source, sink: &mut impl Sink) -> ControlFlow<()> {
        if c.is_ascii_digit() && self.is_inside_entry() && !source.expects_titles() {
            self.text.push(c);
            return Continue(());
        }
        let Some(c) = fold(c) else {
            return Continue(());
        };
        let follows_return = replace(&mut self.follows_return, c == '\r');
        match (c, self.mode) {
            ('\n', _) if follows_return => {}
            ('\n' | '\r', mode) => {
                if mode == Mode::Backslash {
                    self.mode = Mode::Wrapped;
                } else {
                    self.end_line(source, sink)?;
                }
                source.line += 1;
            }
            (END_OF_TEXT, _) => self.end_line(source, sink)?,
            (_, Mode::Comment) => {}
            (_, Mode::Backslash | Mode::Wrapped) if is_blank(c) => {}
            (_, mode) => {
                self.mode = Mode::Text;
                if mode == Mode::Backslash || mode == Mode::Wrapped && "#,;".contains(c) {
                    self.read('\\', source, sink)?;
                }
                source.observe(c, sink)?;
                if c == '\\' && !source.is_in_title(&self.text) {
                    self.mode = Mode::Backslash;
                } else {
                    self.read(c, source, sink)?;
                }
            }
        }
        Continue(())
    }

    pub fn end_line(&mut self, source: &mut Source, sink: &mut impl Sink) -> ControlFlow<()> {
        if matches!(take(&mut self.mode), Mode::Backslash | Mode::Wrapped) {
            self.read('\\', source, sink)?;
        }
        self.draft.open_quote = None;
        self.read(';', source, sink)?;
        source.end_line();
        Continue(())
    }

    /// Takes a character that is no line end and is outside comments.
    fn read(&mut self, c: char, source: &mut Source, sink: &mut impl Sink) -> ControlFlow<()> {
        if let Some(quote) = self.draft.open_quote {
            self.draft.open_quote = (c != quote).then_some(quote);
            return self.append(c, source, sink);
        }
        self.settle_sign(c, source, sink)?;
        if self.holds_commas() && self.last_piece().is_empty() && !c.is_ascii_digit() {
            self.text.pop();
            self.draft.held_commas.pop();
            self.end_entry(Link::None, source, sink)?;
        }
        if self.text.is_empty() && !c.is_ascii_digit() {
            self.link = Link::None;
        }
        match c {
            ';' => self.end_entry(Link::None, source, sink)?,
            ',' => self.comma(source, sink)?,
            '#' if !self.takes_primorial() => self.mode = Mode::Comment,
            _ if is_blank(c) => {
                if !self.text.is_empty() {
                    self.draft.gap = Some(self.draft.gap.map_or((c, true), |_| (' ', false)));
                }
            }
            '+' | '-' if self.draft.gap.is_some() && !self.awaits_operand() => {
                self.draft.sign = Some(c)
            }
            _ => {
                self.close_gap(c, source, sink)?;
                let draft = &mut self.draft;
                match c {
                    '(' => draft.open_brackets += 1,
                    ')' => draft.open_brackets = draft.open_brackets.saturating_sub(1),
                    _ if is_quote(c)
                        && self
                            .text
                            .chars()
                            .next_back()
                            .is_none_or(|last| "=: \t".contains(last)) =>
                    {
                        draft.open_quote = Some(c);
                    }
                    _ => {}
                }
                self.append(c, source, sink)?;
            }
        }
        Continue(())
    }

    /// Tells `12 - 5` from `12 -5`, now that the character after the sign is known.
    fn settle_sign(
        &mut self,
        next: char,
        source: &mut Source,
        sink: &mut impl Sink,
    ) -> ControlFlow<()> {
        let Some(sign) = self.draft.sign.take() else {
            return Continue(());
        };
        if is_blank(next) || next == ',' || next == ';' {
            self.text.extend(self.draft.gap.take().map(|(blank, _)| blank));
        } else {
            let before = self.last_piece();
            let is_formula = before.chars().skip(1).any(|c| "+-*/^!#".contains(c));
            let formula = (sign == '+' && is_formula).then(|| before.to_owned());
            self.end_entry(Link::None, source, sink)?;
            if let Some(formula) = formula.filter(|_| !source.line_is_title()) {
                source.hint(Hint::DetachedPlus, &formula, sink)?;
            }
        }
        self.append(sign, source, sink)
    }

    /// Either ends the entry at its trailing blanks, or carries it over them to `next`.
    fn close_gap(
        &mut self,
        next: char,
        source: &mut Source,
        sink: &mut impl Sink,
    ) -> ControlFlow<()> {
        let Some((blank, is_single)) = self.draft.gap.take() else {
            return Continue(());
        };
        let between_digits = is_single && self.ends_with_digit() && next.is_ascii_digit();
        if self.awaits_operand() || "*/^)=:".contains(next) || between_digits && blank == NO_BREAK {
            self.text.push(if blank == NO_BREAK && !between_digits { ' ' } else { blank });
            return Continue(());
        }
        let link = if between_digits && blank == ' ' { Link::Space } else { Link::None };
        self.end_entry(link, source, sink)
    }

    fn comma(&mut self, source: &mut Source, sink: &mut impl Sink) -> ControlFlow<()> {
        if self.draft.gap.is_some() || !self.ends_with_digit() {
            return self.end_entry(Link::None, source, sink);
        }
        let could_group = if self.holds_commas() {
            is_inner_piece(self.last_piece())
        } else {
            self.link != Link::Comma && ends_with_lead(&self.text)
        };
        if !could_group || self.draft.is_refused {
            return self.end_entry(Link::Comma, source, sink);
        }
        if self.text.len() > MAX_GROUPED_BYTES {
            self.release_commas(source, sink)?;
            return self.end_entry(Link::Comma, source, sink);
        }
        self.draft.held_commas.push(self.text.len());
        self.text.push(',');
        Continue(())
    }

    fn append(&mut self, c: char, source: &mut Source, sink: &mut impl Sink) -> ControlFlow<()> {
        if self.text.is_empty() {
            self.draft.line = source.line;
        }
        if self.text.len() >= MAX_ENTRY_BYTES {
            if self.holds_commas() {
                self.release_commas(source, sink)?;
            } else {
                if !replace(&mut self.draft.is_refused, true) && !source.line_is_title() {
                    source.refuse(&self.text, self.draft.line, Cause::TooLong, sink)?;
                }
                self.text.clear();
            }
        }
        self.text.push(c);
        Continue(())
    }

    /// Delivers the draft. `link` ties it to the next entry.
    fn end_entry(
        &mut self,
        link: Link,
        source: &mut Source,
        sink: &mut impl Sink,
    ) -> ControlFlow<()> {
        if self.holds_commas() && !starts_with_group(self.last_piece()) {
            self.release_commas(source, sink)?;
        }
        let (mut text, draft) = (take(&mut self.text), take(&mut self.draft));
        if text.is_empty() || draft.is_refused || source.skips_as_title(&text) {
            self.spaced_groups.clear();
        } else if !draft.held_commas.is_empty() && !source.is_argument() {
            self.spaced_groups.clear();
            source.refuse(&text, draft.line, Cause::one_or_several(&text, ','), sink)?;
        } else {
            self.deliver(&text, draft.line, link, source, sink)?;
        }
        self.link = link;
        text.clear();
        self.text = text;
        Continue(())
    }

    /// The held commas separate a list after all: delivers what stands before the last one.
    fn release_commas(&mut self, source: &mut Source, sink: &mut impl Sink) -> ControlFlow<()> {
        let text = take(&mut self.text);
        let mut start = 0;
        for comma in take(&mut self.draft.held_commas) {
            let piece = &text[start..comma];
            if !source.skips_as_title(piece) {
                self.deliver(piece, self.draft.line, Link::Comma, source, sink)?;
            }
            start = comma + 1;
        }
        self.text.push_str(&text[start..]);
        Continue(())
    }

    fn deliver(
        &mut self,
        text: &str,
        line: u64,
        link: Link,
        source: &mut Source,
        sink: &mut impl Sink,
    ) -> ControlFlow<()> {
        source.entry(text, line, sink)?;
        let groups = &mut self.spaced_groups;
        if groups.is_empty() {
            let starts_run = link == Link::Space && self.link != Link::Space;
            if starts_run && ends_with_lead(text) && !source.has_given(Hint::SpacedGroups) {
                groups.push_str(text);
            }
        } else if link != Link::Space && starts_with_group(text) {
            source.hint(Hint::SpacedGroups, &format!("{} {text}", take(groups)), sink)?;
        } else if is_inner_piece(text) && groups.len() <= MAX_GROUPED_BYTES {
            groups.extend([" ", text]);
        } else {
            groups.clear();
        }
        self.link = link;
        Continue(())
    }

    /// Whether a digit would do nothing but lengthen the draft.
    fn is_inside_entry(&self) -> bool {
        self.mode == Mode::Text
            && self.draft.gap.is_none()
            && (1..MAX_ENTRY_BYTES).contains(&self.text.len())
    }

    /// The text after the last held comma.
    fn last_piece(&self) -> &str {
        &self.text[self.draft.held_commas.last().map_or(0, |comma| comma + 1)..]
    }

    fn holds_commas(&self) -> bool {
        !self.draft.held_commas.is_empty()
    }

    fn ends_with_digit(&self) -> bool {
        self.text.ends_with(|c: char| c.is_ascii_digit())
    }

    fn awaits_operand(&self) -> bool {
        self.draft.open_brackets > 0 || self.text.ends_with(['+', '-', '*', '/', '^', '=', ':'])
    }

    /// Whether a `#` here is the primorial: right after a digit of any base, or a `)`.
    fn takes_primorial(&self) -> bool {
        let ends_with_hex =
            || self.text.trim_end_matches(|c: char| c.is_ascii_hexdigit()).ends_with("0x");
        self.draft.gap.is_none()
            && (self.ends_with_digit() || self.text.ends_with(')') || ends_with_hex())
    }
}
