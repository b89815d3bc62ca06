//! The operators: their names, the types that they take, and their meaning on values.

use std::fmt;

use super::scalar;
use crate::{LimitError, Limits, Type, Value};

const NUMBERS: &[Type] = &[Type::Nat, Type::I64, Type::F64];

/// An operator on two values of one type. Its first operand is the top of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binop {
    /// Addition. On `i64` all arithmetic wraps.
    Plus,
    /// Subtraction, which stops at 0 on naturals.
    Minus,
    /// Multiplication.
    Times,
    /// Division. On integers it rounds toward zero, and `x / 0 = 0`.
    Div,
    /// The remainder of integer division, with `x % 0 = x`.
    Rem,
    /// `<`
    Less,
    /// `<=`
    LessEq,
    /// Equality at any type; on `f64` it is IEEE 754's.
    Equal,
    /// Conjunction.
    And,
    /// Disjunction.
    Or,
    /// The smaller number. On `f64`, NaN wins and `-0.0` is below `0.0`.
    Min,
    /// The larger number, likewise.
    Max,
    /// Bitwise and.
    BitAnd,
    /// Bitwise or.
    BitOr,
    /// Bitwise exclusive or.
    BitXor,
    /// Shifts left by the second operand modulo 64.
    Shl,
    /// Shifts right likewise, copying the sign.
    Shr,
    /// Shifts right likewise, filling with zeros.
    ShrUnsigned,
}

impl Binop {
    /// Every binary operator.
    pub const ALL: &[Binop] = {
        use Binop::*;
        &[
            Plus,
            Minus,
            Times,
            Div,
            Rem,
            Less,
            LessEq,
            Equal,
            And,
            Or,
            Min,
            Max,
            BitAnd,
            BitOr,
            BitXor,
            Shl,
            Shr,
            ShrUnsigned,
        ]
    };

    pub(crate) fn name(self) -> &'static str {
        self.row().0
    }

    /// The types that the operands may have.
    #[inline]
    pub fn operand_types(self) -> &'static [Type] {
        self.row().1
    }

    #[inline]
    fn row(self) -> (&'static str, &'static [Type]) {
        match self {
            Binop::Plus => ("plus", NUMBERS),
            Binop::Minus => ("minus", NUMBERS),
            Binop::Times => ("times", NUMBERS),
            Binop::Div => ("div", NUMBERS),
            Binop::Rem => ("rem", &[Type::Nat, Type::I64]),
            Binop::Less => ("less", NUMBERS),
            Binop::LessEq => ("less_eq", NUMBERS),
            Binop::Equal => ("equal", &Type::ALL),
            Binop::And => ("and", &[Type::Bool]),
            Binop::Or => ("or", &[Type::Bool]),
            Binop::Min => ("min", NUMBERS),
            Binop::Max => ("max", NUMBERS),
            Binop::BitAnd => ("bit_and", &[Type::I64]),
            Binop::BitOr => ("bit_or", &[Type::I64]),
            Binop::BitXor => ("bit_xor", &[Type::I64]),
            Binop::Shl => ("shl", &[Type::I64]),
            Binop::Shr => ("shr", &[Type::I64]),
            Binop::ShrUnsigned => ("shr_unsigned", &[Type::I64]),
        }
    }

    /// The type of the result, for operands of type `operands`.
    #[inline]
    pub fn result_type(self, operands: Type) -> Type {
        if self.is_comparison() { Type::Bool } else { operands }
    }

    pub(crate) fn is_comparison(self) -> bool {
        matches!(self, Binop::Less | Binop::LessEq | Binop::Equal)
    }

    pub(crate) fn is_commutative(self) -> bool {
        use Binop::*;
        matches!(self, Plus | Times | Equal | And | Or | Min | Max | BitAnd | BitOr | BitXor)
    }

    /// The result on operands that the verifier has passed.
    pub(crate) fn apply(self, a: Value, b: &Value, limits: &Limits) -> Result<Value, LimitError> {
        use Value::{Bool, F64, I64, Nat};
        Ok(match (self, a, b) {
            (Binop::Plus, Nat(a), Nat(b)) => Nat(limits.plus(a, b)?),
            (Binop::Minus, Nat(a), Nat(b)) => Nat(a - b),
            (Binop::Times, Nat(a), Nat(b)) => Nat(limits.times(a, b)?),
            (Binop::Div, Nat(a), Nat(b)) => Nat(a / b),
            (Binop::Rem, Nat(a), Nat(b)) => Nat(a % b),
            (Binop::Min, Nat(a), Nat(b)) => Nat(a.min(b.clone())),
            (Binop::Max, Nat(a), Nat(b)) => Nat(a.max(b.clone())),
            (_, Nat(a), Nat(b)) => Bool(self.compare(&a, b)),

            (Binop::And, Bool(a), &Bool(b)) => Bool(a && b),
            (Binop::Or, Bool(a), &Bool(b)) => Bool(a || b),
            (_, Bool(a), &Bool(b)) => Bool(self.compare(a, b)),

            (Binop::Plus, I64(a), &I64(b)) => I64(a.wrapping_add(b)),
            (Binop::Minus, I64(a), &I64(b)) => I64(a.wrapping_sub(b)),
            (Binop::Times, I64(a), &I64(b)) => I64(a.wrapping_mul(b)),
            (Binop::Div, I64(a), &I64(b)) => I64(scalar::div(a, b)),
            (Binop::Rem, I64(a), &I64(b)) => I64(scalar::rem(a, b)),
            (Binop::Min, I64(a), &I64(b)) => I64(a.min(b)),
            (Binop::Max, I64(a), &I64(b)) => I64(a.max(b)),
            (Binop::BitAnd, I64(a), &I64(b)) => I64(a & b),
            (Binop::BitOr, I64(a), &I64(b)) => I64(a | b),
            (Binop::BitXor, I64(a), &I64(b)) => I64(a ^ b),
            (Binop::Shl, I64(a), &I64(b)) => I64(scalar::shl(a, b)),
            (Binop::Shr, I64(a), &I64(b)) => I64(scalar::shr(a, b)),
            (Binop::ShrUnsigned, I64(a), &I64(b)) => I64(scalar::shr_unsigned(a, b)),
            (_, I64(a), &I64(b)) => Bool(self.compare(a, b)),

            (Binop::Plus, F64(a), &F64(b)) => F64(a + b),
            (Binop::Minus, F64(a), &F64(b)) => F64(a - b),
            (Binop::Times, F64(a), &F64(b)) => F64(a * b),
            (Binop::Div, F64(a), &F64(b)) => F64(a / b),
            (Binop::Min, F64(a), &F64(b)) => F64(scalar::minimum(a, b)),
            (Binop::Max, F64(a), &F64(b)) => F64(scalar::maximum(a, b)),
            (_, F64(a), &F64(b)) => Bool(self.compare(a, b)),

            _ => unreachable!("verified operands have one type"),
        })
    }

    pub(crate) fn compare<T: PartialOrd>(self, a: T, b: T) -> bool {
        match self {
            Binop::Less => a < b,
            Binop::LessEq => a <= b,
            Binop::Equal => a == b,
            _ => unreachable!("the verifier refuses `{self}` at this type"),
        }
    }
}

/// An operator on the top value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unop {
    /// Logical negation.
    Not,
    /// Flips every bit of an `i64`.
    BitNot,
    /// Arithmetic negation; `i64::MIN` stays.
    Neg,
    /// The absolute value; `i64::MIN` stays.
    Abs,
    /// The square root.
    Sqrt,
    /// Rounds down to a whole `f64`.
    Floor,
    /// An `i64` as a natural, a negative one giving 0.
    I64ToNat,
    /// A natural as an `i64`, wrapping.
    NatToI64,
    /// An `f64` as an `i64`: it rounds toward zero and saturates, and NaN gives 0.
    F64ToI64,
    /// The `f64` nearest to a natural.
    NatToF64,
    /// The `f64` nearest to an `i64`.
    I64ToF64,
}

impl Unop {
    /// Every unary operator.
    pub const ALL: &[Unop] = {
        use Unop::*;
        &[Not, BitNot, Neg, Abs, Sqrt, Floor, I64ToNat, NatToI64, F64ToI64, NatToF64, I64ToF64]
    };

    pub(crate) fn name(self) -> &'static str {
        self.row().0
    }

    /// The types that the operand may have.
    pub fn operand_types(self) -> &'static [Type] {
        self.row().1
    }

    fn row(self) -> (&'static str, &'static [Type]) {
        match self {
            Unop::Not => ("not", &[Type::Bool]),
            Unop::BitNot => ("bit_not", &[Type::I64]),
            Unop::Neg => ("neg", &[Type::I64, Type::F64]),
            Unop::Abs => ("abs", &[Type::I64, Type::F64]),
            Unop::Sqrt => ("sqrt", &[Type::F64]),
            Unop::Floor => ("floor", &[Type::F64]),
            Unop::I64ToNat => ("i64_to_nat", &[Type::I64]),
            Unop::NatToI64 => ("nat_to_i64", &[Type::Nat]),
            Unop::F64ToI64 => ("f64_to_i64", &[Type::F64]),
            Unop::NatToF64 => ("nat_to_f64", &[Type::Nat]),
            Unop::I64ToF64 => ("i64_to_f64", &[Type::I64]),
        }
    }

    /// The type of the result, for an operand of type `operand`.
    pub fn result_type(self, operand: Type) -> Type {
        match self {
            Unop::I64ToNat => Type::Nat,
            Unop::NatToI64 | Unop::F64ToI64 => Type::I64,
            Unop::NatToF64 | Unop::I64ToF64 => Type::F64,
            _ => operand,
        }
    }

    /// The result on an operand that the verifier has passed.
    pub(crate) fn apply(self, operand: &Value) -> Value {
        use Value::{Bool, F64, I64, Nat};
        match (self, operand) {
            (Unop::Not, Bool(b)) => Bool(!b),
            (Unop::BitNot, I64(i)) => I64(!i),
            (Unop::Neg, I64(i)) => I64(i.wrapping_neg()),
            (Unop::Neg, F64(x)) => F64(-x),
            (Unop::Abs, I64(i)) => I64(i.wrapping_abs()),
            (Unop::Abs, F64(x)) => F64(x.abs()),
            (Unop::Sqrt, F64(x)) => F64(x.sqrt()),
            (Unop::Floor, F64(x)) => F64(x.floor()),
            (Unop::I64ToNat, &I64(i)) => Nat(i.max(0).cast_unsigned().into()),
            (Unop::NatToI64, Nat(n)) => I64(n.low_word().cast_signed()),
            (Unop::F64ToI64, &F64(x)) => I64(x as i64),
            (Unop::NatToF64, Nat(n)) => F64(n.to_f64()),
            (Unop::I64ToF64, &I64(i)) => F64(i as f64),
            _ => unreachable!("the verifier refuses `{self}` at this type"),
        }
    }
}

impl fmt::Display for Binop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for Unop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
