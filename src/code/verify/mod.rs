//! The verifier: the only door from plain code to the engines and to the typed API.
//!
//! It makes two passes, neither recursive. [`layout`] matches each block with its end and resolves every name.
//! [`checker`] then runs the code on a stack of types. Code after a `break` or `return`, up to the end of its block,
//! never runs and has no stack to be checked against, so only the first pass sees it.

mod checker;
mod error;
mod layout;
mod types;

pub use error::VerifyError;
pub(crate) use layout::{Extent, Layout};

use super::{Function, Instr};
use crate::Type;

/// The stack that `code` leaves when it starts on `inputs`. Both are top first.
pub fn infer(code: &[Instr], inputs: &[Type]) -> Result<Vec<Type>, VerifyError> {
    program(code, inputs, &[], &[]).map(|(_, outputs)| outputs)
}

/// What a piece of code may name, and the stack that it must leave, if that is given.
#[derive(Clone, Copy)]
struct Context<'a> {
    functions: &'a [Function],
    locals: &'a [Type],
    outputs: Option<&'a [Type]>,
}

pub(super) fn program(
    code: &[Instr],
    inputs: &[Type],
    locals: &[Type],
    functions: &[Function],
) -> Result<(Layout, Vec<Type>), VerifyError> {
    checker::check(code, inputs, Context { functions, locals, outputs: None })
}

pub(super) fn all(functions: &[Function]) -> Result<Vec<Layout>, VerifyError> {
    let one = |(index, function): (usize, &Function)| {
        let Some(code) = function.code() else { return Ok(Layout::default()) };
        let signature = function.signature();
        let context = Context { functions, locals: function.locals(), outputs: Some(signature.outputs()) };
        let checked = checker::check(code, signature.inputs(), context);
        checked.map(|(layout, _)| layout).map_err(|error| error.within(index, function.name()))
    };
    functions.iter().enumerate().map(one).collect()
}

/// Fails unless `code` takes exactly `inputs` to exactly `outputs`.
pub(crate) fn check(code: &[Instr], inputs: &[Type], outputs: &[Type]) -> Result<(), VerifyError> {
    let found = infer(code, inputs)?;
    if found == outputs {
        return Ok(());
    }
    Err(error::Fault::stack("the program must leave", outputs, found).at(code, code.len()))
}
