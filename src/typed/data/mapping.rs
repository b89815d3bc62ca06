//! How a Rust struct or enum is a value type.

use std::fmt::{self, Debug};
use std::marker::PhantomData;

use frunk::coproduct::{CNil, Coproduct};

use super::group::{Declared, plain};
use super::{Group, Reader, Writer};
use crate::base::{Head, Lazy};
use crate::data::{Constructor, DataType, Declaration, TypeExpr};
use crate::typed::{Stack, ValueType, stack};
use crate::{Type, Value};

/// A struct or enum that the stack can hold. [`data!`](crate::data!) implements this, and so has the crate for `Option`,
/// `Result`, `Box` and tuples.
///
/// Its `PartialEq` should be the derived one, which is how the machine compares.
///
/// # Panics
///
/// The first use of the type panics if it has no finite value, like `struct Loop(Box<Loop>)`, or if two of its
/// constructors have one name.
#[diagnostic::on_unimplemented(
    message = "this needs a struct or an enum on the stack, and `{Self}` is not one",
    label = "`stackwright::data!` makes a struct or an enum a value type"
)]
pub trait Data: Clone + PartialEq + Debug + Send + Sync + 'static {
    /// The type's name on the machine. If a built-in type has it, `_` is added.
    const NAME: &'static str;

    /// A frunk `Coprod!` with a [`Case`] for each constructor. A struct has one.
    type Repr: Representation<Self>;

    /// The type of [`Data::LABELS`].
    type Labels;

    /// A [`FieldOf`](super::FieldOf) for each field of a struct, or a [`CaseOf`](super::CaseOf) for each variant of an
    /// enum, by name: `Point::LABELS.x`, `Option::LABELS.Some`, `<(i64, f64)>::LABELS.0`.
    const LABELS: Self::Labels;

    /// The value as a constructor and its fields.
    fn into_repr(self) -> Self::Repr;

    /// The reverse.
    fn from_repr(repr: Self::Repr) -> Self;
}

/// A type that stands for the name of a constructor.
pub trait CaseName: 'static {
    /// The name.
    const NAME: &'static str;
}

/// The constructor `L`, with an `HList!` of its fields.
pub struct Case<L, Fields>(pub Fields, PhantomData<fn() -> L>);

impl<L, Fields> Case<L, Fields> {
    /// The constructor with these fields.
    pub fn new(fields: Fields) -> Self {
        Case(fields, PhantomData)
    }
}

impl<L: CaseName, Fields: Debug> Debug for Case<L, Fields> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(L::NAME).field(&self.0).finish()
    }
}

/// What the [`Data::Repr`] of `D` can be: a `Coprod!` of one or more [`Case`]s, whose fields are value types.
#[diagnostic::on_unimplemented(
    message = "the stack cannot hold data that is represented as `{Self}`",
    label = "needs a `Coprod!` of one or more `Case`s, whose fields are value types"
)]
pub trait Representation<D>: sealed::Representation<D> {}

#[diagnostic::do_not_recommend]
impl<D: Data, L: CaseName, F: Stack, More: Cases> Representation<D> for Coproduct<Case<L, F>, More> {}

pub(super) mod sealed {
    use super::{Group, Reader, Type, TypeExpr, Value, Writer};

    pub trait Representation<D>: Sized {
        /// The machine's type, if this only wraps one.
        const ALIAS: Option<Type>;

        fn describe(group: &mut Group) -> TypeExpr;
        fn write<'v>(self, ty: Type, hole: &'v mut Value, writer: &mut Writer<'v>);
        fn read<'v>(value: &'v Value, reader: &mut Reader<'v>) -> Option<Self>;
    }
}

/// A list of constructors.
#[diagnostic::on_unimplemented(
    message = "this needs a struct or an enum on the stack",
    label = "if it is in a `Box`, use `unboxed` first"
)]
pub trait Cases: Sized {
    fn declare(declaration: Declaration, group: &mut Group) -> Declaration;
    /// The list starts at the constructor `index` of `ty`.
    fn write_case<'v>(self, ty: DataType, index: usize, hole: &'v mut Value, writer: &mut Writer<'v>);
    fn read_case<'v>(index: usize, fields: &'v [Value], reader: &mut Reader<'v>) -> Option<Self>;
}

#[diagnostic::do_not_recommend]
impl Cases for CNil {
    fn declare(declaration: Declaration, _: &mut Group) -> Declaration {
        declaration
    }

    fn write_case(self, _: DataType, _: usize, _: &mut Value, _: &mut Writer<'_>) {
        match self {}
    }

    fn read_case(_: usize, _: &[Value], _: &mut Reader<'_>) -> Option<CNil> {
        None
    }
}

impl<L: CaseName, F: Stack, More: Cases> Cases for Coproduct<Case<L, F>, More> {
    fn declare(declaration: Declaration, group: &mut Group) -> Declaration {
        More::declare(declaration.constructor(plain(L::NAME), F::describe_as_fields(group, Vec::new())), group)
    }

    fn write_case<'v>(self, ty: DataType, index: usize, hole: &'v mut Value, writer: &mut Writer<'v>) {
        match self {
            Coproduct::Inl(Case(fields, _)) => {
                let constructor = ty.nth(index).expect("the type was declared from this list");
                let types = constructor.fields();
                fields.write_to_holes(types, Writer::node(hole, Head::Data(constructor), types.len()), writer);
            }
            Coproduct::Inr(more) => more.write_case(ty, index + 1, hole, writer),
        }
    }

    fn read_case<'v>(index: usize, fields: &'v [Value], reader: &mut Reader<'v>) -> Option<Self> {
        match index.checked_sub(1) {
            None => F::read_from_fields(fields, reader).map(Case::new).map(Coproduct::Inl),
            Some(index) => More::read_case(index, fields, reader).map(Coproduct::Inr),
        }
    }
}

impl<D: Data, L: CaseName, F: Stack, More: Cases> sealed::Representation<D> for Coproduct<Case<L, F>, More> {
    const ALIAS: Option<Type> = None;

    fn describe(group: &mut Group) -> TypeExpr {
        group.member::<D>(Self::declare)
    }

    fn write<'v>(self, ty: Type, hole: &'v mut Value, writer: &mut Writer<'v>) {
        let Type::Data(ty) = ty else { unreachable!("constructors make a declared type") };
        self.write_case(ty, 0, hole, writer);
    }

    fn read<'v>(value: &'v Value, reader: &mut Reader<'v>) -> Option<Self> {
        let Value::Data(variant) = value else { return None };
        Self::read_case(variant.constructor().index(), variant.fields(), reader)
    }
}

/// The machine's type for `D`, whose representation must be a list of constructors.
pub(super) fn declared<D: Data>() -> DataType {
    Declared::<D>::resolve()
}

pub(super) fn constructor<D: Data>(index: usize) -> Constructor {
    declared::<D>().nth(index).expect("the index was counted in the representation")
}

#[diagnostic::do_not_recommend]
impl<D: Data> ValueType for D {
    const TYPE: Type = match <D::Repr as sealed::Representation<D>>::ALIAS {
        Some(ty) => ty,
        None => Type::Data(DataType::lazy::<Declared<D>>()),
    };
}

#[diagnostic::do_not_recommend]
impl<D: Data> stack::sealed::ValueType for D {
    fn from_value(value: Value) -> Option<D> {
        value.to()
    }

    fn describe_in_group(group: &mut Group) -> TypeExpr {
        <D::Repr as sealed::Representation<D>>::describe(group)
    }

    fn write_to_hole<'v>(self, ty: Type, hole: &'v mut Value, writer: &mut Writer<'v>) {
        writer.deeper(move |writer| sealed::Representation::<D>::write(self.into_repr(), ty, hole, writer));
    }

    fn read_from_value<'v>(value: &'v Value, reader: &mut Reader<'v>) -> Option<D> {
        reader.deeper(value, |reader| sealed::Representation::<D>::read(value, reader).map(D::from_repr))
    }
}

#[diagnostic::do_not_recommend]
impl<D: Data> From<D> for Value {
    fn from(data: D) -> Value {
        Writer::write(data)
    }
}
