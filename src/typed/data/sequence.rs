//! Arrays and bytes as value types.

use super::{Group, Reader, Writer};
use crate::base::{Head, Lazy};
use crate::code::Format;
use crate::data::{ArrayType, Bytes, TypeExpr};
use crate::typed::{ValueType, stack};
use crate::{Type, Value};

impl<T: ValueType> ValueType for Vec<T> {
    const TYPE: Type = Type::Array(ArrayType::lazy::<Vec<T>>());
}

impl<T: ValueType> Lazy<ArrayType> for Vec<T> {
    fn resolve() -> ArrayType {
        ArrayType::new(T::TYPE)
    }
}

impl<T: ValueType> stack::sealed::ValueType for Vec<T> {
    fn from_value(value: Value) -> Option<Vec<T>> {
        value.to()
    }

    fn describe_in_group(group: &mut Group) -> TypeExpr {
        T::describe_in_group(group).array()
    }

    fn write_to_hole<'v>(self, ty: Type, hole: &'v mut Value, writer: &mut Writer<'v>) {
        let Type::Array(ty) = ty else { unreachable!("a `Vec` is an array") };
        let holes = Writer::node(hole, Head::Array(ty), self.len());
        self.into_iter().zip(holes).for_each(|(item, hole)| item.write_to_hole(ty.element(), hole, writer));
    }

    fn read_from_value<'v>(value: &'v Value, reader: &mut Reader<'v>) -> Option<Vec<T>> {
        let Value::Array(array) = value else { return None };
        // The reader must meet every item, even after one that it has put off.
        let mut items = Vec::with_capacity(array.items().len());
        items.extend(array.items().iter().filter_map(|item| T::read_from_value(item, reader)));
        (items.len() == array.items().len()).then_some(items)
    }
}

impl<T: ValueType> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Value {
        Writer::write(items)
    }
}

/// A `Vec`, or [`Bytes`], whose items are `i64`s of which the low 8 bits are kept.
#[diagnostic::on_unimplemented(
    message = "this needs an array or bytes on the stack, and `{Self}` is neither",
    label = "needs a `Vec` or `Bytes`"
)]
pub trait Sequence: ValueType + sealed::Sequence<<Self as Sequence>::Item> {
    /// What `at` gives.
    type Item: ValueType;
}

#[diagnostic::do_not_recommend]
impl<T: ValueType> Sequence for Vec<T> {
    type Item = T;
}

#[diagnostic::do_not_recommend]
impl Sequence for Bytes {
    type Item = i64;
}

/// How `read` and `write` lay a number out in [`Bytes`]: little-endian, as this Rust type.
#[diagnostic::on_unimplemented(
    message = "the stack machine cannot read or write a `{Self}` in bytes",
    label = "needs `u8`, `i8`, `u16`, `i16`, `u32`, `i32`, `i64`, `f32` or `f64`"
)]
pub trait Encoding: sealed::Encoding {
    /// The number on the stack: `i64` or `f64`.
    type Number: ValueType;
}

mod sealed {
    use super::{Bytes, Format};

    pub trait Sequence<Item> {
        fn count_items(&self) -> usize;
        fn with_item(self, item: Item) -> Self;
        fn with_items(self, more: Self) -> Self;
    }

    impl<T> Sequence<T> for Vec<T> {
        fn count_items(&self) -> usize {
            self.len()
        }

        fn with_item(mut self, item: T) -> Vec<T> {
            self.push(item);
            self
        }

        fn with_items(mut self, more: Vec<T>) -> Vec<T> {
            self.extend(more);
            self
        }
    }

    impl Sequence<i64> for Bytes {
        fn count_items(&self) -> usize {
            self.len()
        }

        fn with_item(self, item: i64) -> Bytes {
            [&self[..], &[item as u8]].concat().into()
        }

        fn with_items(self, more: Bytes) -> Bytes {
            [&self[..], &more[..]].concat().into()
        }
    }

    pub trait Encoding {
        const FORMAT: Format;
    }
}

macro_rules! encodings {
    ($($stored:ty: $Format:ident as $number:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Encoding for $stored {
            type Number = $number;
        }

        impl sealed::Encoding for $stored {
            const FORMAT: Format = Format::$Format;
        }
    )*};
}

encodings!(u8: U8 as i64, i8: I8 as i64, u16: U16 as i64, i16: I16 as i64, u32: U32 as i64, i32: I32 as i64);
encodings!(i64: I64 as i64, f32: F32 as f64, f64: F64 as f64);
