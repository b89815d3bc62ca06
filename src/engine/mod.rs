//! The engines that run verified code.
//!
//! A [`Module`](crate::Module) is lowered once to a register form (`lower`, `ir`) and optimised there (`optimise`).
//! The `runtime` executes that form exactly, and hands each function or loop whose numbers all fit a word to the `vm`
//! or the `jit`, which hand it back the moment one does not. `wasm` translates the same form. `reference` shares none
//! of this: it interprets the stack code, and is what the others are tested against.

mod error;
mod host;
mod ir;
#[cfg(feature = "jit")]
mod jit;
mod linked;
mod lower;
mod optimise;
pub(crate) mod reference;
mod runtime;
mod unit;
mod vm;
#[cfg(feature = "wasm")]
mod wasm;

pub use error::{CallError, HostError, LinkError, RunError};
pub use host::Host;
pub use linked::{Engine, Linked};
#[cfg(feature = "wasm")]
pub use wasm::WasmError;

use crate::Module;

/// The register form that every engine starts from.
fn compile(module: &Module, limits: &crate::Limits) -> ir::Program {
    let mut variables = lower::Variables::default();
    let procs = (0..module.functions().len()).map(|index| {
        let mut draft = lower::function(module, index, &mut variables);
        optimise::optimise(&mut draft, limits);
        ir::Proc::allocate(draft)
    });
    ir::Program { procs: procs.collect(), variables: variables.into_names(), module: module.clone() }
}

impl Module {
    /// The optimised register code that the engines run, for people to read. Its form may change.
    pub fn bytecode(&self) -> String {
        compile(self, &crate::Limits::default()).to_string()
    }
}
