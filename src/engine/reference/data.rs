//! The meaning of the instructions on arrays and bytes.

use std::collections::TryReserveError;
use std::sync::Arc;

use super::{Failed, Problem, VERIFIED, integer, pop};
use crate::base::Meter;
use crate::code::ArrayOp;
use crate::data::{Array, ArrayType, Bytes, Variant};
use crate::{Type, Value};

pub(super) fn items(value: &Value) -> &[Value] {
    &value.compound().expect(VERIFIED).items
}

/// The items, copied first if another value shares them.
pub(super) fn items_mut(value: &mut Value) -> &mut Vec<Value> {
    let (Value::Array(Array(node)) | Value::Data(Variant(node))) = value else { unreachable!("{VERIFIED}") };
    &mut Arc::make_mut(node).items
}

/// The length of a sequence, the bytes in each item, and whether it is shared.
fn measure(sequence: &Value) -> (i64, u64, bool) {
    match sequence {
        Value::Bytes(bytes) => (bytes.len() as i64, 1, Arc::strong_count(&bytes.0) > 1),
        _ => {
            let node = sequence.compound().expect(VERIFIED);
            (node.items.len() as i64, size_of::<Value>() as u64, Arc::strong_count(node) > 1)
        }
    }
}

/// Fails if `op` does on this stack, and otherwise says how many bytes it may allocate.
pub(super) fn admit(op: ArrayOp, stack: &[Value]) -> Result<u64, Failed> {
    let slot = |slot: usize| &stack[stack.len() - 1 - slot];
    let check = |problem: Problem, a, b| if problem.allows(a, b) { Ok(()) } else { Err((problem, a, b)) };
    let (length, width, shared) = match op {
        ArrayOp::Fill => (0, size_of::<Value>() as u64, false),
        ArrayOp::FillBytes => (0, 1, false),
        _ => measure(slot(op.effect().0.len() - 1)),
    };
    let copy = if shared { length } else { 0 };
    let items = match op {
        ArrayOp::Length => 0,
        ArrayOp::Fill | ArrayOp::FillBytes => {
            check(Problem::Count, integer(slot(0)), i64::MAX).map(|()| integer(slot(0)))?
        }
        ArrayOp::At => check(Problem::Index, integer(slot(0)), length).map(|()| 0)?,
        ArrayOp::Replace | ArrayOp::Exchange => check(Problem::Index, integer(slot(0)), length).map(|()| copy)?,
        ArrayOp::Read(format) => check(Problem::Access(format), integer(slot(0)), length).map(|()| 0)?,
        ArrayOp::Write(format) => check(Problem::Access(format), integer(slot(0)), length).map(|()| copy)?,
        ArrayOp::Append => copy + 1,
        ArrayOp::Pop => check(Problem::Empty, 0, length).map(|()| copy)?,
        ArrayOp::Concat => length + if measure(slot(0)).2 { measure(slot(0)).0 } else { 0 },
        ArrayOp::Slice => {
            let (from, to) = (integer(slot(0)), integer(slot(1)));
            check(Problem::SliceEnd, to, length).and(check(Problem::SliceStart, from, to)).map(|()| to - from)?
        }
    };
    let is_new = matches!(op, ArrayOp::Fill | ArrayOp::FillBytes | ArrayOp::Slice) || (shared && items > 0);
    Ok(width.saturating_mul(items as u64).saturating_add(if is_new { Meter::node(0) } else { 0 }))
}

/// What a sequence is made of.
trait Item: Clone {
    fn of(value: Value) -> Self;
    fn value(self) -> Value;
    fn all(sequence: &Value) -> &[Self];
    fn all_mut(sequence: &mut Value) -> &mut Vec<Self>;
}

impl Item for u8 {
    fn of(value: Value) -> u8 {
        integer(&value) as u8
    }

    fn value(self) -> Value {
        Value::I64(self.into())
    }

    fn all(sequence: &Value) -> &[u8] {
        let Value::Bytes(bytes) = sequence else { unreachable!("{VERIFIED}") };
        bytes
    }

    fn all_mut(sequence: &mut Value) -> &mut Vec<u8> {
        let Value::Bytes(Bytes(bytes)) = sequence else { unreachable!("{VERIFIED}") };
        Arc::make_mut(bytes)
    }
}

impl Item for Value {
    fn of(value: Value) -> Value {
        value
    }

    fn value(self) -> Value {
        self
    }

    fn all(sequence: &Value) -> &[Value] {
        items(sequence)
    }

    fn all_mut(sequence: &mut Value) -> &mut Vec<Value> {
        items_mut(sequence)
    }
}

/// Runs an instruction that [`admit`] has passed. It fails if the system refuses memory.
pub(super) fn apply(op: ArrayOp, stack: &mut Vec<Value>) -> Result<(), TryReserveError> {
    match op.sequence(|slot| stack.iter().rev().nth(slot).map(Value::ty)).expect(VERIFIED) {
        Type::Array(ty) => apply_to::<Value>(op, stack, |items| array(ty, items)),
        _ => apply_to::<u8>(op, stack, |bytes| Bytes::from(bytes).into()),
    }
}

fn array(ty: ArrayType, items: Vec<Value>) -> Value {
    Array::trusting(ty, items).into()
}

fn apply_to<T: Item>(
    op: ArrayOp,
    stack: &mut Vec<Value>,
    new: impl Fn(Vec<T>) -> Value,
) -> Result<(), TryReserveError> {
    let mut next = || pop(stack);
    let index = |value: Value| integer(&value) as usize;
    let (sequence, element) = match op {
        ArrayOp::Fill | ArrayOp::FillBytes => {
            let (count, mut items) = (index(next()), Vec::new());
            items.try_reserve_exact(count)?;
            items.resize(count, T::of(next()));
            (Some(new(items)), None)
        }
        ArrayOp::Length => (None, Some(Value::I64(T::all(&next()).len() as i64))),
        ArrayOp::At => {
            let at = index(next());
            (None, Some(T::all(&next())[at].clone().value()))
        }
        ArrayOp::Replace | ArrayOp::Exchange => {
            let (at, item, mut sequence) = (index(next()), T::of(next()), next());
            let old = std::mem::replace(&mut T::all_mut(&mut sequence)[at], item);
            (Some(sequence), (op == ArrayOp::Exchange).then(|| old.value()))
        }
        ArrayOp::Append => {
            let (item, mut sequence) = (T::of(next()), next());
            let items = T::all_mut(&mut sequence);
            items.try_reserve(1).map(|()| items.push(item))?;
            (Some(sequence), None)
        }
        ArrayOp::Pop => {
            let mut sequence = next();
            let last = T::all_mut(&mut sequence).pop().map(T::value);
            (Some(sequence), last)
        }
        ArrayOp::Concat => {
            let (mut first, second) = (next(), next());
            let (items, more) = (T::all_mut(&mut first), T::all(&second));
            items.try_reserve(more.len()).map(|()| items.extend_from_slice(more))?;
            (Some(first), None)
        }
        ArrayOp::Slice => {
            let range = index(next())..index(next());
            (Some(new(T::all(&next())[range].to_vec())), None)
        }
        ArrayOp::Read(format) => {
            let at = index(next());
            let word = format.decode(&u8::all(&next())[at..]);
            (None, Some(if format.ty() == Type::F64 { f64::from_bits(word).into() } else { word.cast_signed().into() }))
        }
        ArrayOp::Write(format) => {
            let (at, word, mut bytes) = (index(next()), next().to_word().expect(VERIFIED), next());
            format.encode(word, &mut u8::all_mut(&mut bytes)[at..]);
            (Some(bytes), None)
        }
    };
    stack.extend(sequence.into_iter().chain(element));
    Ok(())
}
