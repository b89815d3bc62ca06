//! The ways in which an instruction fails, and their messages, which every engine shares.

use std::fmt;
use std::sync::Arc;

use crate::Position;
use crate::code::{CheckedOp, Format};

/// Why an instruction fails. Some have operands, which are known only when they do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Problem {
    Stated(Arc<String>),
    Overflow(CheckedOp),
    Index,
    Access(Format),
    Count,
    Empty,
    SliceEnd,
    SliceStart,
    NoFunction,
}

impl Problem {
    /// The message, with `a` and `b` for the operands.
    pub fn describe(&self, a: impl fmt::Display, b: impl fmt::Display) -> String {
        match self {
            Problem::Stated(message) => message.to_string(),
            Problem::Overflow(op) => format!("{a} {} {b} overflows 64 bits", op.row().1),
            Problem::Index => format!("the index {a} is out of range for the length {b}"),
            Problem::Access(format) => {
                format!("the index {a} is out of range for `{}` in the length {b}", format.name())
            }
            Problem::Count => format!("cannot fill to the negative length {a}"),
            Problem::Empty => "cannot pop from an empty sequence".to_owned(),
            Problem::SliceEnd => format!("the slice's end {a} is out of range for the length {b}"),
            Problem::SliceStart => format!("the slice's start {a} is not between 0 and its end {b}"),
            Problem::NoFunction => "this function value is zero, or belongs to another module".to_owned(),
        }
    }

    /// Whether the message is the library's own, which may mention the operands.
    #[cfg(feature = "wasm")]
    pub fn has_operands(&self) -> bool {
        !matches!(self, Problem::Stated(_))
    }

    /// For a check on an index: how many items must lie between it and the length.
    pub fn width(&self) -> usize {
        match self {
            Problem::Index | Problem::Empty | Problem::NoFunction => 1,
            Problem::Access(format) => format.width(),
            Problem::Count | Problem::SliceEnd | Problem::SliceStart | Problem::Stated(_) | Problem::Overflow(_) => 0,
        }
    }

    /// Whether `index` passes that check.
    pub fn allows(&self, index: i64, length: i64) -> bool {
        (0..=length - self.width() as i64).contains(&index)
    }

    pub fn at(&self, a: i64, b: i64, position: Option<Position>) -> FailError {
        FailError::new(self.describe(a, b), position)
    }
}

/// The program failed: it ran `fail`, an index was out of range, checked arithmetic overflowed, or the like.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FailError(Box<(String, Option<Position>)>);

impl FailError {
    pub(super) fn new(message: String, position: Option<Position>) -> FailError {
        FailError(Box::new((message, position)))
    }

    /// What went wrong.
    pub fn message(&self) -> &str {
        &self.0.0
    }

    /// Where in the source, if the generator or the text said.
    pub fn position(&self) -> Option<Position> {
        self.0.1
    }
}

impl fmt::Display for FailError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.position().map_or(Ok(()), |position| write!(f, "{position}: "))?;
        f.write_str(self.message())
    }
}

impl std::error::Error for FailError {}
