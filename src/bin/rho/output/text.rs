//! A byte buffer that writes decimal numbers fast, without `fmt` or allocation.
//!
//! Eight digits are made at once in a 64-bit word and stored whole. A store may run past the end
//! of its number, so the buffer keeps initialised room beyond its length.

use std::ops::Range;
use std::time::Duration;

use rho::BigUint;

const E8: u64 = 100_000_000;
const ASCII_ZEROS: u64 = u64::from_le_bytes(*b"00000000");

/// Room for any short line. The longest is 2^127 in the `factor` format, at 295 bytes.
const LINE_ROOM: usize = 320;

#[derive(Debug, Default)]
pub struct Text {
    bytes: Vec<u8>,
    len: usize,
}

impl Text {
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Lends room for a number below 2^128 and its factors, checked once for the whole line.
    #[inline(always)]
    pub fn line(&mut self, write: impl FnOnce(&mut Line<'_>)) -> &mut Text {
        let mut line = Line { room: self.room(LINE_ROOM), len: 0 };
        write(&mut line);
        self.len += line.len;
        self
    }

    #[inline(always)]
    pub fn str(&mut self, text: &str) -> &mut Text {
        self.room(text.len()).copy_from_slice(text.as_bytes());
        self.len += text.len();
        self
    }

    pub fn word(&mut self, n: impl Into<u128>) -> &mut Text {
        self.line(|line| line.word(n.into()))
    }

    pub fn big(&mut self, n: &BigUint) -> &mut Text {
        match u128::try_from(n) {
            Ok(word) => self.word(word),
            Err(_) => self.str(&n.to_str_radix(10)),
        }
    }

    /// Writes `n`, and returns where its digits are.
    pub fn digits(&mut self, n: &BigUint) -> Range<usize> {
        let start = self.len;
        start..self.big(n).len
    }

    /// Writes an earlier part again.
    pub fn repeat(&mut self, part: Range<usize>) -> &mut Text {
        self.room(part.len());
        self.bytes.copy_within(part.clone(), self.len);
        self.len += part.len();
        self
    }

    /// Pads what was written since `start` with spaces on its left, to `width` bytes.
    pub fn align_right(&mut self, start: usize, width: usize) -> &mut Text {
        let padding = width.saturating_sub(self.len - start);
        self.room(padding).fill(b' ');
        self.len += padding;
        self.bytes[start..self.len].rotate_right(padding);
        self
    }

    /// Writes `0.000004`.
    pub fn seconds(&mut self, time: Duration) -> &mut Text {
        self.fixed_point(micros(time), 6)
    }

    /// Writes `0.004 ms`, or `12.345 s` from a second up.
    pub fn time(&mut self, time: Duration) -> &mut Text {
        match micros(time) {
            micros @ 0..1_000_000 => self.fixed_point(micros, 3).str(" ms"),
            micros => self.fixed_point(micros / 1000, 3).str(" s"),
        }
    }

    #[inline(always)]
    fn fixed_point(&mut self, value: u64, decimals: u32) -> &mut Text {
        let unit = 10_u64.pow(decimals);
        self.line(|line| {
            line.word((value / unit).into());
            line.str(".");
            line.last_digits(eight_digits(value % unit), decimals);
        })
    }

    #[inline(always)]
    fn room(&mut self, length: usize) -> &mut [u8] {
        if self.bytes.len() < self.len + length {
            self.grow(length);
        }
        &mut self.bytes[self.len..][..length]
    }

    #[cold]
    fn grow(&mut self, length: usize) {
        self.bytes.resize((self.len + length).next_multiple_of(2048), 0);
    }
}

/// Rounded up, since work never takes no time.
fn micros(time: Duration) -> u64 {
    time.as_secs() * 1_000_000 + u64::from(time.subsec_nanos().div_ceil(1000))
}

/// A short line being written. Its length stays in a register.
pub struct Line<'a> {
    room: &'a mut [u8],
    len: usize,
}

impl Line<'_> {
    #[inline(always)]
    pub fn str(&mut self, text: &str) {
        self.room[self.len..][..text.len()].copy_from_slice(text.as_bytes());
        self.len += text.len();
    }

    #[inline(always)]
    pub fn word(&mut self, n: u128) {
        if n < E8.into() {
            self.leading_group(n as u64);
        } else {
            self.len += long_word(&mut self.room[self.len..], n);
        }
    }

    /// Writes a space and `n`, which is mostly below 10^4.
    #[inline(always)]
    pub fn space_and_small_word(&mut self, n: u128) {
        if n >= 10_000 {
            self.str(" ");
            return self.word(n);
        }
        let digits = FOUR_DIGITS[n as usize];
        let zero_bits = (digits | 1 << 24).trailing_zeros() & !7;
        let ascii = u64::from((digits | ASCII_ZEROS as u32) >> zero_bits) << 8 | u64::from(b' ');
        self.room[self.len..][..8].copy_from_slice(&ascii.to_le_bytes());
        self.len += 5 - zero_bits as usize / 8;
    }

    /// Writes `n`, below 10^8, without leading zeros.
    #[inline(always)]
    fn leading_group(&mut self, n: u64) {
        let digits = eight_digits(n);
        // The extra bit keeps the last digit of 0.
        let zeros = (digits | 1 << 56).trailing_zeros() / 8;
        self.last_digits(digits, 8 - zeros);
    }

    #[inline(always)]
    fn last_digits(&mut self, digits: u64, count: u32) {
        let ascii = (digits | ASCII_ZEROS) >> (64 - 8 * count);
        self.room[self.len..][..8].copy_from_slice(&ascii.to_le_bytes());
        self.len += count as usize;
    }
}

/// Writes `n`, at least 10^8, and returns its length.
fn long_word(room: &mut [u8], n: u128) -> usize {
    let (high, low) = match u64::try_from(n) {
        Ok(n) => ((n / E8).into(), n % E8),
        Err(_) => (n / u128::from(E8), (n % u128::from(E8)) as u64),
    };
    let mut line = Line { room, len: 0 };
    line.word(high);
    line.last_digits(eight_digits(low), 8);
    line.len
}

/// The digits of each number below 10^4, one a byte, with the leading one in the lowest byte.
static FOUR_DIGITS: [u32; 10_000] = {
    let (mut table, mut n) = ([0; 10_000], 1);
    while n < table.len() {
        table[n] = table[n / 10] >> 8 | (n as u32 % 10) << 24;
        n += 1;
    }
    table
};

/// The same for `n` below 10^8.
#[inline(always)]
fn eight_digits(n: u64) -> u64 {
    let n = n as u32 as usize;
    u64::from(FOUR_DIGITS[n / 10_000]) | u64::from(FOUR_DIGITS[n % 10_000]) << 32
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(write: impl FnOnce(&mut Text) -> &mut Text) -> String {
        String::from_utf8(write(&mut Text::default()).as_bytes().to_vec()).unwrap()
    }

    #[test]
    fn words_match_the_standard_library() {
        let every_field = (0..10_000).flat_map(|n| [n, n * 10_001, n * 10_000 + 9_999 - n]);
        let powers = (0..39).map(|k| 10_u128.pow(k)).chain((0..128).map(|k| 1 << k));
        for n in every_field.chain(powers.flat_map(|n| [n - 1, n, n + 1])).chain([u128::MAX]) {
            assert_eq!(written(|text| text.word(n)), n.to_string());
        }
    }

    #[test]
    fn times_keep_their_zeros() {
        assert_eq!(written(|text| text.time(Duration::from_nanos(3_200))), "0.004 ms");
        assert_eq!(written(|text| text.time(Duration::from_nanos(999_999_999))), "1.000 s");
        assert_eq!(written(|text| text.time(Duration::from_millis(72_050))), "72.050 s");
        assert_eq!(written(|text| text.seconds(Duration::from_micros(2_000_030))), "2.000030");
    }
}
