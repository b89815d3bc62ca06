//! Value types and stack types.

use std::fmt::Debug;

use frunk::{HCons, HNil};

use crate::{Nat, Type, Value};

/// A type that the stack can hold: [`Nat`], `bool`, `i64` or `f64`.
#[diagnostic::on_unimplemented(
    message = "the stack cannot hold a `{Self}`",
    label = "the value types are `Nat`, `bool`, `i64` and `f64`"
)]
pub trait ValueType: sealed::ValueType + Into<Value> + Clone + PartialEq + Debug + Send + Sync + 'static {
    /// This type, as run-time data.
    const TYPE: Type;
}

/// A stack type: an `HList!` of [`ValueType`]s, top first. The same list holds the stack's values.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a stack type",
    label = "a stack type is an `HList!` of `Nat`, `bool`, `i64` and `f64`"
)]
pub trait Stack: sealed::Stack + Clone + Send + Sync + 'static {
    /// This stack on top of `Below`.
    type Above<Below: Stack>: Stack;

    /// The types, top first.
    fn types() -> Vec<Type> {
        let mut types = Vec::new();
        Self::list_types(&mut types);
        types
    }
}

/// No other crate can name these, so none can add a value type or a stack type.
pub(super) mod sealed {
    use crate::{Type, Value};

    pub trait ValueType: Sized {
        fn from_value(value: Value) -> Option<Self>;
    }

    /// The engines hold a stack as a vector, top last.
    pub trait Stack: Sized {
        fn list_types(types: &mut Vec<Type>);
        fn push_onto(self, values: &mut Vec<Value>);
        fn pop_from(values: &mut Vec<Value>) -> Option<Self>;
    }
}

macro_rules! value_types {
    ($($variant:ident($type:ty)),*) => {$(
        impl ValueType for $type {
            const TYPE: Type = Type::$variant;
        }

        impl sealed::ValueType for $type {
            #[inline]
            fn from_value(value: Value) -> Option<$type> {
                if let Value::$variant(value) = value { Some(value) } else { None }
            }
        }
    )*};
}

value_types!(Nat(Nat), Bool(bool), I64(i64), F64(f64));

impl Stack for HNil {
    type Above<Below: Stack> = Below;
}

impl<T: ValueType, S: Stack> Stack for HCons<T, S> {
    type Above<Below: Stack> = HCons<T, S::Above<Below>>;
}

impl sealed::Stack for HNil {
    fn list_types(_: &mut Vec<Type>) {}

    #[inline]
    fn push_onto(self, _: &mut Vec<Value>) {}

    #[inline]
    fn pop_from(_: &mut Vec<Value>) -> Option<HNil> {
        Some(HNil)
    }
}

impl<T: ValueType, S: Stack> sealed::Stack for HCons<T, S> {
    fn list_types(types: &mut Vec<Type>) {
        types.push(T::TYPE);
        S::list_types(types);
    }

    #[inline]
    fn push_onto(self, values: &mut Vec<Value>) {
        self.tail.push_onto(values);
        values.push(self.head.into());
    }

    #[inline]
    fn pop_from(values: &mut Vec<Value>) -> Option<Self> {
        Some(HCons { head: T::from_value(values.pop()?)?, tail: S::pop_from(values)? })
    }
}
