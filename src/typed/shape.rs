//! What instructions ask of the stack, as traits. Each carries the error that rustc shows when it does not hold.
//!
//! They appear in `where` clauses; a generator seldom needs to name one. Each is sealed over its parameters as well as
//! over `Self`: every one is bounded by a sealed trait, so no other crate has a type of its own to implement it at.

use std::ops::Sub;

use frunk::{HCons, HList, HNil, hlist};
use typenum::{B1, Bit, Sub1, U0, UInt, Unsigned};

use super::{Stack, ValueType};

/// The stack has a `T` on top.
#[diagnostic::on_unimplemented(
    message = "the stack does not have this instruction's operand on top",
    label = "needs `{T}` on top, but the stack is `{Self}`"
)]
pub trait Top<T: ValueType>: Stack {
    /// What is under it.
    type Rest: Stack;
}

#[diagnostic::do_not_recommend]
impl<T: ValueType, S: Stack> Top<T> for HCons<T, S> {
    type Rest = S;
}

/// The stack has an `A` on top of a `B`.
#[diagnostic::on_unimplemented(
    message = "the stack does not have this instruction's two operands on top",
    label = "needs `{A}` on top of `{B}`, but the stack is `{Self}`",
    note = "both operands of an operator have the same type"
)]
pub trait Top2<A: ValueType, B: ValueType>: Stack {
    /// What is under them.
    type Rest: Stack;
}

#[diagnostic::do_not_recommend]
impl<A: ValueType, B: ValueType, S: Stack> Top2<A, B> for HList![A, B, ...S] {
    type Rest = S;
}

/// The stack has the values `Top` on top.
#[diagnostic::on_unimplemented(
    message = "the stack does not have the values that this call or jump takes on top",
    label = "needs `{Top}` on top, but the stack is `{Self}`"
)]
pub trait StartsWith<Top: Stack>: Stack {
    /// What is under them.
    type Rest: Stack;
}

#[diagnostic::do_not_recommend]
impl<S: Stack> StartsWith<HNil> for S {
    type Rest = S;
}

#[diagnostic::do_not_recommend]
impl<T: ValueType, More: Stack, S: StartsWith<More>> StartsWith<HCons<T, More>> for HCons<T, S> {
    type Rest = S::Rest;
}

/// The stack has a slot `N`, counting from `U0` at the top.
#[diagnostic::on_unimplemented(message = "the stack is too short to have this slot", label = "the stack is `{Self}`")]
pub trait Slot<N: Unsigned>: Stack {
    /// The slot's type.
    type Item: ValueType;
    /// The stack without the slot.
    type Without: Stack;
    /// The stack with a `T` just under the slot.
    type With<T: ValueType>: Stack;
    /// The stack after its top has moved down to the slot.
    type Sunk: Stack;

    /// `N`, counted by the same steps that find the slot's type, so that the two cannot disagree.
    const INDEX: usize;

    /// The value in the slot.
    fn slot(&mut self) -> &mut Self::Item;
    /// Takes the value out of the slot.
    fn remove(self) -> (Self::Item, Self::Without);
    /// Puts `value` just under the slot.
    fn insert<T: ValueType>(self, value: T) -> Self::With<T>;
    /// Moves the top value down to the slot.
    fn sink(self) -> Self::Sunk;
}

#[diagnostic::do_not_recommend]
impl<H: ValueType, S: Stack> Slot<U0> for HCons<H, S> {
    type Item = H;
    type Without = S;
    type With<T: ValueType> = HList![H, T, ...S];
    type Sunk = Self;

    const INDEX: usize = 0;

    fn slot(&mut self) -> &mut H {
        &mut self.head
    }

    fn remove(self) -> (H, S) {
        (self.head, self.tail)
    }

    fn insert<T: ValueType>(self, value: T) -> Self::With<T> {
        hlist![self.head, value, ...self.tail]
    }

    fn sink(self) -> Self {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<U: Unsigned, B: Bit, H: ValueType, S> Slot<UInt<U, B>> for HCons<H, S>
where
    UInt<U, B>: Sub<B1, Output: Unsigned>,
    S: Slot<Sub1<UInt<U, B>>>,
{
    type Item = S::Item;
    type Without = HCons<H, S::Without>;
    type With<T: ValueType> = HCons<H, S::With<T>>;
    type Sunk = S::With<H>;

    const INDEX: usize = 1 + S::INDEX;

    fn slot(&mut self) -> &mut S::Item {
        self.tail.slot()
    }

    fn remove(self) -> (S::Item, Self::Without) {
        let (item, rest) = self.tail.remove();
        (item, hlist![self.head, ...rest])
    }

    fn insert<T: ValueType>(self, value: T) -> Self::With<T> {
        hlist![self.head, ...self.tail.insert(value)]
    }

    fn sink(self) -> S::With<H> {
        self.tail.insert(self.head)
    }
}

/// Slot `N` of the stack under the top value has that value's type.
#[diagnostic::on_unimplemented(
    message = "the stack under the top value has no such slot of that value's type",
    label = "the stack is `{Self}`"
)]
pub trait Put<N: Unsigned>: Stack {
    /// The stack under the top value.
    type Rest: Slot<N>;

    /// Pops the top value into the slot.
    fn put(self) -> Self::Rest;
}

#[diagnostic::do_not_recommend]
impl<N: Unsigned, T: ValueType, S: Slot<N>> Put<N> for HCons<T, S>
where
    Stacks: Fit<HList![T], HList![S::Item]>,
{
    type Rest = S;

    fn put(mut self) -> S {
        *self.tail.slot() = Stacks::convert(hlist![self.head]).head;
        self.tail
    }
}

/// The subject of the traits that compare two stack types. With neither stack as `Self`, rustc infers each from the
/// other.
#[derive(Debug)]
pub enum Stacks {}

/// The stack `Found` is the stack `Expected`.
#[diagnostic::on_unimplemented(
    message = "the stack is not the one that this code starts on",
    label = "needs the stack `{Expected}`, but it is `{Found}`",
    note = "`frame` runs a program above values that it does not touch"
)]
pub trait Fit<Found: Stack, Expected: Stack>: sealed::Stacks {
    /// The identity.
    fn convert(stack: Found) -> Expected;
}

#[diagnostic::do_not_recommend]
impl<S: Stack> Fit<S, S> for Stacks {
    fn convert(stack: S) -> S {
        stack
    }
}

/// Both arms of a conditional leave the same stack.
#[diagnostic::on_unimplemented(
    message = "the two arms leave different stacks",
    label = "the first leaves `{Yes}`, and the second `{No}`"
)]
pub trait Agree<Yes: Stack, No: Stack>: sealed::Stacks {}

#[diagnostic::do_not_recommend]
impl<S: Stack> Agree<S, S> for Stacks {}

/// A loop's test or body, a block or a function leaves the stack that it must.
#[diagnostic::on_unimplemented(
    message = "this body leaves the wrong stack",
    label = "it must leave `{Expected}`, but leaves `{Found}`"
)]
pub trait Leave<Found: Stack, Expected: Stack>: sealed::Stacks {}

#[diagnostic::do_not_recommend]
impl<S: Stack> Leave<S, S> for Stacks {}

mod sealed {
    pub trait Stacks {}

    impl Stacks for super::Stacks {}
}
