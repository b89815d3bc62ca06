//! Typed instructions. Each pairs a plain instruction with its meaning, which is ordinary Rust from one `HList` to
//! another, so rustc checks that it does what its signature says.

use std::fmt;
use std::sync::Arc;

use frunk::{HCons, HList, hlist, hlist_pat};

use super::prog::Exactly;
use super::shape::{Fit, Put, Slot};
use super::{Stack, TBinop, TUnop, ValueType};
use crate::Nat;
use crate::code::Instr;

/// One instruction, from the stack `In` to the stack `Out`.
///
/// ```
/// use stackwright::prelude::*;
///
/// assert_eq!(TInstr::swap().denote(hlist![true, 1.5]), hlist![1.5, true]);
/// assert_eq!(TInstr::pick::<U1>().denote(hlist![true, 1.5]), hlist![1.5, true, 1.5]);
/// ```
#[derive(Clone)]
pub struct TInstr<In, Out> {
    plain: Instr,
    meaning: Exactly<Meaning<In, Out>>,
}

static_assertions::assert_impl_all!(TInstr<HList![Nat], HList![bool]>: Send, Sync, Clone);

/// Most meanings capture nothing, and need no allocation.
#[derive(Clone)]
enum Meaning<In, Out> {
    Function(fn(In) -> Out),
    Closure(Arc<dyn Fn(In) -> Out + Send + Sync>),
}

impl<In: Stack, Out: Stack> TInstr<In, Out> {
    pub(super) fn new(plain: Instr, meaning: fn(In) -> Out) -> Self {
        TInstr { plain, meaning: Meaning::Function(meaning) }
    }

    pub(super) fn capturing(plain: Instr, meaning: impl Fn(In) -> Out + Send + Sync + 'static) -> Self {
        TInstr { plain, meaning: Meaning::Closure(Arc::new(meaning)) }
    }

    /// The instruction's meaning.
    pub fn denote(&self, stack: impl Fit<In>) -> Out {
        match &self.meaning {
            Meaning::Function(meaning) => meaning(stack.fit()),
            Meaning::Closure(meaning) => meaning(stack.fit()),
        }
    }
}

impl<T: ValueType, S: Stack> TInstr<S, HList![T, ...S]> {
    /// Pushes `value`.
    pub fn constant(value: T) -> Self {
        TInstr::capturing(Instr::Push(value.clone().into()), move |stack| hlist![value.clone(), ...stack])
    }
}

impl<S: Stack> TInstr<S, HList![Nat, ...S]> {
    /// Pushes a natural that fits a word.
    pub fn nat(n: u64) -> Self {
        TInstr::constant(n.into())
    }
}

impl<S: Stack> TInstr<S, HList![bool, ...S]> {
    /// Pushes `true` or `false`.
    pub fn bool(b: bool) -> Self {
        TInstr::constant(b)
    }
}

impl<A: ValueType, B: ValueType, R: ValueType, S: Stack> TInstr<HList![A, B, ...S], HList![R, ...S]> {
    /// Applies `op` to the top value and the one under it, in that order.
    pub fn binop(op: TBinop<A, B, R>) -> Self {
        TInstr::capturing(Instr::Binop(op.op), move |hlist_pat![a, b, ...rest]| hlist![op.denote(a, b), ...rest])
    }
}

impl<A: ValueType, R: ValueType, S: Stack> TInstr<HList![A, ...S], HList![R, ...S]> {
    /// Applies `op` to the top value.
    pub fn unop(op: TUnop<A, R>) -> Self {
        TInstr::capturing(Instr::Unop(op.op), move |hlist_pat![a, ...rest]| hlist![op.denote(a), ...rest])
    }
}

impl<S: Stack> TInstr<HList![bool, ...S], HList![bool, ...S]> {
    /// Negates the top value.
    pub fn not() -> Self {
        TInstr::unop(TUnop::not())
    }
}

impl<T: ValueType, S: Stack> TInstr<HList![T, ...S], HList![T, T, ...S]> {
    /// Copies the top value.
    pub fn dup() -> Self {
        TInstr::new(Instr::Dup, |stack: HList![T, ...S]| hlist![stack.head.clone(), ...stack])
    }
}

impl<T: ValueType, S: Stack> TInstr<HList![T, ...S], S> {
    /// Discards the top value.
    pub fn drop() -> Self {
        TInstr::new(Instr::Drop, |hlist_pat![_, ...rest]| rest)
    }
}

impl<A: ValueType, B: ValueType, S: Stack> TInstr<HList![A, B, ...S], HList![B, A, ...S]> {
    /// Exchanges the top two values.
    pub fn swap() -> Self {
        TInstr::new(Instr::Swap, |hlist_pat![a, b, ...rest]| hlist![b, a, ...rest])
    }
}

// These return another `Out` than the one in their `impl`, so that the index is their only parameter.
impl<S: Stack> TInstr<S, S> {
    /// Copies slot `N` to the top.
    pub fn pick<N: Slot<S>>() -> TInstr<S, HCons<N::Item, S>> {
        TInstr::new(Instr::Pick(N::INDEX), |mut stack: S| hlist![N::of(&mut stack).clone(), ...stack])
    }

    /// Pops the top value into slot `N` of the rest.
    pub fn put<N: Put<S>>() -> TInstr<S, N::Rest> {
        TInstr::new(Instr::Put(N::INDEX), N::put)
    }

    /// Moves slot `N` to the top.
    pub fn dig<N: Slot<S>>() -> TInstr<S, HCons<N::Item, N::Without>> {
        TInstr::new(Instr::Dig(N::INDEX), |stack: S| {
            let (item, rest) = N::remove(stack);
            hlist![item, ...rest]
        })
    }

    /// Moves the top value down to slot `N`.
    pub fn dug<N: Slot<S>>() -> TInstr<S, N::Sunk> {
        TInstr::new(Instr::Dug(N::INDEX), N::sink)
    }
}

/// A [`TInstr`] that starts on the stack `S`.
#[diagnostic::on_unimplemented(
    message = "the stack is not the one that this instruction starts on",
    label = "this is a `{Self}`, but the stack here is `{S}`"
)]
pub trait InstrOn<S: Stack>: sealed::Instruction {
    /// The stack that it leaves.
    type Out: Stack;
}

#[diagnostic::do_not_recommend]
impl<In: Stack, Out: Stack> InstrOn<In> for TInstr<In, Out> {
    type Out = Out;
}

pub(super) mod sealed {
    pub trait Instruction {
        fn plain(self) -> crate::code::Instr;
    }

    impl<In, Out> Instruction for super::TInstr<In, Out> {
        fn plain(self) -> crate::code::Instr {
            self.plain
        }
    }
}

impl<In, Out> PartialEq for TInstr<In, Out> {
    fn eq(&self, other: &Self) -> bool {
        self.plain == other.plain
    }
}

impl<In, Out> Eq for TInstr<In, Out> {}

impl<In, Out> fmt::Display for TInstr<In, Out> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.plain.fmt(f)
    }
}

impl<In, Out> fmt::Debug for TInstr<In, Out> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
