//! Bytes to characters: UTF-8, or UTF-16 of either order, with or without a byte-order mark.
//!
//! A mark in mid-stream switches the encoding, as `cat a b` needs. A byte that fits no
//! character is kept (see `characters::stray`): harmless in a comment, and named in an entry.
//! At most four bytes wait here, and none once a line end is complete.

use super::characters::{END_OF_TEXT, stray};

const UTF8_MARK: [u8; 3] = [0xef, 0xbb, 0xbf];
const MARK: u16 = 0xfeff;

#[derive(Clone, Copy, PartialEq)]
enum Order {
    Little,
    Big,
}

impl Order {
    const BOTH: [Order; 2] = [Order::Little, Order::Big];

    /// The code unit number `index` of `bytes`, once both of its bytes are there.
    fn unit(self, bytes: &[u8], index: usize) -> Option<u16> {
        let pair = *bytes.get(2 * index..)?.first_chunk()?;
        Some(match self {
            Order::Little => u16::from_le_bytes(pair),
            Order::Big => u16::from_be_bytes(pair),
        })
    }

    /// The order whose mark starts `bytes`.
    fn marked(bytes: &[u8]) -> Option<Order> {
        Order::BOTH.into_iter().find(|order| order.unit(bytes, 0) == Some(MARK))
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Encoding {
    #[default]
    Unknown,
    Utf8,
    Utf16(Order),
}

/// Takes bytes by `push`, and gives characters by `pop`.
#[derive(Default)]
pub struct Decoder {
    encoding: Encoding,
    waiting: Vec<u8>,
    closed: bool,
}

impl Decoder {
    /// Whether an ASCII byte would come out as itself, so that the caller may skip the decoder.
    pub fn passes_ascii(&self) -> bool {
        self.encoding == Encoding::Utf8 && self.waiting.is_empty()
    }

    pub fn push(&mut self, byte: u8) {
        self.waiting.push(byte);
    }

    /// Says that no byte follows, so that `pop` gives up what it holds.
    pub fn close(&mut self) {
        self.closed = true;
    }

    /// The next character, or `None` while it takes more bytes to tell.
    pub fn pop(&mut self) -> Option<char> {
        if self.waiting.is_empty() {
            return None;
        }
        self.encoding = self.detect()?;
        let (c, length) = match self.encoding {
            Encoding::Utf16(order) => self.utf16(order)?,
            _ => self.utf8()?,
        };
        self.waiting.drain(..length);
        Some(c)
    }

    /// `None` while fewer than `count` bytes are there and more may come.
    fn wait_for(&self, count: usize) -> Option<()> {
        (self.closed || self.waiting.len() >= count).then_some(())
    }

    /// The encoding of the next character.
    fn detect(&self) -> Option<Encoding> {
        let bytes = &self.waiting[..];
        if self.encoding != Encoding::Utf8 || bytes[0] >= 0xfe {
            self.wait_for(2)?;
        }
        match (self.encoding, Order::marked(bytes)) {
            // In mid-stream the two bytes of a mark may as well be damage.
            (Encoding::Utf8, Some(order)) => self.utf16_if_text_follows(order),
            (_, Some(order)) => Some(Encoding::Utf16(order)),
            (Encoding::Unknown, None) => {
                let starts_text = |order: &Order| order.unit(bytes, 0).is_some_and(is_common);
                match Order::BOTH.into_iter().find(starts_text) {
                    Some(order) => self.utf16_if_text_follows(order),
                    None => Some(Encoding::Utf8),
                }
            }
            (Encoding::Utf16(_), None) if bytes.starts_with(&UTF8_MARK[..2]) => {
                self.wait_for(3)?;
                Some(if bytes.starts_with(&UTF8_MARK) { Encoding::Utf8 } else { self.encoding })
            }
            (known, None) => Some(known),
        }
    }

    fn utf16_if_text_follows(&self, order: Order) -> Option<Encoding> {
        self.wait_for(4)?;
        let is_whole_input = self.encoding == Encoding::Unknown && self.waiting.len() == 2;
        let is_text = is_whole_input || order.unit(&self.waiting, 1).is_some_and(is_common);
        Some(if is_text { Encoding::Utf16(order) } else { Encoding::Utf8 })
    }

    fn utf8(&self) -> Option<(char, usize)> {
        let chunk = self.waiting.utf8_chunks().next()?;
        if let Some(c) = chunk.valid().chars().next() {
            return Some((c, c.len_utf8()));
        }
        let is_unfinished = str::from_utf8(&self.waiting).is_err_and(|e| e.error_len().is_none());
        (self.closed || !is_unfinished).then(|| (stray(self.waiting[0]), 1))
    }

    fn utf16(&self, order: Order) -> Option<(char, usize)> {
        let Some(first) = order.unit(&self.waiting, 0) else {
            // Tools that know nothing of UTF-16 append one byte: a line end or a Ctrl-Z.
            return Some(match self.waiting[0] {
                b'\n' | 0x1a => (END_OF_TEXT, 1),
                byte => (stray(byte), 1),
            });
        };
        if (0xd800..0xdc00).contains(&first) {
            self.wait_for(4)?;
        }
        let units = [first].into_iter().chain(order.unit(&self.waiting, 1));
        Some(match char::decode_utf16(units).next()? {
            Ok(c) => (c, 2 * c.len_utf16()),
            Err(_) => (char::REPLACEMENT_CHARACTER, 2),
        })
    }
}

/// ASCII, Latin-1 and Cyrillic text. Each such unit has a byte that 8-bit text never has.
fn is_common(unit: u16) -> bool {
    matches!(unit, 0x09 | 0x0a | 0x0d | 0x20..=0x7e | 0xa0..=0xff | 0x401..=0x457)
}
