//! Typed programs, and the builder methods of the book's machine.

use std::collections::VecDeque;
use std::marker::PhantomData;

use frunk::{HCons, HList, HNil};
use typenum::Unsigned;

use super::shape::{Agree, Fit, Leave, Put, Slot, Stacks, Top, Top2};
use super::{Integer, Number, Stack, TBinop, TInstr, TUnop, ValueType};
use crate::code::Instr;
use crate::{Name, Nat};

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
    /// Double-ended, so that joining two programs moves only the shorter.
    pub(super) code: VecDeque<Instr>,
    types: PhantomData<fn() -> (In, Out, Sc)>,
}

static_assertions::assert_impl_all!(TProg<HNil, HList![Nat]>: Send, Sync, Clone);
static_assertions::assert_eq_size!(TProg<HNil, HList![Nat, bool, f64]>, VecDeque<Instr>);

/// A program that may name locals, labels and functions, all of which exist throughout `'s`.
///
/// Those handles are lent to a closure, and using one shortens the program's lifetime to that closure's. So rustc
/// refuses to move the fragment out of its block, function or module, or to run it alone. A program that names
/// nothing is a `Fragment<'static, In, Out>`, which is plain [`TProg<In, Out>`], and fits in every scope.
pub type Fragment<'s, In, Out> = TProg<In, Out, Scope<'s>>;

/// The lifetime of a [`Fragment`], as a type.
#[derive(Debug)]
pub struct Scope<'s>(PhantomData<&'s ()>);

/// One program after the other.
pub fn tconcat<'s, A: Stack, B: Stack, Next: Stack, C: Stack>(
    first: Fragment<'s, A, B>,
    second: Fragment<'s, Next, C>,
) -> Fragment<'s, A, C>
where
    Stacks: Fit<B, Next>,
{
    first.then(second)
}

// The unchecked operations. Every use of them in this module is a typing rule.
impl<In, Out, Sc> TProg<In, Out, Sc> {
    #[inline]
    pub(super) fn trusting(code: VecDeque<Instr>) -> Self {
        TProg { code, types: PhantomData }
    }

    #[inline]
    pub(super) fn push<New>(mut self, instr: Instr) -> TProg<In, New, Sc> {
        self.code.push_back(instr);
        TProg::trusting(self.code)
    }

    /// Appends `head`, `body` and `tail`.
    pub(super) fn enclose<New>(self, head: Instr, body: VecDeque<Instr>, tail: Instr) -> TProg<In, New, Sc> {
        TProg::<In, New, Sc>::trusting(join(self.push::<New>(head).code, body)).push(tail)
    }
}

fn join(mut front: VecDeque<Instr>, mut back: VecDeque<Instr>) -> VecDeque<Instr> {
    if front.len() >= back.len() {
        front.append(&mut back);
        return front;
    }
    back.reserve(front.len());
    front.into_iter().rev().for_each(|instr| back.push_front(instr));
    back
}

impl<S: Stack> Fragment<'_, S, S> {
    /// The empty program.
    pub fn new() -> Self {
        TProg::trusting(VecDeque::new())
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

/// A builder method for each operator that is the same at every type of a class.
macro_rules! operators {
    ($($(#[$doc:meta])* $name:ident<T: $Class:ident> -> $result:ty;)*) => {$(
        $(#[$doc])*
        pub fn $name<T: $Class, S: Stack>(self) -> Fragment<'s, In, HCons<$result, S>>
        where
            Out: Top2<T, T, Rest = S>,
        {
            self.binop(TBinop::<T, T, $result>::$name())
        }
    )*};
}
pub(super) use operators;

#[expect(clippy::should_implement_trait, reason = "these are instructions, named as in the text form")]
impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Appends an instruction.
    pub fn instr<A: Stack, B: Stack>(self, instr: TInstr<A, B>) -> Fragment<'s, In, B>
    where
        Stacks: Fit<Out, A>,
    {
        self.push(instr.plain)
    }

    /// Appends a program, in time proportional to the shorter of the two.
    pub fn then<A: Stack, B: Stack>(self, next: Fragment<'s, A, B>) -> Fragment<'s, In, B>
    where
        Stacks: Fit<Out, A>,
    {
        TProg::trusting(join(self.code, next.code))
    }

    /// The same code, above values `S` that it never touches.
    ///
    /// This is how a generator recurses: emit each part on the empty stack, and frame it where it is used.
    pub fn frame<S: Stack>(self) -> Fragment<'s, In::Above<S>, Out::Above<S>> {
        TProg::trusting(self.code)
    }

    /// Pushes `value`.
    pub fn constant<T: ValueType>(self, value: T) -> Fragment<'s, In, HCons<T, Out>> {
        self.push(Instr::Push(value.into()))
    }

    /// Pushes a natural that fits a word.
    pub fn nat(self, n: u64) -> Fragment<'s, In, HCons<Nat, Out>> {
        self.constant(Nat::from(n))
    }

    /// Pushes `true` or `false`.
    pub fn bool(self, b: bool) -> Fragment<'s, In, HCons<bool, Out>> {
        self.constant(b)
    }

    /// `A, B, S` → `op(A, B), S`
    pub fn binop<A: ValueType, B: ValueType, R: ValueType, S: Stack>(
        self,
        op: TBinop<A, B, R>,
    ) -> Fragment<'s, In, HCons<R, S>>
    where
        Out: Top2<A, B, Rest = S>,
    {
        self.push(Instr::Binop(op.op))
    }

    /// `A, S` → `op(A), S`
    pub fn unop<A: ValueType, R: ValueType, S: Stack>(self, op: TUnop<A, R>) -> Fragment<'s, In, HCons<R, S>>
    where
        Out: Top<A, Rest = S>,
    {
        self.push(Instr::Unop(op.op))
    }

    operators! {
        /// `a, b, S` → `a + b, S`
        plus<T: Number> -> T;
        /// `a, b, S` → `a - b, S`, which stops at 0 on [`Nat`].
        minus<T: Number> -> T;
        /// `a, b, S` → `a * b, S`
        times<T: Number> -> T;
        /// `a, b, S` → `a / b, S`. On integers it rounds toward zero, and `x / 0 = 0`.
        div<T: Number> -> T;
        /// `a, b, S` → `a % b, S`, with `x % 0 = x`.
        rem<T: Integer> -> T;
        /// `a, b, S` → `a < b, S`
        less<T: Number> -> bool;
        /// `a, b, S` → `a <= b, S`
        less_eq<T: Number> -> bool;
        /// `a, b, S` → `a == b, S`
        equal<T: ValueType> -> bool;
    }

    /// `a, b, S` → `a && b, S`
    pub fn and<S: Stack>(self) -> Fragment<'s, In, HCons<bool, S>>
    where
        Out: Top2<bool, bool, Rest = S>,
    {
        self.binop(TBinop::and())
    }

    /// `a, b, S` → `a || b, S`
    pub fn or<S: Stack>(self) -> Fragment<'s, In, HCons<bool, S>>
    where
        Out: Top2<bool, bool, Rest = S>,
    {
        self.binop(TBinop::or())
    }

    /// `b, S` → `!b, S`
    pub fn not<S: Stack>(self) -> Fragment<'s, In, HCons<bool, S>>
    where
        Out: Top<bool, Rest = S>,
    {
        self.unop(TUnop::not())
    }

    /// `a, S` → `a, a, S`
    pub fn dup<T: ValueType, S: Stack>(self) -> Fragment<'s, In, HList![T, T, ...S]>
    where
        Out: Top<T, Rest = S>,
    {
        self.push(TInstr::<HCons<T, S>, _>::dup().plain)
    }

    /// `a, S` → `S`
    pub fn drop<T: ValueType, S: Stack>(self) -> Fragment<'s, In, S>
    where
        Out: Top<T, Rest = S>,
    {
        self.push(TInstr::<HCons<T, S>, _>::drop().plain)
    }

    /// `a, b, S` → `b, a, S`
    pub fn swap<A: ValueType, B: ValueType, S: Stack>(self) -> Fragment<'s, In, HList![B, A, ...S]>
    where
        Out: Top2<A, B, Rest = S>,
    {
        self.push(TInstr::<HList![A, B, ...S], _>::swap().plain)
    }

    /// Copies slot `N` to the top. `N` is a typenum, and `U0` is the top.
    pub fn pick<N: Unsigned>(self) -> Fragment<'s, In, HCons<Out::Item, Out>>
    where
        Out: Slot<N>,
    {
        self.instr(TInstr::<Out, Out>::pick::<N>())
    }

    /// Pops the top value into slot `N` of the rest, which must have its type.
    pub fn put<N: Unsigned>(self) -> Fragment<'s, In, Out::Rest>
    where
        Out: Put<N>,
    {
        self.instr(TInstr::<Out, Out>::put::<N>())
    }

    /// Moves slot `N` to the top.
    pub fn dig<N: Unsigned>(self) -> Fragment<'s, In, HCons<Out::Item, Out::Without>>
    where
        Out: Slot<N>,
    {
        self.instr(TInstr::<Out, Out>::dig::<N>())
    }

    /// Moves the top value down to slot `N`.
    pub fn dug<N: Unsigned>(self) -> Fragment<'s, In, Out::Sunk>
    where
        Out: Slot<N>,
    {
        self.instr(TInstr::<Out, Out>::dug::<N>())
    }

    /// Pushes a variable of the store. An unset one is 0.
    pub fn load(self, name: impl Into<Name>) -> Fragment<'s, In, HCons<Nat, Out>> {
        self.push(Instr::Load(name.into()))
    }

    /// Pops a natural into a variable of the store.
    pub fn store<S: Stack>(self, name: impl Into<Name>) -> Fragment<'s, In, S>
    where
        Out: Top<Nat, Rest = S>,
    {
        self.push(Instr::Store(name.into()))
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
    pub fn if_else<S: Stack, Yes: Stack, No: Stack>(
        self,
        yes: impl FnOnce(Fragment<'s, S, S>) -> Fragment<'s, S, Yes>,
        no: impl FnOnce(Fragment<'s, S, S>) -> Fragment<'s, S, No>,
    ) -> Fragment<'s, In, Yes>
    where
        Out: Top<bool, Rest = S>,
        Stacks: Agree<Yes, No>,
    {
        let arms = yes(TProg::new()).push::<Yes>(Instr::Else).code;
        self.enclose(Instr::If, join(arms, no(TProg::new()).code), Instr::End)
    }

    /// Runs `body` for as long as `test` pushes `true`. Neither may otherwise change the stack's type.
    pub fn while_loop<Tested: Stack, After: Stack>(
        self,
        test: impl FnOnce(Fragment<'s, Out, Out>) -> Fragment<'s, Out, Tested>,
        body: impl FnOnce(Fragment<'s, Out, Out>) -> Fragment<'s, Out, After>,
    ) -> Fragment<'s, In, Out>
    where
        Stacks: Leave<Tested, HCons<bool, Out>> + Leave<After, Out>,
    {
        let head = test(TProg::new()).push::<Out>(Instr::Do).code;
        self.enclose(Instr::While, join(head, body(TProg::new()).code), Instr::End)
    }

    /// Pops a natural and runs `body` that many times. It may not change the stack's type.
    pub fn repeat<S: Stack, After: Stack>(
        self,
        body: impl FnOnce(Fragment<'s, S, S>) -> Fragment<'s, S, After>,
    ) -> Fragment<'s, In, S>
    where
        Out: Top<Nat, Rest = S>,
        Stacks: Leave<After, S>,
    {
        self.enclose(Instr::Repeat, body(TProg::new()).code, Instr::End)
    }
}
