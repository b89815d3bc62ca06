//! The operators that cannot fail. One row gives each its variant, its name, its types and its meaning.

use std::fmt;

use super::scalar;
use crate::{LimitError, Limits, Type, Value};

/// Defines an enum of operators, with what does not depend on how many operands they take.
macro_rules! operators {
    (
        $(#[$doc:meta])* $Enum:ident {
            $($(#[$row_doc:meta])* $Op:ident $name:literal $([$($Operand:ident)*] -> $Result:ident)*;)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $Enum { $($(#[$row_doc])* $Op,)* }

        impl $Enum {
            /// Every one of them.
            pub const ALL: &[$Enum] = &[$($Enum::$Op),*];

            pub(crate) fn name(self) -> &'static str {
                match self { $($Enum::$Op => $name,)* }
            }

            /// Those of `nat`, `bool`, `i64` and `f64` that it takes.
            #[inline]
            pub fn operand_types(self) -> &'static [Type] {
                match self { $($Enum::$Op => &[$($(Type::$Operand,)*)*],)* }
            }

            /// The type of the result, for operands of type `operands`.
            #[inline]
            pub fn result_type(self, operands: Type) -> Type {
                match self {$($Enum::$Op => {
                    let results = [$((matches!(operands, $(Type::$Operand)|*), Type::$Result)),*];
                    match results.iter().find(|(fits, _)| *fits) {
                        Some((_, result)) => *result,
                        None if results.len() == 1 => results[0].1,
                        None => operands,
                    }
                })*}
            }
        }

        impl fmt::Display for $Enum {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

/// A row is `Variant "name" { [operand types] -> result type: meaning; … }`, and for one that takes data too, the types
/// that it takes and its meaning on values.
macro_rules! binops {
    (|$a:ident, $b:ident, $limits:ident| $(
        $(#[$doc:meta])* $Op:ident $name:literal {
            $([$($Operand:ident)*] -> $Result:ident: $meaning:expr;)*
            $(also $data:pat => $on_data:expr;)?
        }
    )*) => {
        operators! {
            /// An operator on two values of one type. Its first operand is the top of the stack.
            Binop { $($(#[$doc])* $Op $name $([$($Operand)*] -> $Result)*;)* }
        }

        impl Binop {
            /// Whether it takes operands of this type: one of [`Binop::operand_types`], or data that it compares.
            #[inline]
            pub fn accepts(self, ty: Type) -> bool {
                match self {
                    $(Binop::$Op => matches!(ty, $($(Type::$Operand)|*)|*) $(|| matches!(ty, $data))?,)*
                }
            }

            /// The result on operands that the verifier has passed.
            #[allow(clippy::bool_comparison)]
            pub(crate) fn apply(self, $a: Value, $b: &Value, $limits: &Limits) -> Result<Value, LimitError> {
                Ok(match self {$(Binop::$Op => match ($a, $b) {
                    $($((Value::$Operand($a), Value::$Operand($b)) => {
                        let $b = $b.clone();
                        Value::$Result($meaning)
                    })*)*
                    ($a, $b) => {
                        $(if matches!($a.ty(), $data) {
                            return Ok(Value::Bool($on_data));
                        })?
                        unreachable!("the verifier refuses `{self}` on {} and {}", $a.ty(), $b.ty())
                    }
                },)*})
            }
        }
    };
}

binops! { |a, b, limits|
    /// Addition. On `i64` all arithmetic wraps.
    Plus "plus" { [Nat] -> Nat: limits.plus(a, &b)?; [I64] -> I64: a.wrapping_add(b); [F64] -> F64: a + b; }
    /// Subtraction, which stops at 0 on naturals.
    Minus "minus" { [Nat] -> Nat: a - b; [I64] -> I64: a.wrapping_sub(b); [F64] -> F64: a - b; }
    /// Multiplication.
    Times "times" { [Nat] -> Nat: limits.times(a, &b)?; [I64] -> I64: a.wrapping_mul(b); [F64] -> F64: a * b; }
    /// Division. On integers it rounds toward zero, and `x / 0 = 0`.
    Div "div" { [Nat] -> Nat: a / b; [I64] -> I64: scalar::div(a, b); [F64] -> F64: a / b; }
    /// The remainder of integer division, with `x % 0 = x`.
    Rem "rem" { [Nat] -> Nat: a % b; [I64] -> I64: scalar::rem(a, b); }
    /// `<`. Like the other orderings, it also takes `bytes`, in dictionary order.
    Less "less" { [Nat I64 F64] -> Bool: a < b; also Type::Bytes => bytes(&a) < bytes(b); }
    /// `<=`
    LessEq "less_eq" { [Nat I64 F64] -> Bool: a <= b; also Type::Bytes => bytes(&a) <= bytes(b); }
    /// Equality at any type. It compares contents, and each `f64` as IEEE 754 does.
    Equal "equal" { [Nat Bool I64 F64] -> Bool: a == b; also _ => a.equals(b, limits)?; }
    /// Conjunction.
    And "and" { [Bool] -> Bool: a && b; }
    /// Disjunction.
    Or "or" { [Bool] -> Bool: a || b; }
    /// The smaller number. On `f64`, NaN wins and `-0.0` is below `0.0`.
    Min "min" { [Nat] -> Nat: a.min(b); [I64] -> I64: a.min(b); [F64] -> F64: scalar::minimum(a, b); }
    /// The larger number, likewise.
    Max "max" { [Nat] -> Nat: a.max(b); [I64] -> I64: a.max(b); [F64] -> F64: scalar::maximum(a, b); }
    /// Bitwise and.
    BitAnd "bit_and" { [I64] -> I64: a & b; }
    /// Bitwise or.
    BitOr "bit_or" { [I64] -> I64: a | b; }
    /// Bitwise exclusive or.
    BitXor "bit_xor" { [I64] -> I64: a ^ b; }
    /// Shifts left by the second operand modulo 64.
    Shl "shl" { [I64] -> I64: scalar::shl(a, b); }
    /// Shifts right likewise, copying the sign.
    Shr "shr" { [I64] -> I64: scalar::shr(a, b); }
    /// Shifts right likewise, filling with zeros.
    ShrUnsigned "shr_unsigned" { [I64] -> I64: scalar::shr_unsigned(a, b); }
    /// `>`
    Greater "greater" { [Nat I64 F64] -> Bool: a > b; also Type::Bytes => bytes(&a) > bytes(b); }
    /// `>=`
    GreaterEq "greater_eq" { [Nat I64 F64] -> Bool: a >= b; also Type::Bytes => bytes(&a) >= bytes(b); }
    /// The opposite of [`Binop::Equal`], so it is true of a NaN.
    NotEqual "not_equal" { [Nat Bool I64 F64] -> Bool: a != b; also _ => !a.equals(b, limits)?; }
    /// Division of the bits as unsigned numbers, with `x / 0 = 0`.
    DivUnsigned "div_unsigned" { [I64] -> I64: scalar::div_unsigned(a, b); }
    /// Its remainder, with `x % 0 = x`.
    RemUnsigned "rem_unsigned" { [I64] -> I64: scalar::rem_unsigned(a, b); }
    /// Rotates left by the second operand modulo 64.
    RotateLeft "rotate_left" { [I64] -> I64: scalar::rotate_left(a, b); }
    /// `<` on the bits as unsigned numbers.
    LessUnsigned "less_unsigned" { [I64] -> Bool: scalar::less_unsigned(a, b); }
}

fn bytes(value: &Value) -> &[u8] {
    let Value::Bytes(bytes) = value else { unreachable!("verified operands have one type") };
    bytes
}

/// A row is `Variant "name" { operand type -> result type: meaning; … }`.
macro_rules! unops {
    (|$x:ident| $($(#[$doc:meta])* $Op:ident $name:literal { $($Operand:ident -> $Result:ident: $meaning:expr;)* })*) => {
        operators! {
            /// An operator on the top value.
            Unop { $($(#[$doc])* $Op $name $([$Operand] -> $Result)*;)* }
        }

        impl Unop {
            /// The result on an operand that the verifier has passed.
            pub(crate) fn apply(self, operand: Value) -> Value {
                match (self, operand) {
                    $($((Unop::$Op, Value::$Operand($x)) => Value::$Result($meaning),)*)*
                    (_, operand) => unreachable!("the verifier refuses `{self}` on {}", operand.ty()),
                }
            }
        }
    };
}

unops! { |x|
    /// Logical negation.
    Not "not" { Bool -> Bool: !x; }
    /// Flips every bit of an `i64`.
    BitNot "bit_not" { I64 -> I64: !x; }
    /// Arithmetic negation; `i64::MIN` stays.
    Neg "neg" { I64 -> I64: x.wrapping_neg(); F64 -> F64: -x; }
    /// The absolute value; `i64::MIN` stays.
    Abs "abs" { I64 -> I64: x.wrapping_abs(); F64 -> F64: x.abs(); }
    /// The square root.
    Sqrt "sqrt" { F64 -> F64: x.sqrt(); }
    /// Rounds down to a whole `f64`.
    Floor "floor" { F64 -> F64: x.floor(); }
    /// An `i64` as a natural, a negative one giving 0.
    I64ToNat "i64_to_nat" { I64 -> Nat: x.max(0).cast_unsigned().into(); }
    /// A natural as an `i64`, wrapping.
    NatToI64 "nat_to_i64" { Nat -> I64: x.low_word().cast_signed(); }
    /// An `f64` as an `i64`: it rounds toward zero and saturates, and NaN gives 0.
    F64ToI64 "f64_to_i64" { F64 -> I64: x as i64; }
    /// The `f64` nearest to a natural.
    NatToF64 "nat_to_f64" { Nat -> F64: x.to_f64(); }
    /// The `f64` nearest to an `i64`.
    I64ToF64 "i64_to_f64" { I64 -> F64: x as f64; }
    /// The number of bits that are 1.
    CountOnes "count_ones" { I64 -> I64: x.count_ones().into(); }
    /// The number of 0 bits above the highest 1.
    LeadingZeros "leading_zeros" { I64 -> I64: x.leading_zeros().into(); }
    /// The number of 0 bits below the lowest 1.
    TrailingZeros "trailing_zeros" { I64 -> I64: x.trailing_zeros().into(); }
    /// Rounds up to a whole `f64`.
    Ceil "ceil" { F64 -> F64: x.ceil(); }
    /// Rounds toward zero.
    Trunc "trunc" { F64 -> F64: x.trunc(); }
    /// Rounds to the nearest whole `f64`, and a tie to the even one.
    Nearest "nearest" { F64 -> F64: x.round_ties_even(); }
    /// The bits of an `f64`. Every NaN gives `0x7ff8000000000000`.
    F64ToBits "f64_to_bits" { F64 -> I64: scalar::to_bits(x); }
    /// The `f64` that has these bits.
    BitsToF64 "bits_to_f64" { I64 -> F64: f64::from_bits(x.cast_unsigned()); }
}

/// Arithmetic on two `i64`s that fails on overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CheckedOp {
    /// `plus_checked`
    Plus,
    /// `minus_checked`
    Minus,
    /// `times_checked`
    Times,
}

type Checked = fn(i64, i64) -> Option<i64>;

impl CheckedOp {
    /// Every one of them.
    pub const ALL: &[CheckedOp] = &[CheckedOp::Plus, CheckedOp::Minus, CheckedOp::Times];

    /// Its name, its symbol and its meaning.
    pub(crate) fn row(self) -> (&'static str, char, Checked) {
        match self {
            CheckedOp::Plus => ("plus_checked", '+', i64::checked_add),
            CheckedOp::Minus => ("minus_checked", '-', i64::checked_sub),
            CheckedOp::Times => ("times_checked", '*', i64::checked_mul),
        }
    }
}
