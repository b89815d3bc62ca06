//! Labelled blocks, and the jumps that leave them.

use std::convert::Infallible;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::code::Instr;
use crate::typed::code::FIRST_FREE_LABEL;
use crate::typed::prog::Phantom;
use crate::typed::run::signature;
use crate::typed::shape::{Leave, OnTop};
use crate::typed::{Fragment, Scope, Stack, TProg};

/// The end of a block or function, which [`TProg::jump`] goes to with the values `Carried`.
pub type Label<'s, Carried> = &'s Target<'s, Carried>;

/// What a [`Label`] refers to. A closure gets a `&'inner Target<'outer, _>`, which tells rustc that whatever the outer
/// scope may name, the inner one may too.
#[derive(Debug)]
pub struct Target<'outer, Carried> {
    jump: Instr,
    types: Phantom<(&'outer (), Carried)>,
}

impl<Carried> Target<'_, Carried> {
    pub(super) fn new(jump: Instr) -> Self {
        Target { jump, types: PhantomData }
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
        // A fragment does not know how deep it will end up, so labels are unique until the code is erased.
        static NEXT_LABEL: AtomicU64 = AtomicU64::new(FIRST_FREE_LABEL);
        let label = NEXT_LABEL.fetch_add(1, Ordering::Relaxed);
        let code = body(TProg::new(), &Target::new(Instr::Break(label)))?.code;
        Ok(self.enclose(Instr::block(label, signature::<Out, Carried>()), code, Instr::End))
    }

    /// Goes to `label`: `break` for a block's, `return` for a function's.
    ///
    /// It carries the values that the label expects from the top of the stack, and discards the rest of those that
    /// belong to that block or function, under `frame` and `dip` too. Nothing after it runs, so it leaves whatever
    /// stack `Any` its context needs.
    pub fn jump<Any: Stack, Carried: OnTop<Out>>(self, label: Label<'s, Carried>) -> Fragment<'s, In, Any> {
        self.push(label.jump.clone())
    }
}
