//! The engines that run verified code.
//!
//! A [`Module`](crate::Module) is lowered once to a register form (`lower`, `ir`) and optimised there (`optimise`).
//! The `runtime` executes that form exactly, and hands each function or loop whose numbers all fit a word to the `vm`
//! or the `jit`, which hand it back the moment one does not. All three keep data in one `heap`, laid out as `shapes`
//! says. `wasm` translates the same form. `reference` shares none of this: it interprets the stack code, and is what
//! the others are tested against.

mod error;
mod failure;
mod heap;
mod host;
mod invocation;
mod ir;
#[cfg(feature = "jit")]
mod jit;
mod linked;
mod loan;
mod lower;
mod optimise;
pub(crate) mod reference;
mod runtime;
mod shapes;
mod unit;
mod vm;
#[cfg(feature = "wasm")]
mod wasm;
mod world;

pub use error::{CallError, HostError, LinkError, RunError};
pub use failure::FailError;
pub use host::Host;
pub use invocation::{Instance, Invocation};
pub(crate) use linked::Setting;
pub use linked::{Engine, Linked};
pub use loan::{Lendable, View};
use lower::Target;
#[cfg(feature = "wasm")]
pub use wasm::WasmError;

use crate::{Limit, LimitError, Limits, Module};

/// The register form that every engine starts from. It has been checked, in every build.
fn compile(module: &Module, limits: &Limits, target: Target) -> ir::Program {
    let (mut drafts, tables) = lower::module(module, target);
    let may_borrow = |function: usize| target == Target::Runtime || !module.functions()[function].is_exported();
    optimise::optimise(&mut drafts, &tables, limits, may_borrow);
    let procs = Vec::from_iter(drafts.into_iter().map(ir::Proc::allocate));
    for proc in &procs {
        let checked = ir::check(proc, &tables, &|index| procs.get(index).map(|proc| &**proc), ir::Stage::Counted);
        checked.and_then(|()| proc.check_slots()).unwrap_or_else(|fault| miscompiled("the last pass", proc, fault));
    }
    ir::Program { module: module.clone(), procs, tables }
}

/// Stops at a fault in the compiler itself, before it can become a wrong answer or a fault in memory.
fn miscompiled(pass: &str, draft: &ir::Draft, (pc, problem): (usize, &str)) -> ! {
    let (function, ins) = (draft.origin.function, draft.code.get(pc));
    panic!("a bug in stackwright: after {pass}, {problem}, in function {function} at {pc}: {ins:?}")
}

/// The error for memory that the system refuses, when a run holds `held` bytes and wants `more`.
fn refused(held: u64, more: u64) -> LimitError {
    let reached = Limits::none().with(Limit::Memory, held);
    reached.check(Limit::Memory, held.saturating_add(more.max(1))).expect_err("more is past what is held")
}

impl Module {
    /// The optimised register code that the engines run, for people to read. Its form may change.
    pub fn bytecode(&self) -> String {
        compile(self, &Limits::default(), Target::Runtime).to_string()
    }
}
