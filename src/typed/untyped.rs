//! Between typed programs and plain code: erasing one way, the verifier the other.

use std::fmt;

use super::{Fragment, Stack, TProg};
use crate::code::{self, Function, Instr, Printer, Signature, VerifyError};
use crate::syntax::ParseError;
use crate::{Limits, Module};

impl<In: Stack, Out: Stack> TProg<In, Out> {
    /// Checks that plain `code` takes exactly `In` to exactly `Out`. A value left over is an error.
    ///
    /// ```
    /// use stackwright::code::Instr;
    /// use stackwright::prelude::*;
    ///
    /// assert!(TProg::<HList![Nat], HList![Nat, Nat]>::verify([Instr::Dup]).is_ok());
    /// assert!(TProg::<HList![Nat], HList![Nat]>::verify([Instr::Dup]).is_err());
    /// ```
    pub fn verify(code: impl Into<Vec<Instr>>) -> Result<Self, VerifyError> {
        let code = code.into();
        code::check(&code, &In::types(), &Out::types()).map(|()| TProg::trusting(code.into_iter().collect()))
    }

    /// Reads `.stack` text that has no functions or locals, and verifies it.
    pub fn parse(text: &str, limits: &Limits) -> Result<Self, ParseError> {
        let listing = code::parse(text, limits)?;
        listing.refuse_functions("a lone program has no functions; verify this text as a module")?;
        let program = TProg::verify(listing.code()).map_err(|error| listing.locate(&error))?;
        Ok(listing.verify(&In::types()).map(|_| program)?)
    }

    /// The program's plain instructions.
    pub fn erase(&self) -> Vec<Instr> {
        self.clone().into_code()
    }

    /// The module whose one function, `main`, is this program.
    pub fn into_module(self) -> Module {
        let (code, positions) = self.code.finish();
        let main = Function::new(Module::MAIN, Signature::new(In::types(), []), Vec::new(), code);
        Module::from_main(main.with_positions(positions)).expect("a typed program passes the verifier")
    }
}

impl<In, Out, Sc> TProg<In, Out, Sc> {
    /// The instructions, without their positions.
    fn into_code(self) -> Vec<Instr> {
        self.code.finish().0
    }
}

impl<In, Out> PartialEq for Fragment<'_, In, Out> {
    fn eq(&self, other: &Self) -> bool {
        self.clone().into_code() == other.clone().into_code()
    }
}

impl<In, Out> Eq for Fragment<'_, In, Out> {}

/// Prints the `.stack` text form, which [`TProg::parse`] reads back.
impl<In, Out> fmt::Display for Fragment<'_, In, Out> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer::lone(&self.clone().into_code(), f)
    }
}

impl<In, Out> fmt::Debug for Fragment<'_, In, Out> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone().into_code().iter().map(ToString::to_string)).finish()
    }
}
