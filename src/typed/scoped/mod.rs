//! What belongs to a module, a function or a block: functions, globals, locals, labels and the right to fail.
//!
//! Every handle is covariant in a lifetime that is universally quantified by the closure that receives it. A closure's
//! result must be valid for any such lifetime, so it can name only the handles that its signature says outlive it:
//! its own, and those of the scopes that it really is inside.

mod block;
mod failure;
mod function;
mod nary;
mod variable;

pub use block::{Label, Target};
pub use failure::CanFail;
pub(super) use function::Linkage;
pub use function::{Body, Builder, Func};
pub use nary::{ArityError, FuncN};
pub(super) use variable::Address;
pub use variable::{Global, Local};
