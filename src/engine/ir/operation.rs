//! What registers hold, and the arithmetic on them.

use super::Src;
use crate::code::Binop;
use crate::{Nat, Type, Value};

/// What a register holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::engine) enum Kind {
    Nat,
    Bool,
    Int,
    Float,
    /// A reference that has its share in the object's count.
    Owned,
    /// One that has none, and is good for the whole call, because a caller or the table of constants keeps it alive.
    Lent,
    /// One that has none, and is good until the next loop, or the next instruction that may change or free an object.
    Peek,
}

impl Kind {
    /// The kinds of lanes.
    pub const STORED: [Kind; 5] = [Kind::Nat, Kind::Bool, Kind::Int, Kind::Float, Kind::Owned];

    #[inline]
    pub fn is_reference(self) -> bool {
        matches!(self, Kind::Owned | Kind::Lent | Kind::Peek)
    }

    /// The kind of a lane that holds this.
    #[inline]
    pub fn stored(self) -> Kind {
        if self.is_reference() { Kind::Owned } else { self }
    }

    /// The type of a number, unless this is a reference.
    #[inline]
    pub fn ty(self) -> Option<Type> {
        match self {
            Kind::Nat => Some(Type::Nat),
            Kind::Bool => Some(Type::Bool),
            Kind::Int => Some(Type::I64),
            Kind::Float => Some(Type::F64),
            Kind::Owned | Kind::Lent | Kind::Peek => None,
        }
    }

    /// The number that `word` stands for. Only a natural can be more than 64 bits.
    #[inline]
    pub fn value(self, word: Nat) -> Value {
        match self {
            Kind::Nat => Value::Nat(word),
            Kind::Bool => Value::Bool(!word.is_zero()),
            Kind::Int => Value::I64(word.low_word().cast_signed()),
            Kind::Float => Value::F64(f64::from_bits(word.low_word())),
            Kind::Owned | Kind::Lent | Kind::Peek => unreachable!("a reference is no number"),
        }
    }

    /// The reverse of [`Kind::value`].
    #[inline]
    pub fn word(number: Value) -> Nat {
        if let Value::Nat(n) = number { n } else { number.to_word().expect("it is a number").into() }
    }
}

/// `op(a, b)` on operands of kind `ty`. Lowering leaves no `Greater`, `GreaterEq` or `NotEqual`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) struct Operation {
    pub op: Binop,
    pub ty: Kind,
    pub a: Src,
    pub b: Src,
}

impl Operation {
    pub fn is_zero(ty: Kind, a: Src) -> Operation {
        Operation { op: Binop::Equal, ty, a, b: Src::Word(0) }
    }

    pub fn on_ints(op: Binop, a: Src, b: Src) -> Operation {
        Operation { op, ty: Kind::Int, a, b }
    }

    /// The operand, if this tests whether a `bool` is false.
    pub fn negated_bool(&self) -> Option<Src> {
        (*self == Operation::is_zero(Kind::Bool, self.a)).then_some(self.a)
    }

    #[inline]
    pub fn is_comparison(&self) -> bool {
        matches!(self.op, Binop::Less | Binop::LessEq | Binop::Equal | Binop::LessUnsigned)
    }

    #[inline]
    pub fn is_commutative(&self) -> bool {
        use Binop::*;
        matches!(self.op, Plus | Times | Equal | And | Or | Min | Max | BitAnd | BitOr | BitXor)
    }

    /// The same for code that knows only words, where an unsigned operator is a natural's, and dividing one by a power
    /// of two is a shift or a mask.
    #[inline]
    pub fn on_words(self) -> Operation {
        let (op, ty) = match self.op {
            Binop::DivUnsigned => (Binop::Div, Kind::Nat),
            Binop::RemUnsigned => (Binop::Rem, Kind::Nat),
            Binop::LessUnsigned => (Binop::Less, Kind::Nat),
            op => (op, self.ty),
        };
        match (op, ty, self.b) {
            (Binop::Div, Kind::Nat, Src::Word(k)) if k.is_power_of_two() => {
                Operation::on_ints(Binop::ShrUnsigned, self.a, Src::Word(k.ilog2().into()))
            }
            (Binop::Rem, Kind::Nat, Src::Word(k)) if k.is_power_of_two() => {
                Operation::on_ints(Binop::BitAnd, self.a, Src::Word(k - 1))
            }
            _ => Operation { op, ty, ..self },
        }
    }

    /// Whether the second operand is a constant that a processor divides by without trapping.
    #[cfg(any(feature = "jit", feature = "wasm"))]
    pub fn has_safe_divisor(&self) -> bool {
        matches!(self.b, Src::Word(k) if k != 0 && (self.ty == Kind::Nat || k.cast_signed() != -1))
    }

    /// Whether the result can outgrow a word, and so also pass the limit on bits.
    #[inline]
    pub fn can_overflow(&self) -> bool {
        self.ty == Kind::Nat && matches!(self.op, Binop::Plus | Binop::Times)
    }
}
