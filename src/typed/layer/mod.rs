//! What real code generators need beyond the book: machine numbers, labels, locals, functions and host functions.
//!
//! Every handle is covariant in a lifetime that is universally quantified by the closure that receives it. A closure's
//! result must be valid for any such lifetime, so it can name only the handles that its signature says outlive it:
//! its own, and those of the scopes that it really is inside.

mod block;
mod function;
mod host;
mod nary;
mod numbers;

pub use block::{Label, Target};
pub use function::{Body, Builder, Func, Local};
pub use nary::{ArityError, FuncN};
pub use numbers::Signed;
