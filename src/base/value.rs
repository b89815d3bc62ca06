//! Values and their types, as run-time data.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::Nat;

/// The type of one value on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// [`Nat`].
    Nat,
    /// `bool`.
    Bool,
    /// `i64`, whose arithmetic wraps.
    I64,
    /// `f64`.
    F64,
}

impl Type {
    pub(crate) const ALL: [Type; 4] = [Type::Nat, Type::Bool, Type::I64, Type::F64];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Type::Nat => "nat",
            Type::Bool => "bool",
            Type::I64 => "i64",
            Type::F64 => "f64",
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A value whose type is known only at run time.
///
/// Two values are equal when no program can tell them apart: every NaN equals every other, and `0.0` is not `-0.0`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value {
    /// A natural number.
    Nat(Nat),
    /// A truth value.
    Bool(bool),
    /// A machine integer.
    I64(i64),
    /// A floating-point number.
    F64(f64),
}

impl Value {
    /// The value's type.
    #[inline]
    pub fn ty(&self) -> Type {
        match self {
            Value::Nat(_) => Type::Nat,
            Value::Bool(_) => Type::Bool,
            Value::I64(_) => Type::I64,
            Value::F64(_) => Type::F64,
        }
    }

    /// The bits that an engine's register holds for this value, or the natural that is too big for one.
    #[inline]
    pub(crate) fn to_word(&self) -> Result<u64, &Nat> {
        match self {
            Value::Nat(n) => n.to_u64().ok_or(n),
            Value::Bool(b) => Ok(u64::from(*b)),
            Value::I64(i) => Ok(i.cast_unsigned()),
            Value::F64(x) => Ok(x.to_bits()),
        }
    }

    #[inline]
    pub(crate) fn from_word(ty: Type, word: u64) -> Value {
        match ty {
            Type::Nat => Value::Nat(word.into()),
            Type::Bool => Value::Bool(word != 0),
            Type::I64 => Value::I64(word.cast_signed()),
            Type::F64 => Value::F64(f64::from_bits(word)),
        }
    }

    fn identity(&self) -> (Type, Result<u64, &Nat>) {
        match self {
            Value::F64(x) if x.is_nan() => (Type::F64, Ok(f64::NAN.to_bits())),
            _ => (self.ty(), self.to_word()),
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

macro_rules! value_from {
    ($($variant:ident($type:ty)),*) => {$(
        impl From<$type> for Value {
            #[inline]
            fn from(value: $type) -> Value {
                Value::$variant(value)
            }
        }
    )*};
}

value_from!(Nat(Nat), Bool(bool), I64(i64), F64(f64));

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Nat(n) => n.fmt(f),
            Value::Bool(b) => b.fmt(f),
            Value::I64(i) => i.fmt(f),
            // `Debug` keeps the point in `1.0` and uses an exponent for `1e300`.
            Value::F64(x) => fmt::Debug::fmt(x, f),
        }
    }
}
