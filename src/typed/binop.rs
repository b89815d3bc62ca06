//! Typed operators.

use std::fmt;

use super::ValueType;
use super::prog::Exactly;
use crate::Nat;
use crate::code::{Binop, Unop};

/// An operator from an `A` and a `B` to an `R`.
///
/// ```
/// use stackwright::prelude::*;
///
/// assert!(TBinop::less().denote(Nat::from(4), Nat::from(7)));
/// ```
pub struct TBinop<A, B, R> {
    pub(super) op: Binop,
    pub(super) meaning: Exactly<fn(A, B) -> R>,
}

impl<A, B, R> TBinop<A, B, R> {
    /// The operator's meaning.
    pub fn denote(&self, first: A, second: B) -> R {
        (self.meaning)(first, second)
    }
}

impl<T: Number> TBinop<T, T, T> {
    /// Addition.
    pub fn plus() -> Self {
        TBinop { op: Binop::Plus, meaning: T::plus }
    }

    /// Subtraction, which stops at 0 on [`Nat`].
    pub fn minus() -> Self {
        TBinop { op: Binop::Minus, meaning: T::minus }
    }

    /// Multiplication.
    pub fn times() -> Self {
        TBinop { op: Binop::Times, meaning: T::times }
    }

    /// Division. On integers it rounds toward zero, and `x / 0 = 0`.
    pub fn div() -> Self {
        TBinop { op: Binop::Div, meaning: T::quotient }
    }
}

impl<T: Integer> TBinop<T, T, T> {
    /// The remainder, with `x % 0 = x`.
    pub fn rem() -> Self {
        TBinop { op: Binop::Rem, meaning: T::remainder }
    }
}

impl<T: Ordered> TBinop<T, T, bool> {
    /// `<`. CPDT's `TLt` is not this but [`TBinop::less_eq`].
    pub fn less() -> Self {
        TBinop { op: Binop::Less, meaning: |a, b| a < b }
    }

    /// `<=`
    pub fn less_eq() -> Self {
        TBinop { op: Binop::LessEq, meaning: |a, b| a <= b }
    }

    /// `>`
    pub fn greater() -> Self {
        TBinop { op: Binop::Greater, meaning: |a, b| a > b }
    }

    /// `>=`
    pub fn greater_eq() -> Self {
        TBinop { op: Binop::GreaterEq, meaning: |a, b| a >= b }
    }
}

impl<T: ValueType> TBinop<T, T, bool> {
    /// Equality at any one type.
    pub fn equal() -> Self {
        TBinop { op: Binop::Equal, meaning: |a, b| a == b }
    }

    /// Its opposite, which is the only comparison that is true of a NaN.
    pub fn not_equal() -> Self {
        TBinop { op: Binop::NotEqual, meaning: |a, b| !TBinop::equal().denote(a, b) }
    }
}

impl TBinop<bool, bool, bool> {
    /// Conjunction. Both operands are already evaluated.
    pub fn and() -> Self {
        TBinop { op: Binop::And, meaning: |a, b| a && b }
    }

    /// Disjunction.
    pub fn or() -> Self {
        TBinop { op: Binop::Or, meaning: |a, b| a || b }
    }
}

/// An operator from an `A` to an `R`.
pub struct TUnop<A, R> {
    pub(super) op: Unop,
    pub(super) meaning: Exactly<fn(A) -> R>,
}

impl<A, R> TUnop<A, R> {
    /// The operator's meaning.
    pub fn denote(&self, operand: A) -> R {
        (self.meaning)(operand)
    }
}

impl TUnop<bool, bool> {
    /// Negation.
    pub fn not() -> Self {
        TUnop { op: Unop::Not, meaning: |b| !b }
    }
}

/// A value type with an order: a [`Number`], or [`Bytes`](crate::data::Bytes) in dictionary order.
#[diagnostic::on_unimplemented(
    message = "the stack machine has no order on `{Self}`",
    label = "needs `Nat`, `i64`, `f64` or `Bytes`"
)]
pub trait Ordered: ValueType + PartialOrd + sealed::Ordered {}

#[diagnostic::do_not_recommend]
impl<T: ValueType + PartialOrd + sealed::Ordered> Ordered for T {}

/// A value type with arithmetic and order: [`Nat`], `i64` or `f64`.
#[diagnostic::on_unimplemented(
    message = "the stack machine has no arithmetic or order on `{Self}`",
    label = "needs `Nat`, `i64` or `f64`"
)]
pub trait Number: Ordered + sealed::Number {}

/// A [`Number`] with a remainder: [`Nat`] or `i64`.
#[diagnostic::on_unimplemented(
    message = "the stack machine has no remainder on `{Self}`",
    label = "needs `Nat` or `i64`"
)]
pub trait Integer: Number + sealed::Integer {}

pub(super) mod sealed {
    pub trait Ordered {}

    impl Ordered for crate::Nat {}
    impl Ordered for i64 {}
    impl Ordered for f64 {}
    impl Ordered for crate::data::Bytes {}

    pub trait Number {
        fn plus(a: Self, b: Self) -> Self;
        fn minus(a: Self, b: Self) -> Self;
        fn times(a: Self, b: Self) -> Self;
        fn quotient(a: Self, b: Self) -> Self;
        fn smaller(a: Self, b: Self) -> Self;
        fn larger(a: Self, b: Self) -> Self;
    }

    pub trait Integer {
        fn remainder(a: Self, b: Self) -> Self;
    }
}

/// Makes `$type` a [`Number`], from the meaning of each operation.
macro_rules! number {
    ($type:ty { $($operation:ident: $meaning:expr,)* }) => {
        #[diagnostic::do_not_recommend]
        impl $crate::typed::Number for $type {}

        impl $crate::typed::binop::sealed::Number for $type {$(
            fn $operation(a: $type, b: $type) -> $type {
                $meaning(a, b)
            }
        )*}
    };
}
pub(super) use number;

number!(Nat {
    plus: std::ops::Add::add,
    minus: std::ops::Sub::sub,
    times: std::ops::Mul::mul,
    quotient: std::ops::Div::div,
    smaller: Nat::min,
    larger: Nat::max,
});

impl Integer for Nat {}

impl sealed::Integer for Nat {
    fn remainder(a: Nat, b: Nat) -> Nat {
        a % b
    }
}

/// Derives would ask the same of the type parameters.
macro_rules! operator_traits {
    ($name:ident<$($param:ident),*>) => {
        impl<$($param),*> Clone for $name<$($param),*> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<$($param),*> Copy for $name<$($param),*> {}

        impl<$($param),*> PartialEq for $name<$($param),*> {
            fn eq(&self, other: &Self) -> bool {
                self.op == other.op
            }
        }

        impl<$($param),*> Eq for $name<$($param),*> {}

        impl<$($param),*> fmt::Display for $name<$($param),*> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.op.fmt(f)
            }
        }

        impl<$($param),*> fmt::Debug for $name<$($param),*> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.op.fmt(f)
            }
        }
    };
}

operator_traits!(TBinop<A, B, R>);
operator_traits!(TUnop<A, R>);

static_assertions::assert_impl_all!(TBinop<Nat, Nat, bool>: Send, Sync, Copy);
