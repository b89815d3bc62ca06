//! From the bytes that an editor saved to text with `\n` line endings.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let bytes = &bytes[mark..];
    let text = if encoding == UTF_8 {
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        }
        text
    } else {
        encoding.decode_without_bom_handling(bytes).0.into_owned()
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Whether a text that starts with `bytes`, of which there are at least two, is in UTF-16.
pub fn starts_utf16(bytes: &[u8]) -> bool {
    bytes.contains(&0) || Encoding::for_bom(bytes).is_some_and(|(encoding, _)| encoding != UTF_8)
}

/// A program is mostly ASCII, so in UTF-16 every other byte is mostly zero. In UTF-8 none is.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let units = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(4096)];
    let mostly_ascii =
        |high: usize| 4 * units.iter().filter(|unit| unit[high] == 0 && unit[1 - high] != 0).count() > units.len();
    match (bytes.len().is_multiple_of(2), mostly_ascii(1), mostly_ascii(0)) {
        (true, true, false) => UTF_16LE,
        (true, false, true) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok_and(|text| !is_spaced_times(text)) || has_some_utf8(bytes) => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// In Windows-1252, `×` and a no-break space are the UTF-8 of a Hebrew letter. It is taken for them if the text has no
/// other character beyond ASCII, and it always stands between two operands.
fn is_spaced_times(text: &str) -> bool {
    let parts = Vec::from_iter(text.split('\u{5e0}'));
    let is_operand = |bracket| move |c: char| c.is_ascii_alphanumeric() || c == '"' || c == bracket;
    let multiplies = |[left, right]: &[&str; 2]| {
        let left = left.trim_end_matches(' ');
        let word = left.rsplit(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default().to_ascii_lowercase();
        let takes_a_name = ["load", "store", "if", "while", "repeat", "then", "else", "do"].contains(&&*word);
        left.ends_with(is_operand(')')) && right.starts_with(is_operand('(')) && !takes_a_name
    };
    parts.len() > 1 && parts.iter().all(|part| part.is_ascii()) && parts.array_windows().all(multiplies)
}

/// Windows-1252 can have some valid UTF-8 in it by accident. But no such accident spells an accented letter, a Greek one,
/// a curly quote or an operator.
fn has_some_utf8(bytes: &[u8]) -> bool {
    let is_telling = |c| matches!(c, '\u{80}'..='\u{ff}' | 'Α'..='ω' | '\u{2000}'..='\u{22ff}');
    bytes.utf8_chunks().any(|chunk| chunk.valid().contains(is_telling))
}
