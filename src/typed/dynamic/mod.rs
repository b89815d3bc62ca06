//! Handles whose types the generator learns from its input.
//!
//! Each pairs what its statically typed twin holds with [`Type`](crate::Type)s that no other crate can set. Every way
//! to combine two compares those types there and then, so the rule that rustc applies to a [`TProg`](super::TProg) is
//! applied while generating instead. Scopes are still rustc's to check: the lifetimes are those of the typed handles.

mod control;
mod data;
mod error;
mod expr;
mod function;
mod local;
mod place;

pub use control::{DynLabel, DynTarget};
pub use data::DynPattern;
pub(super) use error::Problem;
pub use error::TypeError;
pub use expr::DynExpr;
pub use function::{DynBody, DynFunc, Unknown};
pub use local::DynLocal;
pub use place::DynPlace;
