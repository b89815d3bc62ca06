//! Splits a file at its full stops, and passes over comments and strings as Coq does.

use crate::lang::coq::fault::{Checked, Fault};
use crate::syntax::Span;

/// A sentence, without its full stop.
#[derive(Clone, Copy)]
pub struct Sentence {
    pub span: Span,
    pub line: usize,
}

pub struct Sentences<'t> {
    text: &'t str,
    at: usize,
    /// The start of the last sentence, and its line.
    counted: (usize, usize),
}

impl<'t> Sentences<'t> {
    pub fn new(text: &'t str) -> Self {
        Sentences { text, at: 0, counted: (0, 1) }
    }

    /// The next sentence. The last one needs no full stop.
    pub fn next(&mut self) -> Checked<Option<Sentence>> {
        let (text, start) = (self.text, past_blanks(self.text, self.at)?);
        if start == text.len() {
            return Ok(None);
        }
        let mut end = start;
        while let Some(&byte) = text.as_bytes().get(end) {
            end = match byte {
                b'(' if text[end..].starts_with("(*") => past_comment(text, end)?,
                b'"' | 0xe2 if text[end..].starts_with(QUOTES) => past_string(text, end)?,
                b'.' if is_full_stop(text, end) => break,
                _ => end + 1,
            };
        }
        self.at = text.len().min(end + 1);
        let passed = &text.as_bytes()[self.counted.0..start];
        let ends_line =
            |&(at, &byte): &(usize, &u8)| byte == b'\n' || (byte == b'\r' && passed.get(at + 1) != Some(&b'\n'));
        self.counted = (start, self.counted.1 + passed.iter().enumerate().filter(ends_line).count());
        Ok(Some(Sentence { span: Span { start, end }, line: self.counted.1 }))
    }
}

pub const QUOTES: [char; 4] = ['"', '“', '”', '„'];

/// White space, and the invisible characters that come along with pasted text.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// The `..` of a recursive notation ends nothing, but the `...` of a proof does.
fn is_full_stop(text: &str, at: usize) -> bool {
    let (before, after) = (&text[..at], &text[at + 1..]);
    (after.is_empty() || after.starts_with(is_blank) || after.starts_with("(*"))
        && (!before.ends_with('.') || before.ends_with(".."))
}

/// The first offset from `at` that is in neither white space nor a comment.
pub fn past_blanks(text: &str, mut at: usize) -> Checked<usize> {
    loop {
        let rest = text[at..].trim_start_matches(is_blank);
        at = text.len() - rest.len();
        if !rest.starts_with("(*") {
            return Ok(at);
        }
        at = past_comment(text, at)?;
    }
}

fn past_comment(text: &str, start: usize) -> Checked<usize> {
    let (mut at, mut depth) = (start + 2, 1usize);
    while depth > 0 {
        match text.as_bytes()[at..] {
            [] => return Err(Fault::at(Span { start, end: start + 2 }, "this comment is never closed: expected `*)`")),
            [b'(', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b')', ..] => (at, depth) = (at + 2, depth - 1),
            [b'"', ..] => {
                at = past_string(text, at).map_err(|fault| fault.within("quotes pair up in a comment too"))?
            }
            _ => at += 1,
        }
    }
    Ok(at)
}

/// The end of the string that opens at `start`. Between straight quotes, a curly one is an ordinary character.
pub fn past_string(text: &str, start: usize) -> Checked<usize> {
    let (opened, closers) = (text.ceil_char_boundary(start + 1), if text[start..].starts_with('"') { 1 } else { 4 });
    match text[opened..].find(&QUOTES[..closers]) {
        Some(length) => Ok(text.ceil_char_boundary(opened + length + 1)),
        None => Err(Fault::at(Span { start, end: opened }, "this string is never closed: expected `\"`")),
    }
}
