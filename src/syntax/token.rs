//! The tokeniser. It never fails: what it cannot read becomes a token that no parser expects.

use super::Span;
use crate::Name;

/// How one language's tokens differ from another's.
pub(crate) struct Lexicon {
    /// Each way to write a symbol, and the spelling that the parser sees. The longest match wins.
    pub symbols: &'static [(&'static str, &'static str)],
    /// Whether `//` starts a comment. `(* *)` always does.
    pub line_comments: bool,
    /// Whether keywords match in any letter case.
    pub any_case: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    Number,
    Quoted,
    Symbol,
    /// A character that starts no token.
    Stray,
    UnclosedComment,
    UnclosedQuote,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'t> {
    pub kind: Kind,
    /// The text as written, but a symbol's usual spelling, and a quoted name without its outer quotes.
    pub text: &'t str,
    pub span: Span,
}

impl Lexicon {
    /// The first token of `text` at or after the offset `at`.
    pub(super) fn scan<'t>(&self, text: &'t str, mut at: usize) -> Token<'t> {
        let (kind, length, spelling) = loop {
            let rest = text[at..].trim_start_matches(is_blank);
            at = text.len() - rest.len();
            if rest.starts_with("(*") {
                let Some(length) = comment_length(rest) else { break (Kind::UnclosedComment, 2, "(*") };
                at += length;
            } else if self.line_comments && rest.starts_with("//") {
                at += rest.find(['\n', '\r']).unwrap_or(rest.len());
            } else {
                break self.first_token(rest);
            }
        };
        Token { kind, text: spelling, span: Span { start: at, end: at + length } }
    }

    fn first_token<'t>(&self, rest: &'t str) -> (Kind, usize, &'t str) {
        let Some(first) = rest.chars().next() else { return (Kind::End, 0, "") };
        let run = |kind, belongs: fn(char) -> bool| {
            let length = rest.find(|c| !belongs(c)).unwrap_or(rest.len());
            (kind, length, &rest[..length])
        };
        if first.is_ascii_digit() {
            run(Kind::Number, |c| c.is_ascii_digit())
        } else if let Some((written, usual)) = self.symbol(rest) {
            (Kind::Symbol, written.len(), usual)
        } else if Name::starts_identifier(first) {
            run(Kind::Word, |c| Name::continues_identifier(c) || c == CURLY_PRIME)
        } else if QUOTES.contains(&first) {
            quoted(rest, first)
        } else {
            (Kind::Stray, first.len_utf8(), &rest[..first.len_utf8()])
        }
    }

    fn symbol(&self, rest: &str) -> Option<(&'static str, &'static str)> {
        let first = rest.as_bytes()[0];
        if first.is_ascii_alphabetic() {
            return None;
        }
        let matching =
            self.symbols.iter().filter(|(written, _)| written.as_bytes()[0] == first && rest.starts_with(written));
        matching.max_by_key(|(written, _)| written.len()).copied()
    }
}

/// What a word processor makes of the `'` in `x'`.
pub(super) const CURLY_PRIME: char = '’';
const QUOTES: [char; 4] = ['"', '“', '”', '„'];

/// White space, and the invisible characters that come along with pasted text.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

fn comment_length(rest: &str) -> Option<usize> {
    let (mut depth, mut at) = (0usize, 0);
    loop {
        match rest.as_bytes().get(at..at + 2)? {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" if depth == 1 => return Some(at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

fn quoted(rest: &str, opening: char) -> (Kind, usize, &str) {
    // Between straight quotes a curly one is an ordinary character, so that every name can be printed.
    let closers = if opening == '"' { &QUOTES[..1] } else { &QUOTES[..] };
    let start = opening.len_utf8();
    let mut at = start;
    while let Some((offset, closer)) = rest[at..].match_indices(closers).next() {
        at += offset;
        if !rest[at..].starts_with("\"\"") {
            return (Kind::Quoted, at + closer.len(), &rest[start..at]);
        }
        at += 2;
    }
    (Kind::UnclosedQuote, start, &rest[..start])
}
