//! The instructions on arrays and bytes.

use frunk::{HCons, HList, hlist, hlist_pat};

use super::{Encoding, Sequence};
use crate::code::{ArrayOp, Instr};
use crate::data::Bytes;
use crate::typed::instr::sealed::Instruction;
use crate::typed::shape::{Top, Top2};
use crate::typed::{CanFail, Fragment, Stack, TInstr, ValueType};

/// The stack has an `A` on top of a `B` on top of a `C`. No other crate can name this.
#[diagnostic::on_unimplemented(
    message = "the stack does not have this instruction's three operands on top",
    label = "the stack here is `{Self}`"
)]
pub trait Top3<A, B, C>: Stack {
    type Rest: Stack;
}

impl<A: ValueType, B: ValueType, C: ValueType, S: Stack> Top3<A, B, C> for HList![A, B, C, ...S] {
    type Rest = S;
}

impl<A: Sequence, S: Stack> TInstr<HList![A, ...S], HList![i64, ...S]> {
    /// Replaces an array or bytes with its length.
    pub fn length() -> Self {
        TInstr::new(
            Instr::Array(ArrayOp::Length),
            |stack: HList![A, ...S]| hlist![stack.head.count_items() as i64, ...stack.tail],
        )
    }
}

impl<T: ValueType, A: Sequence<Item = T>, S: Stack> TInstr<HList![T, A, ...S], HList![A, ...S]> {
    /// Adds the top value to the end of the array or bytes under it.
    pub fn append() -> Self {
        TInstr::new(Instr::Array(ArrayOp::Append), |hlist_pat![x, a, ...rest]| hlist![A::with_item(a, x), ...rest])
    }
}

impl<A: Sequence, S: Stack> TInstr<HList![A, A, ...S], HList![A, ...S]> {
    /// Joins two arrays or bytes, the top one first.
    pub fn concat() -> Self {
        TInstr::new(Instr::Array(ArrayOp::Concat), |hlist_pat![a, b, ...rest]| hlist![A::with_items(a, b), ...rest])
    }
}

/// Each instruction that takes an index fails if that is out of range.
impl<'s, In: Stack, Out: Stack> Fragment<'s, In, Out> {
    /// Pushes bytes.
    pub fn bytes(self, bytes: impl Into<Bytes>) -> Fragment<'s, In, HCons<Bytes, Out>> {
        self.constant(bytes.into())
    }

    /// `n, x, S` → `[x; n], S`. It fails if `n` is negative.
    pub fn fill<T: ValueType, S: Stack>(self, can_fail: CanFail<'s>) -> Fragment<'s, In, HCons<Vec<T>, S>>
    where
        Out: Top2<i64, T, Rest = S>,
    {
        self.push_failing(can_fail, Instr::Array(ArrayOp::Fill))
    }

    /// [`fill`](Self::fill), for bytes.
    pub fn fill_bytes<S: Stack>(self, can_fail: CanFail<'s>) -> Fragment<'s, In, HCons<Bytes, S>>
    where
        Out: Top2<i64, i64, Rest = S>,
    {
        self.push_failing(can_fail, Instr::Array(ArrayOp::FillBytes))
    }

    /// `a, S` → `a.len(), S`
    pub fn length<A: Sequence, S: Stack>(self) -> Fragment<'s, In, HCons<i64, S>>
    where
        Out: Top<A, Rest = S>,
    {
        self.push(TInstr::<HCons<A, S>, _>::length().plain())
    }

    /// `i, a, S` → `a[i], S`
    pub fn at<A: Sequence, S: Stack>(self, can_fail: CanFail<'s>) -> Fragment<'s, In, HCons<A::Item, S>>
    where
        Out: Top2<i64, A, Rest = S>,
    {
        self.push_failing(can_fail, Instr::Array(ArrayOp::At))
    }

    /// `i, x, a, S` → `a, S`, with `x` at `i`.
    pub fn replace<A: Sequence, S: Stack>(self, can_fail: CanFail<'s>) -> Fragment<'s, In, HCons<A, S>>
    where
        Out: Top3<i64, A::Item, A, Rest = S>,
    {
        self.push_failing(can_fail, Instr::Array(ArrayOp::Replace))
    }

    /// `i, x, a, S` → `a[i], a, S`: [`replace`](Self::replace), which also gives the old item.
    pub fn exchange<A: Sequence, S: Stack>(self, can_fail: CanFail<'s>) -> Fragment<'s, In, HList![A::Item, A, ...S]>
    where
        Out: Top3<i64, A::Item, A, Rest = S>,
    {
        self.push_failing(can_fail, Instr::Array(ArrayOp::Exchange))
    }

    /// `x, a, S` → `a, S`, with `x` at its end.
    pub fn append<A: Sequence, S: Stack>(self) -> Fragment<'s, In, HCons<A, S>>
    where
        Out: Top2<A::Item, A, Rest = S>,
    {
        self.push(TInstr::<HList![A::Item, A, ...S], _>::append().plain())
    }

    /// `a, S` → `x, a, S`, where `x` is taken from its end. It fails if there is none.
    pub fn pop<A: Sequence, S: Stack>(self, can_fail: CanFail<'s>) -> Fragment<'s, In, HList![A::Item, A, ...S]>
    where
        Out: Top<A, Rest = S>,
    {
        self.push_failing(can_fail, Instr::Array(ArrayOp::Pop))
    }

    /// `a, b, S` → `a` and then `b`, `S`
    pub fn concat<A: Sequence, S: Stack>(self) -> Fragment<'s, In, HCons<A, S>>
    where
        Out: Top2<A, A, Rest = S>,
    {
        self.push(TInstr::<HList![A, A, ...S], _>::concat().plain())
    }

    /// `from, to, a, S` → `a[from..to], S`
    pub fn slice<A: Sequence, S: Stack>(self, can_fail: CanFail<'s>) -> Fragment<'s, In, HCons<A, S>>
    where
        Out: Top3<i64, i64, A, Rest = S>,
    {
        self.push_failing(can_fail, Instr::Array(ArrayOp::Slice))
    }

    /// `i, bytes, S` → `n, S`, where `n` is the `K` at the offset `i`: `read::<u16, _>(can_fail)`.
    pub fn read<K: Encoding, S: Stack>(self, can_fail: CanFail<'s>) -> Fragment<'s, In, HCons<K::Number, S>>
    where
        Out: Top2<i64, Bytes, Rest = S>,
    {
        self.push_failing(can_fail, Instr::Array(ArrayOp::Read(K::FORMAT)))
    }

    /// `i, n, bytes, S` → `bytes, S`, with `n` as a `K` at the offset `i`. It keeps the low bits, or rounds.
    pub fn write<K: Encoding, S: Stack>(self, can_fail: CanFail<'s>) -> Fragment<'s, In, HCons<Bytes, S>>
    where
        Out: Top3<i64, K::Number, Bytes, Rest = S>,
    {
        self.push_failing(can_fail, Instr::Array(ArrayOp::Write(K::FORMAT)))
    }
}
