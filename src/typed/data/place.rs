//! Parts of a variable, such as `a[i][j]` and `r.xs[i]`, which are changed where they are.
//!
//! The code is a [`DynPlace`]'s, whose checks rustc has already made.

use std::marker::PhantomData;

use frunk::{HCons, HList, HNil};

use super::{FieldOf, Record, Sequence};
use crate::code::Instr;
use crate::typed::code::Code;
use crate::typed::prog::{Exactly, Phantom};
use crate::typed::shape::{Slot, Top};
use crate::typed::{CanFail, DynExpr, DynPlace, Fragment, Local, Stack, TProg, TypeError, ValueType};

const CHECKED: &str = "rustc has checked the types";

/// A part of a local or global, of type `T`. [`Local::at`] and [`Local::field`] start one.
///
/// ```
/// use stackwright::prelude::*;
///
/// type Grid = Vec<Vec<i64>>;
///
/// let module = Module::build(|m| {
///     m.define(m.declare::<HList![i64, Grid], HList![Grid]>("mark"), |p, f| {
///         let (i, grid, checked) = (f.local::<i64>(), f.local::<Grid>(), f.can_fail());
///         // grid[i][0] = 7
///         p.set(i).set(grid).i64(7).assign(grid.at(checked, i).at(checked, 0)).get(grid)
///     });
/// })?;
/// let mark = module.link(&Host::new(), Engine::Auto, Limits::default())?.function::<HList![i64, Grid], HList![Grid]>("mark")?;
/// assert_eq!(mark.run(hlist![1, vec![vec![0], vec![0, 0]]])?.head, [vec![0], vec![7, 0]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Place<'s, T> {
    place: DynPlace<'s>,
    indexes: usize,
    types: Phantom<Exactly<T>>,
}

impl<'s, T: ValueType> Place<'s, T> {
    /// The item at `index`, which is a number, a variable or a fragment. Using it fails if that is out of range.
    pub fn at<A: Sequence>(self, can_fail: CanFail<'s>, index: impl Into<Index<'s>>) -> Place<'s, A::Item>
    where
        HList![T]: Top<A>,
    {
        let place = self.place.at(can_fail, index.into().forget()).expect(CHECKED);
        Place { place, indexes: self.indexes + 1, types: PhantomData }
    }

    /// One of its fields.
    pub fn field<N: Slot<T::Fields>>(self, _: FieldOf<T, N>) -> Place<'s, N::Item>
    where
        T: Record,
    {
        Place { place: self.place.field(N::INDEX).expect(CHECKED), indexes: self.indexes, types: PhantomData }
    }

    /// The operand of a change, which was on top of the stack until the indexes ran.
    fn operand<Operand: ValueType>(&self) -> DynExpr<'s> {
        let raise: Code = (self.indexes > 0).then_some(Instr::Dig(self.indexes)).into_iter().collect();
        Fragment::<HNil, HList![Operand]>::trusting(raise).forget()
    }
}

type Index<'s> = Fragment<'s, HNil, HList![i64]>;

impl From<i64> for Index<'_> {
    fn from(index: i64) -> Self {
        TProg::new().i64(index)
    }
}

impl<'s, T: ValueType> From<Local<'s, T>> for Fragment<'s, HNil, HList![T]> {
    fn from(variable: Local<'s, T>) -> Self {
        TProg::new().get(variable)
    }
}

impl<'s, T: ValueType> From<Local<'s, T>> for Place<'s, T> {
    fn from(variable: Local<'s, T>) -> Self {
        Place { place: variable.forget().place(), indexes: 0, types: PhantomData }
    }
}

impl<'s, T: ValueType> Local<'s, T> {
    /// [`Place::at`], of this variable.
    pub fn at<A: Sequence>(self, can_fail: CanFail<'s>, index: impl Into<Index<'s>>) -> Place<'s, A::Item>
    where
        HList![T]: Top<A>,
    {
        Place::from(self).at::<A>(can_fail, index)
    }

    /// [`Place::field`], of this variable.
    pub fn field<N: Slot<T::Fields>>(self, field: FieldOf<T, N>) -> Place<'s, N::Item>
    where
        T: Record,
    {
        Place::from(self).field(field)
    }
}

/// A change copies only a container that has another owner.
impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Appends the code of `expr`, which gives `Given`.
    fn splice<Given: Stack, New>(self, expr: Result<DynExpr<'s>, TypeError>) -> Fragment<'s, In, New> {
        TProg::trusting(self.code.then(expr.and_then(DynExpr::typed::<Given>).expect(CHECKED).code))
    }

    /// Pushes what `place` holds.
    pub fn fetch<T: ValueType>(self, place: Place<'s, T>) -> Fragment<'s, In, HCons<T, Out>> {
        self.splice::<HList![T], _>(Ok(place.place.get()))
    }

    /// Pops the top value into `place`.
    pub fn assign<T: ValueType, S: Stack>(self, place: Place<'s, T>) -> Fragment<'s, In, S>
    where
        Out: Top<T, Rest = S>,
    {
        let value = place.operand::<T>();
        self.splice::<HNil, _>(place.place.set(value))
    }

    /// Pops the top value onto the end of the array or bytes in `place`.
    pub fn append_to<A: Sequence, S: Stack>(self, place: impl Into<Place<'s, A>>) -> Fragment<'s, In, S>
    where
        Out: Top<A::Item, Rest = S>,
    {
        let place = place.into();
        let item = place.operand::<A::Item>();
        self.splice::<HNil, _>(place.place.append(item))
    }

    /// Takes the last item off the array or bytes in `place`, and pushes it. It fails if there is none.
    pub fn pop_from<A: Sequence>(
        self,
        can_fail: CanFail<'s>,
        place: impl Into<Place<'s, A>>,
    ) -> Fragment<'s, In, HCons<A::Item, Out>> {
        self.splice::<HList![A::Item], _>(place.into().place.pop(can_fail))
    }
}
