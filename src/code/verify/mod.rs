//! The verifier: the only door from plain code to the engines and to the typed API.
//!
//! It makes two passes, neither recursive. [`layout`] matches each block with its end and resolves every name.
//! [`checker`] then runs the code on a stack of types. Code after a jump or a `fail`, up to the end of its block,
//! never runs and has no stack to be checked against, so only the first pass sees it.

mod blocks;
mod checker;
mod error;
mod layout;
mod types;

pub(super) use checker::Seen;
pub use error::VerifyError;
pub(crate) use layout::{Extent, Layout};

use super::{Function, Global, Instr};
use crate::Type;

/// The stack that `code` leaves when it starts on `inputs`. Both are top first.
pub fn infer(code: &[Instr], inputs: &[Type]) -> Result<Vec<Type>, VerifyError> {
    checker::check(code, inputs, Context::default(), &mut |_| ()).map(|(_, outputs)| outputs)
}

/// What a piece of code may name, and the stack that it must leave, if that is given.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    globals: &'a [Global],
    functions: &'a [Function],
    locals: &'a [Type],
    outputs: Option<&'a [Type]>,
}

/// Checks the function `index`, and gives its layout and outputs. If it is `open`, they are inferred.
pub(super) fn function(
    globals: &[Global],
    functions: &[Function],
    index: usize,
    open: bool,
    observe: &mut impl FnMut(Seen<'_>),
) -> Result<(Layout, Vec<Type>), VerifyError> {
    let (function, signature) = (&functions[index], functions[index].signature());
    let Some(code) = function.code() else { return Ok(Default::default()) };
    let callable = if open { &functions[..index] } else { functions };
    let outputs = (!open).then(|| signature.outputs());
    let context = Context { globals, functions: callable, locals: function.locals(), outputs };
    let checked = checker::check(code, signature.inputs(), context, observe);
    checked.map_err(|error| if open { error } else { error.within(index, function.name()) })
}

/// Fails unless `code` takes exactly `inputs` to exactly `outputs`, and cannot fail.
pub(crate) fn check(code: &[Instr], inputs: &[Type], outputs: &[Type]) -> Result<(), VerifyError> {
    let found = infer(code, inputs)?;
    if let Some(position) = code.iter().position(Instr::can_fail) {
        return Err(error::Fault::other("can fail, so this code must be verified as a module").at(code, position));
    }
    if found == outputs {
        return Ok(());
    }
    Err(error::Fault::stack("the program must leave", outputs, found).at(code, code.len()))
}
