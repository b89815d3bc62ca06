//! Values whose types are known only at run time.

mod compare;
mod compound;
mod meter;
mod print;

pub use compound::{Array, Bytes, Closure, Variant};
pub(crate) use compound::{FunctionId, Head, Node as Compound};
pub(crate) use meter::Meter;
pub(crate) use print::{Escaped, Literal};

use super::{Nat, Type};

/// A value whose type is known only at run time. Cloning one shares it, and changing a copy never changes the original.
///
/// Two values are equal when no program can tell them apart: every NaN equals every other, and `0.0` is not `-0.0`.
/// Comparing, printing and dropping them is safe at any depth.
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
    /// A sequence of bytes.
    Bytes(Bytes),
    /// A sequence of values of one type.
    Array(Array),
    /// A constructor with its fields.
    Data(Variant),
    /// A function, with the arguments that are bound to it.
    Fn(Closure),
}

impl Value {
    /// What a local or global of this type starts as.
    pub fn zero(ty: Type) -> Value {
        match ty {
            Type::Nat => Value::Nat(Nat::ZERO),
            Type::Bool => Value::Bool(false),
            Type::I64 => Value::I64(0),
            Type::F64 => Value::F64(0.0),
            Type::Bytes => Value::Bytes(Bytes::default()),
            Type::Array(array) => Value::Array(Array::trusting(array, Vec::new())),
            Type::Data(data) => Value::Data(data.zero().clone()),
            Type::Fn(function) => Value::Fn(Closure::trusting(function, None, Vec::new())),
        }
    }

    /// The value's type.
    #[inline]
    pub fn ty(&self) -> Type {
        match self {
            Value::Nat(_) => Type::Nat,
            Value::Bool(_) => Type::Bool,
            Value::I64(_) => Type::I64,
            Value::F64(_) => Type::F64,
            Value::Bytes(_) => Type::Bytes,
            Value::Array(array) => Type::Array(array.ty()),
            Value::Data(variant) => Type::Data(variant.constructor().owner()),
            Value::Fn(closure) => Type::Fn(closure.ty()),
        }
    }

    /// The bits that an engine's register holds for this value, if it is a `bool` or a number that fits one.
    #[inline]
    pub(crate) fn to_word(&self) -> Option<u64> {
        match self {
            Value::Nat(n) => n.to_u64(),
            Value::Bool(b) => Some(u64::from(*b)),
            Value::I64(i) => Some(i.cast_unsigned()),
            Value::F64(x) => Some(x.to_bits()),
            Value::Bytes(_) | Value::Array(_) | Value::Data(_) | Value::Fn(_) => None,
        }
    }

    /// The node of a value that holds others.
    pub(crate) fn compound(&self) -> Option<&std::sync::Arc<Compound>> {
        match self {
            Value::Nat(_) | Value::Bool(_) | Value::I64(_) | Value::F64(_) | Value::Bytes(_) => None,
            Value::Array(Array(node)) | Value::Data(Variant(node)) | Value::Fn(Closure(node)) => Some(node),
        }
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

value_from!(Nat(Nat), Bool(bool), I64(i64), F64(f64), Bytes(Bytes), Array(Array), Data(Variant), Fn(Closure));
