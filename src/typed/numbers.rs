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
macro_rules! word_operators {
    ($($(#[$doc:meta])* $name:ident -> $result:ty, $op:ident: $meaning:expr;)*) => {$(
        impl TBinop<i64, i64, $result> {
            $(#[$doc])*
            pub fn $name() -> Self {
                TBinop { op: Binop::$op, meaning: $meaning }
            }
        }

        impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
            $(#[$doc])*
            pub fn $name<S: Stack>(self) -> Fragment<'s, In, HCons<$result, S>>
            where
                Out: Top2<i64, i64, Rest = S>,
            {
                self.binop(TBinop::$name())
            }
        }
    )*};
}

word_operators! {
    /// Bitwise and of two `i64`s.
    bit_and -> i64, BitAnd: |a, b| a & b;
    /// Bitwise or of two `i64`s.
    bit_or -> i64, BitOr: |a, b| a | b;
    /// Bitwise exclusive or of two `i64`s.
    bit_xor -> i64, BitXor: |a, b| a ^ b;
    /// Shifts the first `i64` left, by the second modulo 64.
    shl -> i64, Shl: scalar::shl;
    /// Shifts the first `i64` right, by the second modulo 64, copying the sign.
    shr -> i64, Shr: scalar::shr;
    /// Shifts the first `i64` right, by the second modulo 64, filling with zeros.
    shr_unsigned -> i64, ShrUnsigned: scalar::shr_unsigned;
    /// Rotates the first `i64` left, by the second modulo 64.
    rotate_left -> i64, RotateLeft: scalar::rotate_left;
    /// Divides the bits of two `i64`s as unsigned numbers, with `x / 0 = 0`.
    div_unsigned -> i64, DivUnsigned: scalar::div_unsigned;
    /// The remainder of that division, with `x % 0 = x`.
    rem_unsigned -> i64, RemUnsigned: scalar::rem_unsigned;
    /// `<` on the bits of two `i64`s as unsigned numbers.
    less_unsigned -> bool, LessUnsigned: scalar::less_unsigned;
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
    /// The number of bits of an `i64` that are 1.
    count_ones(i64) -> i64, CountOnes: |i| i.count_ones().into();
    /// The number of 0 bits above the highest 1 of an `i64`.
    leading_zeros(i64) -> i64, LeadingZeros: |i| i.leading_zeros().into();
    /// The number of 0 bits below the lowest 1 of an `i64`.
    trailing_zeros(i64) -> i64, TrailingZeros: |i| i.trailing_zeros().into();
    /// Rounds an `f64` up.
    ceil(f64) -> f64, Ceil: f64::ceil;
    /// Rounds an `f64` toward zero.
    trunc(f64) -> f64, Trunc: f64::trunc;
    /// Rounds an `f64` to the nearest whole number, and a tie to the even one.
    nearest(f64) -> f64, Nearest: f64::round_ties_even;
    /// The bits of an `f64`. Every NaN gives `0x7ff8000000000000`.
    f64_to_bits(f64) -> i64, F64ToBits: scalar::to_bits;
    /// The `f64` that has the bits of an `i64`.
    bits_to_f64(i64) -> f64, BitsToF64: |i| f64::from_bits(i.cast_unsigned());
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
