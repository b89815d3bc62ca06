//! Slices that pass between the host and a run without being copied.

use super::{FailError, RunError};
use crate::data::{Array, ArrayType, Bytes};
use crate::{Type, Value};

/// An argument of a host function, borrowed if it is bytes or an array of `i64` or `f64`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum View<'a> {
    /// A value of any other type.
    Value(Value),
    /// `bytes`
    Bytes(&'a [u8]),
    /// `array(i64)`
    I64s(&'a [i64]),
    /// `array(f64)`
    F64s(&'a [f64]),
}

impl View<'_> {
    /// A copy that owns its contents.
    pub fn to_value(&self) -> Value {
        let array = |element, items| Array::trusting(ArrayType::new(element), items).into();
        match *self {
            View::Value(ref value) => value.clone(),
            View::Bytes(bytes) => Bytes::from(bytes).into(),
            View::I64s(items) => array(Type::I64, items.iter().copied().map(Value::I64).collect()),
            View::F64s(items) => array(Type::F64, items.iter().copied().map(Value::F64).collect()),
        }
    }
}

/// A slice that a run may change.
pub enum Changeable<'a> {
    Bytes(&'a mut [u8]),
    I64s(&'a mut [i64]),
    F64s(&'a mut [f64]),
}

impl Changeable<'_> {
    pub(super) fn view(&self) -> View<'_> {
        match self {
            Changeable::Bytes(bytes) => View::Bytes(bytes),
            Changeable::I64s(items) => View::I64s(items),
            Changeable::F64s(items) => View::F64s(items),
        }
    }

    pub(super) fn check_length(&self, returned: usize) -> Result<(), RunError> {
        let lent = match self {
            Changeable::Bytes(bytes) => bytes.len(),
            Changeable::I64s(items) => items.len(),
            Changeable::F64s(items) => items.len(),
        };
        let wrong = || format!("a slice of length {lent} was lent, and one of length {returned} came back");
        if lent == returned { Ok(()) } else { Err(RunError::Failed(FailError::new(wrong(), None))) }
    }

    /// Takes the contents of a view of its own type.
    pub(super) fn assign(&mut self, view: &View<'_>) -> Result<(), RunError> {
        self.check_length(match view {
            View::Bytes(bytes) => bytes.len(),
            View::I64s(items) => items.len(),
            View::F64s(items) => items.len(),
            View::Value(_) => 0,
        })?;
        match (self, view) {
            (Changeable::Bytes(to), View::Bytes(from)) => to.copy_from_slice(from),
            (Changeable::I64s(to), View::I64s(from)) => to.copy_from_slice(from),
            (Changeable::F64s(to), View::F64s(from)) => to.copy_from_slice(from),
            _ => unreachable!("a loan comes back at its own type"),
        }
        Ok(())
    }
}

/// What the host can lend a slice of: `u8`, as `bytes`, and `i64` or `f64`, as an array.
pub trait Lendable: sealed::Lendable {}

pub(super) mod sealed {
    use super::{Changeable, Type, View};

    pub trait Lendable: Sized {
        fn ty() -> Type;
        fn view(slice: &[Self]) -> View<'_>;
        fn changeable(slice: &mut [Self]) -> Changeable<'_>;
    }
}

macro_rules! lendable {
    ($($element:ty: $variant:ident, $ty:expr;)*) => {$(
        impl Lendable for $element {}

        impl sealed::Lendable for $element {
            fn ty() -> Type {
                $ty
            }

            fn view(slice: &[Self]) -> View<'_> {
                View::$variant(slice)
            }

            fn changeable(slice: &mut [Self]) -> Changeable<'_> {
                Changeable::$variant(slice)
            }
        }
    )*};
}

lendable! {
    u8: Bytes, Type::Bytes;
    i64: I64s, Type::array(Type::I64);
    f64: F64s, Type::array(Type::F64);
}

/// A slice that stands in for one of a run's inputs, counted from the top.
pub(super) enum Loan<'a> {
    Shared {
        input: usize,
        view: View<'a>,
    },
    /// It ends up holding that output, which the caller is not given.
    Changeable {
        input: usize,
        output: usize,
        slice: Changeable<'a>,
    },
}

/// A value's contents as a slice, for the reference interpreter, which holds none.
pub(super) enum Unpacked<'a> {
    Itself(View<'a>),
    I64s(Vec<i64>),
    F64s(Vec<f64>),
}

impl<'a> Unpacked<'a> {
    pub fn new(value: &'a Value) -> Unpacked<'a> {
        let words = |array: &'a Array| array.items().iter().filter_map(Value::to_word);
        match (value, value.ty().element()) {
            (Value::Bytes(bytes), _) => Unpacked::Itself(View::Bytes(bytes)),
            (Value::Array(array), Some(Type::I64)) => Unpacked::I64s(words(array).map(u64::cast_signed).collect()),
            (Value::Array(array), Some(Type::F64)) => Unpacked::F64s(words(array).map(f64::from_bits).collect()),
            _ => Unpacked::Itself(View::Value(value.clone())),
        }
    }

    pub fn view(&self) -> View<'_> {
        match self {
            Unpacked::Itself(view) => view.clone(),
            Unpacked::I64s(items) => View::I64s(items),
            Unpacked::F64s(items) => View::F64s(items),
        }
    }
}
