//! Value types and stack types.

use std::fmt::Debug;

use frunk::{HCons, HNil};

use super::data::{Group, Reader, Writer};
use crate::data::{Bytes, TypeExpr};
use crate::{Nat, Type, Value};

/// A type that the stack can hold: [`Nat`], `bool`, `i64`, `f64`, [`Bytes`], a `Vec` of any value type, a
/// [`FnValue`](super::FnValue), or a struct, enum or tuple that is [`Data`](super::Data).
#[diagnostic::on_unimplemented(
    message = "the stack cannot hold a `{Self}`",
    label = "the value types are `Nat`, `bool`, `i64`, `f64`, `Bytes`, and data that is made of them",
    note = "`stackwright::data!` makes a struct or an enum a value type"
)]
pub trait ValueType: sealed::ValueType + Into<Value> + Clone + PartialEq + Debug + Send + Sync + 'static {
    /// This type, as run-time data.
    const TYPE: Type;
}

/// A stack type: an `HList!` of [`ValueType`]s, top first. The same list holds the stack's values.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a stack type",
    label = "a stack type is an `HList!` of value types, such as `Nat`, `bool`, `i64` and `f64`"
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

impl Value {
    /// This value as a `T`, if that is its type.
    ///
    /// ```
    /// use stackwright::Value;
    ///
    /// assert_eq!(Value::from(vec![Some(1), None]).to::<Vec<Option<i64>>>(), Some(vec![Some(1), None]));
    /// assert_eq!(Value::from(1).to::<f64>(), None);
    /// ```
    pub fn to<T: ValueType>(&self) -> Option<T> {
        if self.ty() == T::TYPE { Reader::read(self) } else { None }
    }
}

/// No other crate can name these, so none can add a stack type, or a value type but through [`Data`](super::Data).
pub(super) mod sealed {
    use super::{Group, Reader, Type, TypeExpr, Value, Writer};

    pub trait ValueType: Sized {
        fn from_value(value: Value) -> Option<Self>;
        fn describe_in_group(group: &mut Group) -> TypeExpr;
        /// `ty` is this type, which is passed down so that no part has to look itself up.
        fn write_to_hole<'v>(self, ty: Type, hole: &'v mut Value, writer: &mut Writer<'v>);
        fn read_from_value<'v>(value: &'v Value, reader: &mut Reader<'v>) -> Option<Self>;
    }

    /// The engines hold a stack as a vector, top last. A constructor holds its fields top first.
    pub trait Stack: Sized {
        fn list_types(types: &mut Vec<Type>);
        fn push_onto(self, values: &mut Vec<Value>);
        fn pop_from(values: &mut Vec<Value>) -> Option<Self>;
        fn describe_as_fields(group: &mut Group, fields: Vec<TypeExpr>) -> Vec<TypeExpr>;
        fn write_to_holes<'v>(self, types: &[Type], holes: &'v mut [Value], writer: &mut Writer<'v>);
        fn read_from_fields<'v>(fields: &'v [Value], reader: &mut Reader<'v>) -> Option<Self>;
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

            fn describe_in_group(_: &mut Group) -> TypeExpr {
                Type::$variant.into()
            }

            #[inline]
            fn write_to_hole(self, _: Type, hole: &mut Value, _: &mut Writer<'_>) {
                *hole = Value::$variant(self);
            }

            #[inline]
            fn read_from_value(value: &Value, _: &mut Reader<'_>) -> Option<$type> {
                if let Value::$variant(value) = value { Some(Clone::clone(value)) } else { None }
            }
        }
    )*};
}

value_types!(Nat(Nat), Bool(bool), I64(i64), F64(f64), Bytes(Bytes));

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

    fn describe_as_fields(_: &mut Group, fields: Vec<TypeExpr>) -> Vec<TypeExpr> {
        fields
    }

    #[inline]
    fn write_to_holes(self, _: &[Type], _: &mut [Value], _: &mut Writer<'_>) {}

    #[inline]
    fn read_from_fields(_: &[Value], _: &mut Reader<'_>) -> Option<HNil> {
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

    fn describe_as_fields(group: &mut Group, mut fields: Vec<TypeExpr>) -> Vec<TypeExpr> {
        fields.push(T::describe_in_group(group));
        S::describe_as_fields(group, fields)
    }

    fn write_to_holes<'v>(self, types: &[Type], holes: &'v mut [Value], writer: &mut Writer<'v>) {
        let (hole, others) = holes.split_first_mut().expect("there is a hole for each field");
        self.head.write_to_hole(types[0], hole, writer);
        self.tail.write_to_holes(&types[1..], others, writer);
    }

    fn read_from_fields<'v>(fields: &'v [Value], reader: &mut Reader<'v>) -> Option<Self> {
        // The reader must meet every field, even after one that it has put off.
        let (head, tail) = (T::read_from_value(fields.first()?, reader), S::read_from_fields(&fields[1..], reader));
        Some(HCons { head: head?, tail: tail? })
    }
}
