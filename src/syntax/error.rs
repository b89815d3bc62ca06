//! Errors in text.

use std::fmt;
use std::ops::Range;

use crate::LimitError;

/// A range of bytes in a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of `last`.
    #[must_use]
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// A mistake in a text: what is wrong, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    message: String,
    help: Option<String>,
    span: Span,
    line: usize,
    column: usize,
}

impl Diagnostic {
    /// A mistake at `span` in `text`. It counts the lines before the span, so make one only to report it.
    pub(crate) fn new(text: &str, span: Span, message: impl Into<String>) -> Diagnostic {
        let before = &text[..text.floor_char_boundary(span.start)];
        let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let column = 1 + before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count();
        Diagnostic(Box::new(Details { message: message.into(), help: None, span, line, column }))
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Diagnostic {
        self.0.help = Some(help.into());
        self
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// How to put it right, where there is more to say.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The bytes at fault.
    pub fn span(&self) -> Range<usize> {
        self.0.span.start..self.0.span.end
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line(), self.column(), self.message())?;
        self.help().map_or(Ok(()), |help| write!(f, " ({help})"))
    }
}

impl std::error::Error for Diagnostic {}

/// Why a text was not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ParseError {
    /// It has a mistake.
    Invalid(Diagnostic),
    /// It is too long, nests too deeply or has too large a number.
    Limit(LimitError),
}

impl ParseError {
    /// What is wrong and where, unless it is a limit on the text as a whole.
    pub fn diagnostic(&self) -> Option<Diagnostic> {
        match self {
            ParseError::Invalid(diagnostic) => Some(diagnostic.clone()),
            ParseError::Limit(limit) => limit.place().map(|&(Range { start, end }, line, column)| {
                let (message, span) = (limit.to_string(), Span { start, end });
                Diagnostic(Box::new(Details { message, help: None, span, line, column }))
            }),
        }
    }
}

impl From<Diagnostic> for ParseError {
    fn from(diagnostic: Diagnostic) -> ParseError {
        ParseError::Invalid(diagnostic)
    }
}

impl From<LimitError> for ParseError {
    fn from(limit: LimitError) -> ParseError {
        ParseError::Limit(limit)
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ParseError::Invalid(diagnostic) => diagnostic.fmt(f),
            ParseError::Limit(limit) => self.diagnostic().map_or(limit.to_string(), |it| it.to_string()).fmt(f),
        }
    }
}

impl std::error::Error for ParseError {}

/// The start of how `shown` prints, short enough for a message. Printing stops there, however large it is.
pub(crate) fn excerpt(shown: impl fmt::Display) -> String {
    cut_short(shown, 60)
}

/// [`excerpt`], of at most `bytes` bytes.
pub(crate) fn cut_short(shown: impl fmt::Display, bytes: usize) -> String {
    struct Short(String, usize);

    impl fmt::Write for Short {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let fits = text.floor_char_boundary(self.1 - self.0.len());
            self.0.push_str(&text[..fits]);
            if fits == text.len() { Ok(()) } else { Err(fmt::Error) }
        }
    }

    let mut short = Short(String::new(), bytes);
    match fmt::write(&mut short, format_args!("{shown}")) {
        Ok(()) => short.0,
        Err(fmt::Error) => short.0 + "...",
    }
}
