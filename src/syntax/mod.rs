//! What the parsers share: one tokeniser, and errors that know their place in the text.

mod cursor;
mod error;
mod names;
mod token;

pub(crate) use cursor::Cursor;
pub use error::{Diagnostic, ParseError};
pub(crate) use error::{Span, excerpt};
pub(crate) use token::{Kind, Lexicon, Token};
