//! Records: structs and tuples.

use std::fmt;
use std::marker::PhantomData;

use frunk::coproduct::{CNil, Coproduct};
use frunk::{HCons, HList, hlist, hlist_pat};

use super::mapping::{constructor, declared};
use super::{Case, CaseName, Data};
use crate::Value;
use crate::code::Instr;
use crate::data::Field;
use crate::typed::instr::sealed::Instruction;
use crate::typed::prog::Phantom;
use crate::typed::shape::{OnTop, Slot, Top, Top2};
use crate::typed::{Fragment, Stack, TInstr, ValueType, stack};

/// [`Data`] with just one constructor.
#[diagnostic::on_unimplemented(
    message = "this needs a struct or a tuple on the stack, and `{Self}` is neither",
    label = "use `matching` on an enum, and `unboxed` on a `Box`"
)]
pub trait Record: Data + sealed::Record<<Self as Record>::Fields> {
    /// Its fields, the first on top.
    type Fields: Stack;
}

#[diagnostic::do_not_recommend]
impl<L: CaseName, F: Stack, R: Data<Repr = Coproduct<Case<L, F>, CNil>>> Record for R {
    type Fields = F;
}

mod sealed {
    use super::{CNil, Case, Coproduct, Data};

    pub trait Record<Fields> {
        fn into_field_list(self) -> Fields;
        fn from_field_list(fields: Fields) -> Self;
    }

    impl<L, F, R: Data<Repr = Coproduct<Case<L, F>, CNil>>> Record<F> for R {
        fn into_field_list(self) -> F {
            self.into_repr().extract().0
        }

        fn from_field_list(fields: F) -> R {
            R::from_repr(Coproduct::Inl(Case::new(fields)))
        }
    }
}

/// The field of the record `R` whose place is the typenum `N`. [`Data::LABELS`] has one for each.
pub struct FieldOf<R, N>(Phantom<(R, N)>);

impl<R, N> FieldOf<R, N> {
    /// The field. Whether `R` has it is checked where it is used.
    #[expect(clippy::new_without_default, reason = "it is for constants")]
    pub const fn new() -> Self {
        FieldOf(PhantomData)
    }
}

impl<R: Record, N: Slot<R::Fields>> FieldOf<R, N> {
    pub(super) fn plain(self) -> Field {
        declared::<R>().field(N::INDEX).expect("the slot was counted in the representation")
    }
}

impl<R, N> Clone for FieldOf<R, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R, N> Copy for FieldOf<R, N> {}

impl<R: Record, N: Slot<R::Fields>> fmt::Debug for FieldOf<R, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", R::NAME, N::INDEX)
    }
}

/// The stack `S` without the values `Taken` on top of it, and those values.
pub(super) fn split<Taken: OnTop<S>, S: Stack>(stack: S) -> (Taken, Taken::Rest) {
    let mut values = Vec::new();
    stack.push_onto(&mut values);
    let parts = Taken::pop_from(&mut values).zip(stack::sealed::Stack::pop_from(&mut values));
    parts.expect("`OnTop` divides the stack")
}

impl<T: ValueType, S: Stack> TInstr<S, HList![T, ...S]> {
    /// Pushes what a local of this type starts as.
    pub fn zero() -> Self {
        TInstr::new(
            Instr::Push(Value::zero(T::TYPE)),
            |stack| hlist![T::from_value(Value::zero(T::TYPE)).expect("a zero has its type"), ...stack],
        )
    }
}

impl<R: Record, S: Stack> TInstr<HList![R, ...S], S> {
    /// Replaces a record with one of its fields.
    pub fn field<N: Slot<R::Fields>>(field: FieldOf<R, N>) -> TInstr<HList![R, ...S], HList![N::Item, ...S]> {
        TInstr::new(
            Instr::Field(field.plain()),
            |hlist_pat![record, ...rest]| hlist![N::remove(R::into_field_list(record)).0, ...rest],
        )
    }

    /// Pops a value into a field of the record under it.
    #[expect(clippy::type_complexity, reason = "it is the stack effect")]
    pub fn with<N: Slot<R::Fields>>(field: FieldOf<R, N>) -> TInstr<HList![N::Item, R, ...S], HList![R, ...S]> {
        TInstr::new(Instr::With(field.plain()), |hlist_pat![value, record, ...rest]| {
            let mut fields = R::into_field_list(record);
            *N::of(&mut fields) = value;
            hlist![R::from_field_list(fields), ...rest]
        })
    }
}

impl<S: Stack> TInstr<S, S> {
    /// Replaces a record's fields, the first on top, with the record.
    pub fn pack<R: Record<Fields: OnTop<S>>>() -> TInstr<S, HCons<R, <R::Fields as OnTop<S>>::Rest>> {
        TInstr::new(Instr::Make(constructor::<R>(0)), |stack| {
            let (fields, rest) = split(stack);
            hlist![R::from_field_list(fields), ...rest]
        })
    }
}

impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Pushes what a local of type `T` starts as: 0, `false`, an empty sequence, or the first constructor with each
    /// field at its zero.
    pub fn zero<T: ValueType>(self) -> Fragment<'s, In, HCons<T, Out>> {
        self.instr(TInstr::<Out, HCons<T, Out>>::zero())
    }

    /// Replaces a record's fields, the first on top, with the record: `pack::<Point>()`.
    pub fn pack<R: Record<Fields: OnTop<Out>>>(self) -> Fragment<'s, In, HCons<R, <R::Fields as OnTop<Out>>::Rest>> {
        self.instr(TInstr::<Out, Out>::pack::<R>())
    }

    /// Replaces a record with its fields, the first on top.
    pub fn unpack<R: Record, S: Stack>(self) -> Fragment<'s, In, <R::Fields as Stack>::Above<S>>
    where
        Out: Top<R, Rest = S>,
    {
        self.push::<S>(Instr::Match(declared::<R>())).push::<S>(Instr::Arm(constructor::<R>(0))).push(Instr::End)
    }

    /// `r, S` → `r.field, S`
    pub fn field<R: Record, N: Slot<R::Fields>, S: Stack>(
        self,
        field: FieldOf<R, N>,
    ) -> Fragment<'s, In, HCons<N::Item, S>>
    where
        Out: Top<R, Rest = S>,
    {
        self.push(TInstr::<HCons<R, S>, S>::field(field).plain())
    }

    /// `x, r, S` → `r, S`, with `x` in its `field`.
    pub fn with<R: Record, N: Slot<R::Fields>, S: Stack>(self, field: FieldOf<R, N>) -> Fragment<'s, In, HCons<R, S>>
    where
        Out: Top2<N::Item, R, Rest = S>,
    {
        self.push(TInstr::<HCons<R, S>, S>::with(field).plain())
    }
}
