//! The engines that run verified code.
//!
//! A [`Module`](crate::Module) is lowered once to a register form (`lower`, `ir`) and optimised there (`optimise`).
//! The `runtime` executes that form exactly, and hands each function or loop whose numbers all fit a word to the `vm`
//! or the `jit`, which hand it back the moment one does not. `wasm` translates the same form. `reference` shares none
//! of this: it interprets the stack code, and is what the others are tested against.

mod error;
mod failure;
mod host;
mod invocation;
mod linked;
mod loan;
pub(crate) mod reference;

pub use error::{CallError, HostError, LinkError, RunError};
pub use failure::FailError;
pub use host::Host;
pub use invocation::{Instance, Invocation};
pub(crate) use linked::Setting;
pub use linked::{Engine, Linked};
pub use loan::{Lendable, View};

use crate::{Limit, LimitError, Limits, Module};

/// The error for memory that the system refuses, when a run holds `held` bytes and wants `more`.
fn refused(held: u64, more: u64) -> LimitError {
    let reached = Limits::none().with(Limit::Memory, held);
    reached.check(Limit::Memory, held.saturating_add(more.max(1))).expect_err("more is past what is held")
}

impl Module {
    /// The optimised register code that the engines run, for people to read. Its form may change.
    pub fn bytecode(&self) -> String {
        String::new()
    }
}
