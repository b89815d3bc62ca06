//! The builder methods that append one of the book machine's instructions.

use frunk::{HCons, HList};

use super::instr::sealed::Instruction;
use super::shape::{Put, Slot, Top, Top2};
use super::{Fragment, InstrOn, Integer, Number, Ordered, Stack, TBinop, TInstr, TUnop, ValueType};
use crate::code::Instr;
use crate::{Name, Nat};

/// For each [`TBinop`] on two values of any one type of a class: its builder method.
macro_rules! binary_methods {
    ($($(#[$doc:meta])* $name:ident<$T:ident: $Class:ident> -> $result:ty;)*) => {$(
        $(#[$doc])*
        pub fn $name<$T: $Class, S: Stack>(self) -> Fragment<'s, In, HCons<$result, S>>
        where
            Out: Top2<$T, $T, Rest = S>,
        {
            self.binop(TBinop::$name())
        }
    )*};
}

#[expect(clippy::should_implement_trait, reason = "these are instructions, named as in the text form")]
impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Appends a [`TInstr`].
    pub fn instr<I: InstrOn<Out>>(self, instr: I) -> Fragment<'s, In, I::Out> {
        self.push(instr.plain())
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

    binary_methods! {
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
        /// The smaller of the top two numbers. On `f64`, NaN wins and `-0.0` is below `0.0`.
        min<T: Number> -> T;
        /// The larger of the top two numbers, likewise.
        max<T: Number> -> T;
        /// `a, b, S` → `a < b, S`
        less<T: Ordered> -> bool;
        /// `a, b, S` → `a <= b, S`
        less_eq<T: Ordered> -> bool;
        /// `a, b, S` → `a > b, S`
        greater<T: Ordered> -> bool;
        /// `a, b, S` → `a >= b, S`
        greater_eq<T: Ordered> -> bool;
        /// `a, b, S` → `a == b, S`
        equal<T: ValueType> -> bool;
        /// `a, b, S` → `a != b, S`
        not_equal<T: ValueType> -> bool;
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
        self.push(TInstr::<HCons<T, S>, _>::dup().plain())
    }

    /// `a, S` → `S`
    pub fn drop<T: ValueType, S: Stack>(self) -> Fragment<'s, In, S>
    where
        Out: Top<T, Rest = S>,
    {
        self.push(TInstr::<HCons<T, S>, _>::drop().plain())
    }

    /// `a, b, S` → `b, a, S`
    pub fn swap<A: ValueType, B: ValueType, S: Stack>(self) -> Fragment<'s, In, HList![B, A, ...S]>
    where
        Out: Top2<A, B, Rest = S>,
    {
        self.push(TInstr::<HList![A, B, ...S], _>::swap().plain())
    }

    /// Copies slot `N` to the top. `N` is a typenum, and `U0` is the top.
    pub fn pick<N: Slot<Out>>(self) -> Fragment<'s, In, HCons<N::Item, Out>> {
        self.instr(TInstr::<Out, Out>::pick::<N>())
    }

    /// Pops the top value into slot `N` of the rest, which must have its type.
    pub fn put<N: Put<Out>>(self) -> Fragment<'s, In, N::Rest> {
        self.instr(TInstr::<Out, Out>::put::<N>())
    }

    /// Moves slot `N` to the top.
    pub fn dig<N: Slot<Out>>(self) -> Fragment<'s, In, HCons<N::Item, N::Without>> {
        self.instr(TInstr::<Out, Out>::dig::<N>())
    }

    /// Moves the top value down to slot `N`.
    pub fn dug<N: Slot<Out>>(self) -> Fragment<'s, In, N::Sunk> {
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
}
