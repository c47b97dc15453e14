//! Folds the many ways to type a digit, a blank, a quote or an operator into one of each.

/// Stands for every space that binds digit groups: no-break, thin, figure.
pub const NO_BREAK: char = '\u{a0}';
/// Stands for Ctrl-Z and a byte-order mark, where one file ends and another may start.
pub const END_OF_TEXT: char = '\u{1a}';

/// Bytes that fit no character travel as the last 256 code points, which no text uses.
const FIRST_STRAY: u32 = 0x10_ff00;

/// The character that carries an undecodable byte.
pub fn stray(byte: u8) -> char {
    char::from_u32(FIRST_STRAY + u32::from(byte)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The undecodable byte that `c` carries.
pub fn stray_byte(c: char) -> Option<u8> {
    u8::try_from(u32::from(c).checked_sub(FIRST_STRAY)?).ok()
}

/// The plain form of `c`, or `None` if it is invisible: what the user sees is what is read.
pub fn fold(c: char) -> Option<char> {
    Some(match c {
        '\u{b}' | '\u{c}' => ' ',
        _ if c.is_ascii() => c,
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' => return None,
        '\u{2060}' | '\u{2066}'..='\u{2069}' => return None,
        '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\u{feff}' => END_OF_TEXT,
        '\u{a0}' | '\u{2007}'..='\u{200a}' | '\u{202f}' => NO_BREAK,
        // The no-break space of every Windows code page, which spreadsheets put between groups.
        _ if stray_byte(c) == Some(0xa0) => NO_BREAK,
        _ if c.is_whitespace() => ' ',
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xff01 + u32::from('!'))?,
        '×' | '·' | '⋅' | '∗' => '*',
        '÷' => '/',
        '−' | '–' => '-',
        '“' | '”' | '„' | '«' | '»' => '"',
        '‘' | '’' => '\'',
        _ => c,
    })
}

/// Whether a folded character is a blank within a line.
pub fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t' | NO_BREAK)
}

/// Whether a folded character opens or closes a quoted cell.
pub fn is_quote(c: char) -> bool {
    matches!(c, '"' | '\'')
}

/// Whether `c` is a letter, or a byte where 8-bit code pages keep theirs.
pub fn is_letter(c: char) -> bool {
    c.is_alphabetic() || stray_byte(c).is_some_and(|byte| byte >= 0xc0)
}

/// Whether `text` starts with a word. In an 8-bit code page that takes a capital and two more
/// letters, so that a few damaged bytes do not pass for one.
pub fn starts_with_word(text: &str) -> bool {
    let mut chars = text.chars();
    chars.next().is_some_and(|first| match stray_byte(first) {
        Some(0xc0..=0xdf) => chars.take(2).filter(|&c| is_letter(c)).count() == 2,
        _ => first.is_alphabetic(),
    })
}
