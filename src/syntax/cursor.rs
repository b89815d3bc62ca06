//! A parser's place in a text, with the checks that every parser makes.

use std::fmt::Display;

use super::names::shared_name;
use super::token::CURLY_PRIME;
use super::{Diagnostic, Kind, Lexicon, ParseError, Span, Token, excerpt};
use crate::{Limit, LimitError, Limits, Name, Nat};

/// Reads tokens on demand. It is `Copy`: to look further ahead, advance a copy.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'t> {
    text: &'t str,
    lexicon: &'static Lexicon,
    limits: &'t Limits,
    next: Token<'t>,
    last: Span,
    depth: u64,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str, lexicon: &'static Lexicon, limits: &'t Limits) -> Result<Cursor<'t>, ParseError> {
        limits.check(Limit::Input, text.len() as u64)?;
        Ok(Cursor { text, lexicon, limits, next: lexicon.scan(text, 0), last: Span::default(), depth: 0 })
    }

    pub fn limits(&self) -> &'t Limits {
        self.limits
    }

    pub fn peek(&self) -> Token<'t> {
        self.next
    }

    pub fn advance(&mut self) -> Token<'t> {
        let token = self.next;
        self.skip_to(token.span.end);
        token
    }

    /// The cursor one token on.
    pub fn ahead(mut self) -> Cursor<'t> {
        self.advance();
        self
    }

    /// Takes the characters that `belongs` accepts as one piece, whatever tokens they would make.
    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        let start = self.next.span.start;
        let rest = &self.text[start..];
        let length = rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        self.skip_to(start + length);
        &rest[..length]
    }

    fn skip_to(&mut self, end: usize) {
        self.last = Span { start: self.next.span.start, end };
        self.next = self.lexicon.scan(self.text, end);
    }

    /// The span of the token last taken.
    pub fn last(&self) -> Span {
        self.last
    }

    /// Whether the next token is this symbol or keyword.
    pub fn at(&self, spelling: &str) -> bool {
        match self.next.kind {
            Kind::Word if self.lexicon.any_case => self.next.text.eq_ignore_ascii_case(spelling),
            Kind::Word | Kind::Symbol => self.next.text == spelling,
            _ => false,
        }
    }

    pub fn at_any(&self, spellings: &[&str]) -> bool {
        spellings.iter().any(|spelling| self.at(spelling))
    }

    pub fn at_end(&self) -> bool {
        self.next.kind == Kind::End
    }

    /// Takes this symbol or keyword if it is next.
    pub fn eat(&mut self, spelling: &str) -> bool {
        let found = self.at(spelling);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, spelling: &str) -> Result<(), ParseError> {
        if self.eat(spelling) { Ok(()) } else { Err(self.expected(format_args!("`{spelling}`")).into()) }
    }

    /// Enters a bracket, block or prefix. Each is matched by a [`Cursor::leave`].
    pub fn enter(&mut self) -> Result<(), ParseError> {
        self.depth += 1;
        self.limits.check(Limit::Depth, self.depth).map_err(|limit| self.past(limit))
    }

    pub fn leave(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }

    pub fn number(&mut self) -> Result<Nat, ParseError> {
        if self.next.kind != Kind::Number {
            return Err(self.expected("a number").into());
        }
        // Each digit after the first adds over 3.32 bits, which refuses a huge numeral before the slow conversion.
        let digits = self.next.text.trim_start_matches('0').len() as u64;
        let (limits, text) = (self.limits, self.advance().text);
        let fits = limits.check(Limit::Bits, digits.saturating_sub(1) * 332 / 100);
        fits.and_then(|()| limits.within_bits(text.parse().expect("a number token is all digits")))
            .map_err(|limit| self.past(limit))
    }

    /// The error for a limit that the token last taken has passed.
    pub fn past(&self, limit: LimitError) -> ParseError {
        let is_first = self.last == Span::default();
        let place = self.error(if is_first { self.next.span } else { self.last }, "");
        limit.at((place.span(), place.line(), place.column())).into()
    }

    /// This cursor and each later one that is at a token.
    pub fn onwards(self) -> impl Iterator<Item = Cursor<'t>> {
        std::iter::successors(Some(self), |cursor| Some(cursor.ahead())).take_while(|cursor| !cursor.at_end())
    }

    /// Whether the next token is a name of Imp or of the stack machines: quoted, or a word that is not reserved.
    pub fn at_name(&self) -> bool {
        self.next.kind == Kind::Quoted || (self.next.kind == Kind::Word && !Name::is_reserved(self.next.text))
    }

    pub fn name(&mut self) -> Result<Name, ParseError> {
        match self.next.kind {
            Kind::Quoted => Ok(shared_name(&self.advance().text.replace("\"\"", "\""))),
            Kind::Word if self.at_name() => Ok(shared_name(&self.advance().text.replace(CURLY_PRIME, "'"))),
            Kind::Word => {
                Err(self.expected("a name").with_help("put quotes round a keyword to use it as a name").into())
            }
            _ => Err(self.expected("a name").into()),
        }
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.text, span, message)
    }

    /// The error for a next token that is not `wanted`.
    pub fn expected(&self, wanted: impl Display) -> Diagnostic {
        let Token { kind, span, text } = self.next;
        let found = |found: &dyn Display| format!("expected {wanted}, found {found}");
        match kind {
            Kind::UnclosedComment => self.error(span, "this comment is never closed: expected `*)`"),
            Kind::UnclosedQuote => self.error(span, "this name is never closed: expected `\"`"),
            // Just after the last token, since trailing blank lines and comments say nothing.
            Kind::End => self.error(Span { start: self.last.end, end: self.last.end }, found(&"the end of the input")),
            Kind::Stray if text.starts_with(char::is_control) => {
                self.error(span, found(&format_args!("the control character `{}`", text.escape_default())))
            }
            _ => self.error(span, found(&format_args!("`{}`", excerpt(&self.text[span.start..span.end])))),
        }
    }
}
