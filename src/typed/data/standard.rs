//! The standard library's types as [`Data`]: `Option`, `Result`, tuples and `Box`.

use frunk::{Coprod, Coproduct, HCons, HList, hlist, hlist_pat};
use typenum::{U0, U1, U2, U3, U4, U5, U6, U7, U8, U9, U10, U11};

use super::mapping::sealed;
use super::{Case, CaseName, Data, FieldOf, Group, Reader, Representation, Writer};
use crate::data::TypeExpr;
use crate::typed::instr::sealed::Instruction;
use crate::typed::shape::Top;
use crate::typed::{Fragment, Stack, TInstr, TProg, ValueType};
use crate::{Type, Value};

crate::__data! { enum Option [T] Option<T>; None [] [] Some [T,] [(T,)] }
crate::__data! { enum Result [T E] Result<T, E>; Ok [T,] [(T,)] Err [E,] [(E,)] }

pub enum Tuple {}

impl CaseName for Tuple {
    const NAME: &'static str = "Tuple";
}

/// Implements [`Data`] for the tuple of the parts in brackets, and for each longer one.
macro_rules! tuples {
    ([$($T:ident $part:ident $N:ident)*] $($Next:ident $next:ident $M:ident $($more:ident)*)?) => {
        #[diagnostic::do_not_recommend]
        #[allow(clippy::unused_unit, reason = "the shortest tuple is `()`")]
        impl<$($T: ValueType),*> Data for ($($T,)*) {
            const NAME: &'static str = Tuple::NAME;
            type Repr = Coprod![Case<Tuple, HList![$($T),*]>];
            type Labels = ($(FieldOf<Self, $N>,)*);
            const LABELS: Self::Labels = ($(FieldOf::<Self, $N>::new(),)*);

            fn into_repr(self) -> Self::Repr {
                let ($($part,)*) = self;
                Coproduct::Inl(Case::new(hlist![$($part),*]))
            }

            fn from_repr(repr: Self::Repr) -> Self {
                let hlist_pat![$($part),*] = repr.extract().0;
                ($($part,)*)
            }
        }

        tuples!(after [$($T $part $N)*] $($Next $next $M $($more)*)?);
    };
    (after $all:tt) => {};
    (after [$($done:ident)*] $Next:ident $next:ident $M:ident $($more:ident)*) => {
        tuples!([$($done)* $Next $next $M] $($more)*);
    };
}

tuples!([] A a U0 B b U1 C c U2 D d U3 E e U4 F f U5 G g U6 H h U7 I i U8 J j U9 K k U10 L l U11);

/// The representation of a `Box<T>`, which on the machine is just a `T`.
pub struct Boxed<T>(T);

impl<T: ValueType> Data for Box<T> {
    const NAME: &'static str = "Box";
    type Repr = Boxed<T>;
    type Labels = ();
    const LABELS: () = ();

    fn into_repr(self) -> Boxed<T> {
        Boxed(*self)
    }

    fn from_repr(repr: Boxed<T>) -> Box<T> {
        Box::new(repr.0)
    }
}

#[diagnostic::do_not_recommend]
impl<T: ValueType> Representation<Box<T>> for Boxed<T> {}

impl<T: ValueType> sealed::Representation<Box<T>> for Boxed<T> {
    const ALIAS: Option<Type> = Some(T::TYPE);

    fn describe(group: &mut Group) -> TypeExpr {
        T::describe_in_group(group)
    }

    fn write<'v>(self, ty: Type, hole: &'v mut Value, writer: &mut Writer<'v>) {
        self.0.write_to_hole(ty, hole, writer);
    }

    fn read<'v>(value: &'v Value, reader: &mut Reader<'v>) -> Option<Self> {
        T::read_from_value(value, reader).map(Boxed)
    }
}

impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// `x, S` → `Some(x), S`
    pub fn some<T: ValueType, S: Stack>(self) -> Fragment<'s, In, HCons<Option<T>, S>>
    where
        Out: Top<T, Rest = S>,
    {
        self.push(TInstr::<HCons<T, S>, _>::make(Option::<T>::LABELS.Some).plain())
    }

    /// Pushes `None`.
    pub fn none<T: ValueType>(self) -> Fragment<'s, In, HCons<Option<T>, Out>> {
        self.make(Option::<T>::LABELS.None)
    }

    /// `T, S` → `Box<T>, S`. It adds no code: the machine has no boxes, and a `Box<T>` is a `T` there.
    pub fn boxed<T: ValueType, S: Stack>(self) -> Fragment<'s, In, HCons<Box<T>, S>>
    where
        Out: Top<T, Rest = S>,
    {
        TProg::trusting(self.code)
    }

    /// `Box<T>, S` → `T, S`, likewise.
    pub fn unboxed<T: ValueType, S: Stack>(self) -> Fragment<'s, In, HCons<T, S>>
    where
        Out: Top<Box<T>, Rest = S>,
    {
        TProg::trusting(self.code)
    }
}
