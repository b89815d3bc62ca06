//! What every parser gives for a text that it does not accept: a [`ParseError`], which knows its place.
//!
//! The tokeniser that the parsers share is here too, and is private.

mod cursor;
mod error;
mod lines;
mod names;
mod token;

pub(crate) use cursor::Cursor;
#[cfg(feature = "wasm")]
pub(crate) use error::cut_short;
pub use error::{Diagnostic, ParseError};
pub(crate) use error::{Span, excerpt};
pub use lines::Lines;
pub(crate) use token::{Kind, Lexicon, Token};
