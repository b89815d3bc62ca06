//! Why a definition cannot be used.

use std::fmt::{self, Display};

use crate::LimitError;
use crate::syntax::{Diagnostic, ParseError, Span, excerpt};

/// A [`ParseError`] whose line is not yet counted. A file may have thousands, and at most one is reported.
#[derive(Clone, Debug)]
pub(super) enum Fault {
    At(Span, String),
    /// With the place where the text passed it, if it has one.
    Limit(LimitError, Option<Span>),
}

pub(super) type Checked<T> = Result<T, Fault>;

impl Fault {
    pub fn at(span: Span, message: impl Into<String>) -> Fault {
        Fault::At(span, message.into())
    }

    /// An error of another parser, which read the part of the file that starts at `offset`.
    pub fn shifted(error: ParseError, offset: usize) -> Fault {
        let shift =
            |mistake: &Diagnostic| Span { start: offset + mistake.span().start, end: offset + mistake.span().end };
        let place = error.diagnostic().as_ref().map(shift);
        match error {
            ParseError::Limit(limit) => Fault::Limit(limit, place),
            ParseError::Invalid(mistake) => {
                let help = mistake.help().map(|help| format!("; {help}")).unwrap_or_default();
                Fault::At(shift(&mistake), format!("{}{help}", mistake.message()))
            }
        }
    }

    #[must_use]
    pub fn within(self, context: impl Display) -> Fault {
        match self {
            Fault::At(span, message) => Fault::At(span, format!("{context}: {message}")),
            limit => limit,
        }
    }

    pub fn located(self, text: &str) -> ParseError {
        match self {
            Fault::At(span, message) => Diagnostic::new(text, span, message).into(),
            Fault::Limit(limit, None) => limit.into(),
            Fault::Limit(limit, Some(span)) => {
                let place = Diagnostic::new(text, span, "");
                limit.at((place.span(), place.line(), place.column())).into()
            }
        }
    }
}

impl From<LimitError> for Fault {
    fn from(limit: LimitError) -> Fault {
        Fault::Limit(limit, None)
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::At(_, message) => f.write_str(message),
            Fault::Limit(limit, _) => limit.fmt(f),
        }
    }
}

/// "`a`, `b` or `c`", cut short if there are very many.
pub(super) fn alternatives(names: impl IntoIterator<Item = impl Display>) -> String {
    const MOST: usize = 40;
    let mut names: Vec<_> = names.into_iter().take(MOST + 1).map(|name| format!("`{}`", excerpt(name))).collect();
    let last = if names.len() > MOST { names.pop().map(|_| "others".into()) } else { names.pop() }.unwrap_or_default();
    if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) }
}
