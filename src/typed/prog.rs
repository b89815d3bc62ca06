//! Typed programs, and the ways to combine them.

use std::marker::PhantomData;

use frunk::{HCons, HList, HNil};

use super::code::Code;
use super::shape::{Agree, Join, Known, Leave, Top};
use super::{Stack, ValueType};
use crate::code::Instr;
use crate::{Nat, Position};

/// Names `T`, covariantly, and owns none.
pub(super) type Phantom<T> = PhantomData<fn() -> T>;

/// `T`, invariantly. A user's value type can be a subtype of another that has other fields, so no handle may follow it.
pub(super) type Exactly<T> = <T as Itself>::Type;

pub(super) trait Itself {
    type Type;
}

impl<T> Itself for T {
    type Type = T;
}

/// A program from the stack `In` to the stack `Out`. Its length and shape are run-time data.
///
/// Each builder method appends one instruction, and compiles only if the stack has what that instruction needs.
/// Blocks are closures that get an empty program on their starting stack.
///
/// ```
/// use stackwright::prelude::*;
///
/// let power_of_two: TProg<HList![Nat], HList![Nat]> = TProg::new().nat(1).swap().repeat(|p| p.dup().plus());
/// let hlist_pat![power] = power_of_two.denote(hlist![Nat::from(70)]);
/// assert_eq!(power.to_string(), "1180591620717411303424");
/// ```
///
/// The third parameter matters only to code that uses locals, labels or functions: see [`Fragment`].
#[must_use]
pub struct TProg<In, Out, Sc = Scope<'static>> {
    pub(super) code: Code,
    types: Phantom<(Exactly<(In, Out)>, Sc)>,
}

static_assertions::assert_impl_all!(TProg<HNil, HList![Nat]>: Send, Sync, Clone);
static_assertions::assert_eq_size!(TProg<HNil, HList![Nat, bool, f64]>, [usize; 4]);

/// A program that may name locals, labels and functions, all of which exist throughout `'s`.
///
/// Those handles are lent to a closure, and using one shortens the program's lifetime to that closure's. So rustc
/// refuses to move the fragment out of its block, function or module, or to run it alone. A program that names
/// nothing is a `Fragment<'static, In, Out>`, which is plain [`TProg<In, Out>`], and fits in every scope.
pub type Fragment<'s, In, Out> = TProg<In, Out, Scope<'s>>;

/// The lifetime of a [`Fragment`], as a type. `K` is always [`Known`], and is there to improve rustc's errors.
#[derive(Debug)]
pub struct Scope<'s, K = Known>(PhantomData<(&'s (), K)>);

/// One program after the other. `Next` must be `B`.
pub fn tconcat<'s, A: Stack, B: Stack, Next: Stack, C: Stack, K: Join<B, Next>>(
    first: Fragment<'s, A, B>,
    second: TProg<Next, C, Scope<'s, K>>,
) -> Fragment<'s, A, C> {
    first.then(second)
}

// The unchecked operations. Every use of them in this module is a typing rule.
impl<In, Out, Sc> TProg<In, Out, Sc> {
    #[inline]
    pub(super) fn trusting(code: Code) -> Self {
        TProg { code, types: PhantomData }
    }

    #[inline]
    pub(super) fn push<New>(self, instr: Instr) -> TProg<In, New, Sc> {
        TProg::trusting(self.code.push(instr))
    }

    /// Appends `head`, `body` and `tail`.
    pub(super) fn enclose<New>(self, head: Instr, body: Code, tail: Instr) -> TProg<In, New, Sc> {
        TProg::trusting(self.code.push(head).then(body).push(tail))
    }
}

impl<S: Stack> Fragment<'_, S, S> {
    /// The empty program.
    pub fn new() -> Self {
        TProg::trusting(Code::default())
    }
}

impl<S: Stack> Default for Fragment<'_, S, S> {
    fn default() -> Self {
        TProg::new()
    }
}

impl<In, Out, Sc> Clone for TProg<In, Out, Sc> {
    fn clone(&self) -> Self {
        TProg::trusting(self.code.clone())
    }
}

impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Appends a program that starts on this one's final stack, in time proportional to the shorter of the two.
    pub fn then<A: Stack, B: Stack, K: Join<Out, A>>(self, next: TProg<A, B, Scope<'s, K>>) -> Fragment<'s, In, B> {
        TProg::trusting(self.code.then(next.code))
    }

    /// The same code, above values `S` that it never touches.
    ///
    /// This is how a generator recurses: emit each part on the empty stack, and frame it where it is used.
    pub fn frame<S: Stack>(self) -> Fragment<'s, In::Above<S>, Out::Above<S>> {
        TProg::trusting(self.code)
    }

    /// Marks all the code so far as coming from `position` in the generator's source, but for what is marked already.
    ///
    /// Failures and the machine's page show positions. They take no part in equality.
    pub fn located(self, position: Position) -> Self {
        TProg::trusting(self.code.located(position))
    }

    /// Runs `body` under the top value.
    pub fn dip<T: ValueType, S: Stack, New: Stack>(
        self,
        body: impl FnOnce(Fragment<'s, S, S>) -> Fragment<'s, S, New>,
    ) -> Fragment<'s, In, HCons<T, New>>
    where
        Out: Top<T, Rest = S>,
    {
        self.enclose(Instr::Dip, body(TProg::new()).code, Instr::End)
    }

    /// Pops a `bool` and runs one arm. Both must leave the same stack.
    pub fn if_else<S: Stack, Yes: Stack, No: Stack, K: Agree<Yes, No>>(
        self,
        yes: impl FnOnce(Fragment<'s, S, S>) -> Fragment<'s, S, Yes>,
        no: impl FnOnce(Fragment<'s, S, S>) -> TProg<S, No, Scope<'s, K>>,
    ) -> Fragment<'s, In, Yes>
    where
        Out: Top<bool, Rest = S>,
    {
        let arms = yes(TProg::new()).push::<Yes>(Instr::Else).code;
        self.enclose(Instr::If, arms.then(no(TProg::new()).code), Instr::End)
    }

    /// Runs `body` for as long as `test` pushes `true`. Neither may otherwise change the stack's type.
    pub fn while_loop<Tested: Stack, After: Stack, J: Leave<Tested, HCons<bool, Out>>, K: Leave<After, Out>>(
        self,
        test: impl FnOnce(Fragment<'s, Out, Out>) -> TProg<Out, Tested, Scope<'s, J>>,
        body: impl FnOnce(Fragment<'s, Out, Out>) -> TProg<Out, After, Scope<'s, K>>,
    ) -> Fragment<'s, In, Out> {
        let head = test(TProg::new()).push::<Out>(Instr::Do).code;
        self.enclose(Instr::While, head.then(body(TProg::new()).code), Instr::End)
    }

    /// Pops a natural and runs `body` that many times. It may not change the stack's type.
    pub fn repeat<S: Stack, After: Stack, K: Leave<After, S>>(
        self,
        body: impl FnOnce(Fragment<'s, S, S>) -> TProg<S, After, Scope<'s, K>>,
    ) -> Fragment<'s, In, S>
    where
        Out: Top<Nat, Rest = S>,
    {
        self.enclose(Instr::Repeat, body(TProg::new()).code, Instr::End)
    }
}
