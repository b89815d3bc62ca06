//! From text to sentences, from a sentence to tokens, and from tokens to trees. Nothing here knows what a name means.

mod expression;
mod sentence;
mod token;

pub(super) use expression::{Binder, Expr, Fixity, Head, Parser};
pub(super) use sentence::{Sentence, Sentences};
pub(super) use token::{Kind, Symbols, Token};
