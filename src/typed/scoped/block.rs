//! Labelled blocks, and the jumps that leave them.

use std::convert::Infallible;
use std::marker::PhantomData;

use crate::Type;
use crate::code::Instr;
use crate::typed::code::fresh_label;
use crate::typed::prog::{Exactly, Phantom};
use crate::typed::run::signature;
use crate::typed::shape::{Leave, OnTop};
use crate::typed::{DynLabel, DynTarget, Fragment, Scope, Stack, TProg};

/// The end of a block or function, which [`TProg::jump`] goes to with the values `Carried`.
pub type Label<'s, Carried> = &'s Target<'s, Carried>;

/// What a [`Label`] refers to. A closure gets a `&'inner Target<'outer, _>`, which tells rustc that whatever the outer
/// scope may name, the inner one may too.
#[derive(Debug)]
pub struct Target<'outer, Carried> {
    erased: DynTarget<'outer>,
    types: Phantom<Exactly<Carried>>,
}

impl<Carried> Target<'_, Carried> {
    pub(super) fn new(jump: Instr, carried: Vec<Type>) -> Self {
        Target { erased: DynTarget::new(jump, carried), types: PhantomData }
    }

    /// The same label, with its types as run-time values.
    pub fn forget(&self) -> DynLabel<'_> {
        &self.erased
    }
}

impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Runs `body`, which may jump to its end. Round a loop that is `break`, and round a loop's body `continue`.
    ///
    /// ```
    /// use stackwright::prelude::*;
    ///
    /// // Doubles a number until it is over 100.
    /// let double: TProg<HList![Nat], HList![Nat]> = TProg::new().block(|p, done| {
    ///     p.while_loop(|p| p.bool(true), |p| p.dup().nat(100).less().if_else(|p| p.jump(done), |p| p.dup().plus()))
    /// });
    /// assert_eq!(double.denote(hlist![Nat::from(3)]), hlist![Nat::from(192)]);
    /// ```
    pub fn block<Carried: Stack, After: Stack, K: Leave<After, Carried>>(
        self,
        body: impl for<'b> FnOnce(Fragment<'b, Out, Out>, &'b Target<'s, Carried>) -> TProg<Out, After, Scope<'b, K>>,
    ) -> Fragment<'s, In, Carried> {
        let Ok(block) = self.try_block(|p, label| Ok::<_, Infallible>(body(p, label)));
        block
    }

    /// [`TProg::block`], for a generator that can fail.
    pub fn try_block<Carried: Stack, After: Stack, K: Leave<After, Carried>, E>(
        self,
        body: impl for<'b> FnOnce(
            Fragment<'b, Out, Out>,
            &'b Target<'s, Carried>,
        ) -> Result<TProg<Out, After, Scope<'b, K>>, E>,
    ) -> Result<Fragment<'s, In, Carried>, E> {
        let label = fresh_label();
        let code = body(TProg::new(), &Target::new(Instr::Break(label), Carried::types()))?.code;
        Ok(self.enclose(Instr::block(label, signature::<Out, Carried>()), code, Instr::End))
    }

    /// Goes to `label`: `break` for a block's, `return` for a function's.
    ///
    /// It carries the values that the label expects from the top of the stack, and discards the rest of those that
    /// belong to that block or function, under `frame` and `dip` too. Nothing after it runs, so it leaves whatever
    /// stack `Any` its context needs.
    pub fn jump<Any: Stack, Carried: OnTop<Out>>(self, label: Label<'s, Carried>) -> Fragment<'s, In, Any> {
        self.push(label.erased.instr.clone())
    }
}
