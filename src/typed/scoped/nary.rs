//! Functions whose number of parameters the generator learns from its input.

use std::convert::Infallible;
use std::fmt;
use std::marker::PhantomData;

use frunk::{HList, HNil};

use super::{Body, Builder, Linkage, Local};
use crate::Name;
use crate::code::{Instr, Signature};
use crate::typed::code::Code;
use crate::typed::prog::{Exactly, Phantom};
use crate::typed::shape::{Known, Leave};
use crate::typed::{Fragment, Scope, Stack, TProg, ValueType};

/// A function from some number of `T`s to the stack `Out`, of the module that `'m` stands for.
///
/// No stack type can say "n values", so the arguments never appear in one: a call gives a fragment for each, and the
/// definition gets a local for each. The count is the one thing checked at run time, where the call is generated.
#[derive(Debug)]
pub struct FuncN<'m, T, Out> {
    index: usize,
    arity: usize,
    types: Phantom<(&'m (), Exactly<(T, Out)>)>,
}

impl<T, Out> Clone for FuncN<'_, T, Out> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, Out> Copy for FuncN<'_, T, Out> {}

impl<'m> Builder<'m> {
    /// [`Builder::declare`], for a function of `arity` parameters of type `T`.
    pub fn declare_n<T: ValueType, Out: Stack>(&self, name: impl Into<Name>, arity: usize) -> FuncN<'m, T, Out> {
        let index = self.add(Linkage::Exported, name.into(), Signature::new(vec![T::TYPE; arity], Out::types()));
        FuncN { index, arity, types: PhantomData }
    }

    /// [`Builder::define`], with the parameters in locals, first to last, and an empty stack.
    pub fn define_n<T: ValueType, Out: Stack, After: Stack, K: Leave<After, Out>>(
        &self,
        func: FuncN<'m, T, Out>,
        code: impl for<'f> FnOnce(&[Local<'f, T>], &'f Body<'m, Out>) -> TProg<HNil, After, Scope<'f, K>>,
    ) {
        let Ok(()) = self.try_define_n(func, |params, body| Ok::<_, Infallible>(code(params, body)));
    }

    /// [`Builder::define_n`], for a generator that can fail.
    pub fn try_define_n<T: ValueType, Out: Stack, After: Stack, K: Leave<After, Out>, E>(
        &self,
        func: FuncN<'m, T, Out>,
        code: impl for<'f> FnOnce(&[Local<'f, T>], &'f Body<'m, Out>) -> Result<TProg<HNil, After, Scope<'f, K>>, E>,
    ) -> Result<(), E> {
        let body = Body::new(Out::types());
        let params: Vec<Local<'_, T>> = (0..func.arity).map(|_| body.local()).collect();
        let code = Code::from_iter(params.iter().map(|param| param.address.set())).then(code(&params, &body)?.code);
        self.complete(func.index, body, code);
        Ok(())
    }
}

impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Calls `func` on the values of `args`, which run last to first so that the first ends on top.
    pub fn call_n<T: ValueType, Results: Stack>(
        self,
        func: FuncN<'s, T, Results>,
        args: Vec<Fragment<'s, HNil, HList![T]>>,
    ) -> Result<Fragment<'s, In, Results::Above<Out>>, ArityError> {
        ArityError::check(func.arity, args.len())?;
        let unseen = |arg: Fragment<'s, HNil, HList![T]>| TProg::<Out, Out, Scope<'s, Known>>::trusting(arg.code);
        Ok(args.into_iter().rfold(self, |code, arg| code.then(unseen(arg))).push(Instr::Call(func.index)))
    }
}

/// A call gave a [`FuncN`] the wrong number of arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ArityError {
    expected: usize,
    found: usize,
}

impl ArityError {
    pub(in crate::typed) fn check(expected: usize, found: usize) -> Result<(), ArityError> {
        if expected == found { Ok(()) } else { Err(ArityError { expected, found }) }
    }

    /// The number of parameters.
    pub fn expected(&self) -> usize {
        self.expected
    }

    /// The number of arguments.
    pub fn found(&self) -> usize {
        self.found
    }
}

impl fmt::Display for ArityError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.expected == 1 { "" } else { "s" };
        write!(f, "expected {} argument{plural}, found {}", self.expected, self.found)
    }
}

impl std::error::Error for ArityError {}
