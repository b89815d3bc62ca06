//! `i64` and `f64`. Every operation is total: integers wrap, floats follow IEEE 754, and conversions saturate or wrap.

use frunk::HCons;

use crate::Nat;
use crate::code::{Binop, Unop, scalar};
use crate::typed::binop::{self, number};
use crate::typed::shape::{Top, Top2};
use crate::typed::{Fragment, Integer, Number, Stack, TBinop, TUnop};

number!(i64 {
    plus: i64::wrapping_add,
    minus: i64::wrapping_sub,
    times: i64::wrapping_mul,
    quotient: scalar::div,
    smaller: i64::min,
    larger: i64::max,
});

number!(f64 {
    plus: std::ops::Add::add,
    minus: std::ops::Sub::sub,
    times: std::ops::Mul::mul,
    quotient: std::ops::Div::div,
    smaller: scalar::minimum,
    larger: scalar::maximum,
});

impl Integer for i64 {}

impl binop::sealed::Integer for i64 {
    fn remainder(a: i64, b: i64) -> i64 {
        scalar::rem(a, b)
    }
}

/// A [`Number`] with a sign: `i64` or `f64`.
#[diagnostic::on_unimplemented(message = "the stack machine has no sign on `{Self}`", label = "needs `i64` or `f64`")]
pub trait Signed: Number + sealed::Signed {}

impl Signed for i64 {}
impl Signed for f64 {}

mod sealed {
    pub trait Signed: Sized {
        const NEGATION: fn(Self) -> Self;
        const MAGNITUDE: fn(Self) -> Self;
    }

    impl Signed for i64 {
        const NEGATION: fn(i64) -> i64 = i64::wrapping_neg;
        const MAGNITUDE: fn(i64) -> i64 = i64::wrapping_abs;
    }

    impl Signed for f64 {
        const NEGATION: fn(f64) -> f64 = |x| -x;
        const MAGNITUDE: fn(f64) -> f64 = f64::abs;
    }
}

impl<T: Number> TBinop<T, T, T> {
    /// The smaller number. On `f64`, NaN wins and `-0.0` is below `0.0`.
    pub fn min() -> Self {
        TBinop { op: Binop::Min, meaning: T::smaller }
    }

    /// The larger number, likewise.
    pub fn max() -> Self {
        TBinop { op: Binop::Max, meaning: T::larger }
    }
}

impl<T: Signed> TUnop<T, T> {
    /// Negation; `i64::MIN` stays.
    pub fn neg() -> Self {
        TUnop { op: Unop::Neg, meaning: T::NEGATION }
    }

    /// The absolute value; `i64::MIN` stays.
    pub fn abs() -> Self {
        TUnop { op: Unop::Abs, meaning: T::MAGNITUDE }
    }
}

/// For each operator on two `i64`s: its `TBinop`, and its builder method.
macro_rules! bit_operators {
    ($($(#[$doc:meta])* $name:ident is $op:ident: $meaning:expr;)*) => {
        impl TBinop<i64, i64, i64> {$(
            $(#[$doc])*
            pub fn $name() -> Self {
                TBinop { op: Binop::$op, meaning: $meaning }
            }
        )*}

        impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {$(
            $(#[$doc])*
            pub fn $name<S: Stack>(self) -> Fragment<'s, In, HCons<i64, S>>
            where
                Out: Top2<i64, i64, Rest = S>,
            {
                self.binop(TBinop::$name())
            }
        )*}
    };
}

bit_operators! {
    /// Bitwise and of two `i64`s.
    bit_and is BitAnd: |a, b| a & b;
    /// Bitwise or of two `i64`s.
    bit_or is BitOr: |a, b| a | b;
    /// Bitwise exclusive or of two `i64`s.
    bit_xor is BitXor: |a, b| a ^ b;
    /// Shifts the first `i64` left, by the second modulo 64.
    shl is Shl: scalar::shl;
    /// Shifts the first `i64` right, by the second modulo 64, copying the sign.
    shr is Shr: scalar::shr;
    /// Shifts the first `i64` right, by the second modulo 64, filling with zeros.
    shr_unsigned is ShrUnsigned: scalar::shr_unsigned;
}

/// For each operator from one type to another: its `TUnop`, and its builder method.
macro_rules! unary_operators {
    ($($(#[$doc:meta])* $name:ident($from:ty) -> $to:ty, $op:ident: $meaning:expr;)*) => {$(
        impl TUnop<$from, $to> {
            $(#[$doc])*
            pub fn $name() -> Self {
                TUnop { op: Unop::$op, meaning: $meaning }
            }
        }

        impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
            $(#[$doc])*
            pub fn $name<S: Stack>(self) -> Fragment<'s, In, HCons<$to, S>>
            where
                Out: Top<$from, Rest = S>,
            {
                self.unop(TUnop::$name())
            }
        }
    )*};
}

unary_operators! {
    /// Flips every bit of an `i64`.
    bit_not(i64) -> i64, BitNot: |i| !i;
    /// The square root of an `f64`.
    sqrt(f64) -> f64, Sqrt: f64::sqrt;
    /// Rounds an `f64` down.
    floor(f64) -> f64, Floor: f64::floor;
    /// An `i64` as a natural, a negative one giving 0.
    i64_to_nat(i64) -> Nat, I64ToNat: |i| i.max(0).cast_unsigned().into();
    /// A natural as an `i64`, wrapping.
    nat_to_i64(Nat) -> i64, NatToI64: |n| n.low_word().cast_signed();
    /// An `f64` as an `i64`: it rounds toward zero and saturates, and NaN gives 0.
    f64_to_i64(f64) -> i64, F64ToI64: |x| x as i64;
    /// The `f64` nearest to a natural.
    nat_to_f64(Nat) -> f64, NatToF64: |n| n.to_f64();
    /// The `f64` nearest to an `i64`.
    i64_to_f64(i64) -> f64, I64ToF64: |i| i as f64;
}

#[expect(clippy::should_implement_trait, reason = "these are instructions, named as in the text form")]
impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Pushes an `i64`.
    pub fn i64(self, i: i64) -> Fragment<'s, In, HCons<i64, Out>> {
        self.constant(i)
    }

    /// Pushes an `f64`.
    pub fn f64(self, x: f64) -> Fragment<'s, In, HCons<f64, Out>> {
        self.constant(x)
    }

    /// The smaller of the top two numbers. On `f64`, NaN wins and `-0.0` is below `0.0`.
    pub fn min<T: Number, S: Stack>(self) -> Fragment<'s, In, HCons<T, S>>
    where
        Out: Top2<T, T, Rest = S>,
    {
        self.binop(TBinop::min())
    }

    /// The larger of the top two numbers, likewise.
    pub fn max<T: Number, S: Stack>(self) -> Fragment<'s, In, HCons<T, S>>
    where
        Out: Top2<T, T, Rest = S>,
    {
        self.binop(TBinop::max())
    }

    /// Negates an `i64` or `f64`; `i64::MIN` stays.
    pub fn neg<T: Signed, S: Stack>(self) -> Fragment<'s, In, HCons<T, S>>
    where
        Out: Top<T, Rest = S>,
    {
        self.unop(TUnop::neg())
    }

    /// The absolute value of an `i64` or `f64`; `i64::MIN` stays.
    pub fn abs<T: Signed, S: Stack>(self) -> Fragment<'s, In, HCons<T, S>>
    where
        Out: Top<T, Rest = S>,
    {
        self.unop(TUnop::abs())
    }
}
