//! A typed stack machine, and executable textbook semantics.

mod base;
#[cfg(feature = "lang")]
pub mod lang;
#[cfg(feature = "lang")]
pub mod laws;
#[cfg(feature = "lang")]
pub mod render;
#[cfg(feature = "lang")]
pub mod semantics;
pub mod syntax;

pub use base::{Interrupt, Limit, LimitError, Limits, Name, Nat, ParseNatError, Store, Type, Value};
#[cfg(feature = "lang")]
pub use base::{Node, Tree};
