//! The tokeniser. As in Coq, a notation adds its symbols to it.

use std::borrow::Cow;

use hashbrown::HashSet;

use super::sentence::{QUOTES, past_blanks, past_string};
use crate::Name;
use crate::lang::coq::fault::Checked;
use crate::syntax::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name, which may be qualified, or a keyword.
    Word,
    Number,
    Quoted,
    Symbol,
}

#[derive(Clone, Debug)]
pub struct Token<'t> {
    pub kind: Kind,
    /// As it is typed in Coq, and a string without its quotes.
    pub text: Cow<'t, str>,
    pub span: Span,
}

impl Token<'_> {
    /// Whether this is that symbol or keyword.
    pub fn is(&self, spelling: &str) -> bool {
        self.kind != Kind::Quoted && self.text == spelling
    }
}

/// How a character of the books' web pages is typed.
fn typed(shown: char) -> Option<&'static str> {
    Some(match shown {
        '→' => "->",
        '↔' => "<->",
        '⟶' => "-->",
        '⇒' | '⟹' => "==>",
        '⇓' => "\\\\",
        '¬' => "~",
        '∧' => "/\\",
        '∨' => "\\/",
        '≠' => "<>",
        '≤' => "<=",
        '≥' => ">=",
        '×' | '∗' => "*",
        '−' => "-",
        '⊢' => "|-",
        '∈' => "\\in",
        _ => return None,
    })
}

/// What a word processor makes of the `'` in `x'`.
const CURLY_PRIME: char = '’';
const LONGEST_SYMBOL: usize = 12;

/// The symbols that are known so far. Any other character that starts no token is a symbol by itself.
#[derive(Clone)]
pub struct Symbols(HashSet<String>);

impl Default for Symbols {
    fn default() -> Symbols {
        let known = [":=", "->", "<->", "/\\", "\\/", "<>", "<=", ">=", "=>", "-->", "-->*", "==>", "==>*", "<{", "}>"];
        Symbols(known.into_iter().map(String::from).collect())
    }
}

impl Symbols {
    /// Adds a symbol, which may be spelt like a name, and says whether it is new.
    pub fn declare(&mut self, symbol: &str) -> bool {
        !self.0.contains(symbol) && self.0.insert(symbol.into())
    }

    /// The tokens in `span` of `text`.
    pub fn tokens<'t>(&self, text: &'t str, span: Span) -> impl Iterator<Item = Checked<Token<'t>>> {
        let (text, mut at) = (&text[..span.end], span.start);
        std::iter::from_fn(move || {
            let token = self.token(text, at).transpose()?;
            at = token.as_ref().map_or(text.len(), |token| token.span.end);
            Some(token)
        })
    }

    fn token<'t>(&self, text: &'t str, at: usize) -> Checked<Option<Token<'t>>> {
        let start = past_blanks(text, at)?;
        let rest = &text[start..];
        let Some(first) = rest.chars().next() else { return Ok(None) };
        let (kind, length, spelling) = if first.is_ascii_digit() {
            let length = rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len());
            (Kind::Number, length, rest[..length].into())
        } else if Name::starts_identifier(first) {
            let word = &rest[..word_length(rest)];
            let spelling = if word.is_ascii() { word.into() } else { word.replace(CURLY_PRIME, "'").into() };
            (if self.0.contains(word) { Kind::Symbol } else { Kind::Word }, word.len(), spelling)
        } else if QUOTES.contains(&first) {
            let length = past_string(text, start)? - start;
            (Kind::Quoted, length, rest[first.len_utf8()..rest.floor_char_boundary(length - 1)].into())
        } else if matches!(first, '∀' | '∃') {
            (Kind::Word, first.len_utf8(), if first == '∀' { "forall" } else { "exists" }.into())
        } else {
            let (length, spelling) = self.symbol(rest);
            (Kind::Symbol, length, spelling)
        };
        Ok(Some(Token { kind, text: spelling, span: Span { start, end: start + length } }))
    }

    /// The longest symbol that starts `rest`, as it is written or else as it would be typed.
    fn symbol<'t>(&self, rest: &'t str) -> (usize, Cow<'t, str>) {
        let (mut longest, mut retyped) = ((0, Cow::Borrowed("")), None::<String>);
        let inside = |&(at, c): &(usize, char)| at == 0 || !(c.is_whitespace() || matches!(c, '(' | ')'));
        let most = if rest.starts_with(['(', ')']) { 1 } else { LONGEST_SYMBOL };
        for (at, c) in rest.char_indices().take(most).take_while(inside) {
            let written = &rest[..at + c.len_utf8()];
            match typed(c) {
                Some(keys) => retyped.get_or_insert_with(|| rest[..at].into()).push_str(keys),
                None => retyped.iter_mut().for_each(|retyped| retyped.push(c)),
            }
            if self.0.contains(written) || (at == 0 && retyped.is_none()) {
                longest = (written.len(), written.into());
            } else if let Some(retyped) = retyped.as_ref().filter(|retyped| at == 0 || self.0.contains(*retyped)) {
                longest = (written.len(), retyped.clone().into());
            }
        }
        longest
    }
}

fn word_length(rest: &str) -> usize {
    let qualifies = |at: usize| rest[at + 1..].starts_with(Name::starts_identifier);
    let belongs =
        |&(at, c): &(usize, char)| Name::continues_identifier(c) || c == CURLY_PRIME || (c == '.' && qualifies(at));
    rest.char_indices().find(|next| !belongs(next)).map_or(rest.len(), |(at, _)| at)
}
