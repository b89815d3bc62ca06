//! Types, as run-time data.
//!
//! A compound type is a pointer to a definition that is interned: making the same type again costs nothing, and
//! distinct ones are never freed. That is what keeps [`Type`] `Copy`.

mod data;
mod declare;
mod graph;
mod handle;
mod structural;

use std::fmt;

pub use data::{Constructor, DataType, Field};
pub use declare::{Declaration, DeclareError, TypeExpr};
pub(crate) use handle::Lazy;
pub use structural::{ArrayType, FnType};

use super::grow;

/// The type of one value on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// [`Nat`](crate::Nat).
    Nat,
    /// `bool`.
    Bool,
    /// `i64`, whose arithmetic wraps.
    I64,
    /// `f64`.
    F64,
    /// A sequence of bytes.
    Bytes,
    /// `array(T)`.
    Array(ArrayType),
    /// A declared record or sum.
    Data(DataType),
    /// `fn(In -> Out)`.
    Fn(FnType),
}

impl Type {
    /// The types that one word spells.
    pub(crate) const SIMPLE: [Type; 5] = [Type::Nat, Type::Bool, Type::I64, Type::F64, Type::Bytes];

    /// `array(element)`
    pub fn array(element: Type) -> Type {
        Type::Array(ArrayType::new(element))
    }

    /// `fn(inputs -> outputs)`, with both top first.
    pub fn function(inputs: &[Type], outputs: &[Type]) -> Type {
        Type::Fn(FnType::new(inputs, outputs))
    }

    /// What `at` gives, if this is an array or `bytes`.
    pub fn element(self) -> Option<Type> {
        match self {
            Type::Array(array) => Some(array.element()),
            Type::Bytes => Some(Type::I64),
            Type::Nat | Type::Bool | Type::I64 | Type::F64 | Type::Data(_) | Type::Fn(_) => None,
        }
    }

    /// Whether `word`, in any letter case, starts a built-in type, and so cannot name a declared one.
    pub(crate) fn is_built_in(word: &str) -> bool {
        ["nat", "bool", "i64", "f64", "bytes", "array", "fn"].iter().any(|name| name.eq_ignore_ascii_case(word))
    }

    /// The same type, with nothing left to look up when it is compared or hashed.
    pub(crate) fn interned(self) -> Type {
        match self {
            Type::Nat | Type::Bool | Type::I64 | Type::F64 | Type::Bytes => self,
            Type::Array(array) => Type::Array(array.interned()),
            Type::Data(data) => Type::Data(data.interned()),
            Type::Fn(function) => Type::Fn(function.interned()),
        }
    }

    /// The types that this one is made of.
    pub(crate) fn parts(self) -> Vec<Type> {
        match self {
            Type::Nat | Type::Bool | Type::I64 | Type::F64 | Type::Bytes => Vec::new(),
            Type::Array(array) => vec![array.element()],
            Type::Data(data) => data.constructors().flat_map(Constructor::fields).copied().collect(),
            Type::Fn(function) => [function.inputs(), function.outputs()].concat(),
        }
    }

    /// Prints the type, with each declared one as `name` does.
    pub(crate) fn print(self, f: &mut fmt::Formatter<'_>, name: &Namer<'_>) -> fmt::Result {
        match self {
            Type::Nat => f.pad("nat"),
            Type::Bool => f.pad("bool"),
            Type::I64 => f.pad("i64"),
            Type::F64 => f.pad("f64"),
            Type::Bytes => f.pad("bytes"),
            Type::Data(data) => name(data, f),
            Type::Array(array) => grow(|| write!(f, "array({})", fmt::from_fn(|f| array.element().print(f, name)))),
            Type::Fn(function) => grow(|| {
                f.write_str("fn(")?;
                Type::print_all(function.inputs(), f, name)?;
                f.write_str(" -> ")?;
                Type::print_all(function.outputs(), f, name)?;
                f.write_str(")")
            }),
        }
    }

    /// Prints a stack type, as `[nat, bool]`.
    pub(crate) fn print_all(types: &[Type], f: &mut fmt::Formatter<'_>, name: &Namer<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (index, ty) in types.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { ", " })?;
            ty.print(f, name)?;
        }
        f.write_str("]")
    }
}

/// Prints the name of a declared type.
pub(crate) type Namer<'a> = dyn Fn(DataType, &mut fmt::Formatter<'_>) -> fmt::Result + 'a;

/// The [`Namer`] that gives each type its own name.
pub(crate) fn own_name(data: DataType, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, "{}", data.name())
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(f, &own_name)
    }
}
