//! What instructions ask of the stack, as traits. Each carries the error that rustc shows when it does not hold.
//!
//! They appear in `where` clauses; a generator seldom needs to name one. Each is sealed over its parameters as well as
//! over `Self`. A stack type is never another crate's own, so that bound is enough; a value type can be, so a trait over
//! one has a private twin.
//!
//! The choice of `Self` matters. rustc puts off a bound until its `Self` is known, so each trait's `Self` is the last
//! thing that rustc learns. Looked at any earlier, the bound would fix the type of an argument not yet checked, and the
//! error would be a bare "mismatched types".

use std::ops::Sub;

use frunk::{HCons, HList, HNil, hlist};
use typenum::{B1, Bit, Sub1, U0, UInt, Unsigned};

use super::{Stack, ValueType};

/// The stack has a `T` on top.
#[diagnostic::on_unimplemented(
    message = "the stack does not have this instruction's operand on top",
    label = "needs a `{T}` on top, but the stack is `{Self}`"
)]
pub trait Top<T: ValueType>: Stack + sealed::Top<T> {
    /// What is under it.
    type Rest: Stack;
}

impl<T: ValueType, S: Stack> Top<T> for HCons<T, S> {
    type Rest = S;
}

/// The stack has an `A` on top of a `B`.
#[diagnostic::on_unimplemented(
    message = "the stack does not have this instruction's two operands on top",
    label = "the stack here is `{Self}`"
)]
pub trait Top2<A: ValueType, B: ValueType>: Stack + sealed::Top2<A, B> {
    /// What is under them.
    type Rest: Stack;
}

impl<A: ValueType, B: ValueType, X: ValueType, Y: ValueType, S: Stack> Top2<A, B> for HList![X, Y, ...S]
where
    (X, Y): sealed::Operands<A, B>,
{
    type Rest = S;
}

/// These values are on top of the stack `S`.
#[diagnostic::on_unimplemented(
    message = "the stack does not have the values that this instruction takes on top",
    label = "needs `{Self}` on top, but the stack is `{S}`"
)]
pub trait OnTop<S: Stack>: Stack {
    /// What is under them.
    type Rest: Stack;
}

#[diagnostic::do_not_recommend]
impl<S: Stack> OnTop<S> for HNil {
    type Rest = S;
}

#[diagnostic::do_not_recommend]
impl<T: ValueType, More: OnTop<S>, S: Stack> OnTop<HCons<T, S>> for HCons<T, More> {
    type Rest = More::Rest;
}

/// This typenum is a slot of the stack `S`, counting from `U0` at the top.
#[diagnostic::on_unimplemented(message = "the stack is too short to have this slot", label = "the stack here is `{S}`")]
pub trait Slot<S: Stack>: Unsigned {
    /// The slot's type.
    type Item: ValueType;
    /// The stack without the slot.
    type Without: Stack;
    /// The stack with a `T` just under the slot.
    type With<T: ValueType>: Stack;
    /// The stack after its top has moved down to the slot.
    type Sunk: Stack;

    /// The number, counted by the same steps that find the slot's type, so that the two cannot disagree.
    const INDEX: usize;

    /// The value in the slot.
    fn of(stack: &mut S) -> &mut Self::Item;
    /// Takes the value out of the slot.
    fn remove(stack: S) -> (Self::Item, Self::Without);
    /// Puts `value` just under the slot.
    fn insert<T: ValueType>(stack: S, value: T) -> Self::With<T>;
    /// Moves the top value down to the slot.
    fn sink(stack: S) -> Self::Sunk;
}

#[diagnostic::do_not_recommend]
impl<H: ValueType, S: Stack> Slot<HCons<H, S>> for U0 {
    type Item = H;
    type Without = S;
    type With<T: ValueType> = HList![H, T, ...S];
    type Sunk = HCons<H, S>;

    const INDEX: usize = 0;

    fn of(stack: &mut HCons<H, S>) -> &mut H {
        &mut stack.head
    }

    fn remove(stack: HCons<H, S>) -> (H, S) {
        (stack.head, stack.tail)
    }

    fn insert<T: ValueType>(stack: HCons<H, S>, value: T) -> Self::With<T> {
        hlist![stack.head, value, ...stack.tail]
    }

    fn sink(stack: HCons<H, S>) -> HCons<H, S> {
        stack
    }
}

#[diagnostic::do_not_recommend]
impl<U: Unsigned, B: Bit, H: ValueType, S: Stack> Slot<HCons<H, S>> for UInt<U, B>
where
    Self: Sub<B1, Output: Slot<S>>,
{
    type Item = <Sub1<Self> as Slot<S>>::Item;
    type Without = HCons<H, <Sub1<Self> as Slot<S>>::Without>;
    type With<T: ValueType> = HCons<H, <Sub1<Self> as Slot<S>>::With<T>>;
    type Sunk = <Sub1<Self> as Slot<S>>::With<H>;

    const INDEX: usize = 1 + <Sub1<Self>>::INDEX;

    fn of(stack: &mut HCons<H, S>) -> &mut Self::Item {
        <Sub1<Self>>::of(&mut stack.tail)
    }

    fn remove(stack: HCons<H, S>) -> (Self::Item, Self::Without) {
        let (item, rest) = <Sub1<Self>>::remove(stack.tail);
        (item, hlist![stack.head, ...rest])
    }

    fn insert<T: ValueType>(stack: HCons<H, S>, value: T) -> Self::With<T> {
        hlist![stack.head, ...<Sub1<Self>>::insert(stack.tail, value)]
    }

    fn sink(stack: HCons<H, S>) -> Self::Sunk {
        <Sub1<Self>>::insert(stack.tail, stack.head)
    }
}

/// This typenum is a slot of the stack under the top value of `S`, and has that value's type.
#[diagnostic::on_unimplemented(
    message = "the stack under the top value has no such slot of that value's type",
    label = "the stack here is `{S}`"
)]
pub trait Put<S: Stack>: Slot<<Self as Put<S>>::Rest> {
    /// The stack under the top value.
    type Rest: Stack;

    /// Pops the top value into the slot.
    fn put(stack: S) -> Self::Rest;
}

#[diagnostic::do_not_recommend]
impl<N: Slot<S>, T: ValueType, S: Stack> Put<HCons<T, S>> for N
where
    HList![T]: Fit<HList![N::Item]>,
{
    type Rest = S;

    fn put(mut stack: HCons<T, S>) -> S {
        *N::of(&mut stack.tail) = hlist![stack.head].fit().head;
        stack.tail
    }
}

/// This stack is the stack `Expected`.
#[diagnostic::on_unimplemented(
    message = "this is not the stack that the code starts on",
    label = "needs the stack `{Expected}`, but this is `{Self}`"
)]
pub trait Fit<Expected: Stack>: Stack {
    /// The identity.
    fn fit(self) -> Expected;
}

#[diagnostic::do_not_recommend]
impl<S: Stack> Fit<S> for S {
    fn fit(self) -> S {
        self
    }
}

/// The `Self` of the traits that compare two programs' stacks. Every program's type has it, so rustc learns it only
/// once it has checked the argument that supplies the program.
#[derive(Debug)]
pub enum Known {}

/// A program that starts on `Next` can follow one that leaves `Left`.
#[diagnostic::on_unimplemented(
    message = "the stack is not the one that the next program starts on",
    label = "it starts on `{Next}`, but the stack here is `{Left}`",
    note = "`frame` runs a program above values that it does not touch"
)]
pub trait Join<Left: Stack, Next: Stack>: sealed::Known {}

#[diagnostic::do_not_recommend]
impl<S: Stack> Join<S, S> for Known {}

/// Both arms of a conditional leave the same stack.
#[diagnostic::on_unimplemented(
    message = "the two arms leave different stacks",
    label = "the first leaves `{Yes}`, and the second `{No}`"
)]
pub trait Agree<Yes: Stack, No: Stack>: sealed::Known {}

#[diagnostic::do_not_recommend]
impl<S: Stack> Agree<S, S> for Known {}

/// A loop's test or body, a block or a function leaves the stack that it must.
#[diagnostic::on_unimplemented(
    message = "this code leaves the wrong stack",
    label = "it must leave `{Expected}`, but leaves `{Found}`"
)]
pub trait Leave<Found: Stack, Expected: Stack>: sealed::Known {}

#[diagnostic::do_not_recommend]
impl<S: Stack> Leave<S, S> for Known {}

mod sealed {
    pub trait Known {}

    impl Known for super::Known {}

    pub trait Top<T> {}

    impl<T, S> Top<T> for frunk::HCons<T, S> {}

    pub trait Top2<A, B> {}

    impl<A, B, X, Y, S> Top2<A, B> for frunk::HList![X, Y, ...S] where (X, Y): Operands<A, B> {}

    /// A step of its own, so that operands of the wrong types do not read as too few.
    #[diagnostic::on_unimplemented(
        message = "the two values on top of the stack have the wrong types for this instruction",
        label = "they are `{Self}`, top first",
        note = "no operator mixes types: convert one operand first, as with `i64_to_f64`"
    )]
    pub trait Operands<A, B> {}

    #[diagnostic::do_not_recommend]
    impl<A, B> Operands<A, B> for (A, B) {}
}
