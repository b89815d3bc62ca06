//! The ops that work on the heap.

use super::Op;
use super::cpu::{Cpu, Flow};
use crate::code::Format;
use crate::engine::heap::{Address, Object};
use crate::engine::ir::{Place, Routine};
use crate::engine::shapes::offset;

/// What `k` holds for an op on an element.
pub(super) fn element_key(Place { stride, offset, format, .. }: Place) -> u64 {
    u64::from(stride) | (format as u64) << 8 | u64::from(offset) << 32
}

impl Cpu<'_, '_, '_, '_> {
    #[inline(always)]
    pub fn object(&self, slot: u32) -> Object {
        // SAFETY: an op takes a slot for a reference only if its register is one, which the checker has seen is live.
        unsafe { Object::at(self.get(slot)) }
    }

    /// The word at the offset `k` in the object `a`.
    #[inline(always)]
    pub fn field(&self) -> Address {
        self.object(self.op().a).field(self.op().k as u32)
    }

    /// The place in the element `b` of the sequence `a` that `k` describes.
    #[inline(always)]
    pub fn element(&self) -> Address {
        let Op { a, b, k, .. } = *self.op();
        self.object(a).elements().offset(self.get(b) * (k & 0xff) + (k >> 32))
    }

    #[inline(always)]
    pub fn format(&self) -> Format {
        Format::ALL[(self.op().k >> 8) as u8 as usize]
    }

    /// Goes on if the index `b` has `k` items after it within `length`.
    #[inline(always)]
    pub fn bound(&mut self, length: u64) -> Flow {
        (length.checked_sub(self.get(self.op().b))? >= self.op().k).then_some(())?;
        self.next()
    }

    /// Checks the index `b` in the sequence `a`, and reads that element.
    #[inline(always)]
    pub fn at<T: Copy + Into<u64>>(&mut self) -> Flow {
        let (sequence, index) = (self.object(self.op().a), self.get(self.op().b));
        (index < sequence.length()).then_some(())?;
        self.result(sequence.elements().offset(index * size_of::<T>() as u64).get::<T>().into())
    }

    /// Checks the index `b`, makes `a` the sequence's only owner, and writes `value` to that element.
    #[inline(always)]
    pub fn put<T: Copy>(&mut self, value: T) -> Flow {
        let (mut sequence, index) = (self.object(self.op().a), self.get(self.op().b));
        (index < sequence.length()).then_some(())?;
        if sequence.count() != 1 {
            std::hint::cold_path();
            let owned = self.context.world.heap.own(sequence);
            sequence = self.context.or_stop(owned)?;
            self.set(self.op().a, sequence.word());
        }
        sequence.elements().offset(index * size_of::<T>() as u64).set(value);
        self.next()
    }

    #[inline(always)]
    pub fn release(&mut self) -> Flow {
        self.context.world.heap.release(self.object(self.op().a));
        self.next()
    }

    #[inline(always)]
    pub fn constant(&mut self) -> Flow {
        let constant = self.context.world.heap.constant(self.op().k as usize, self.context.world.program);
        let constant = self.context.or_stop(constant)?;
        self.result(constant)
    }

    /// Makes a cell with the shape in the high half of `k` and the number of lanes in its low half, starting `a`, `b`.
    #[inline(always)]
    pub fn make(&mut self) -> Flow {
        let Op { a, b, k, .. } = *self.op();
        let cell = self.context.world.heap.cell((k >> 32) as u32, k as u32);
        let cell = self.context.or_stop(cell)?;
        // With one lane, `a` and `b` are the same, and both go there.
        cell.field(offset::LANES).lane((k as u32 > 1).into()).set(self.get(b));
        cell.field(offset::LANES).set(self.get(a));
        self.result(cell.word())
    }

    #[inline(always)]
    pub fn dismantle(&mut self) -> Flow {
        self.context.world.heap.dismantle(self.object(self.op().a), self.op().k as u32);
        self.next()
    }

    /// Runs `routine` on the object `a`, the slot `b`, and the slot in the high half of `k`.
    #[inline(always)]
    pub fn apply(&mut self, routine: Routine) -> Flow {
        let Op { a, b, k, .. } = *self.op();
        let (object, heap) = (self.object(a), &mut *self.context.world.heap);
        let result = match routine {
            Routine::Own => heap.own(object).map(Object::word),
            Routine::Extend => heap.extend(object).map(Object::word),
            _ => {
                let (b, c) = (self.get(b), self.get((k >> 32) as u32));
                // SAFETY: these are the operands of an `Apply`, which the checker has seen.
                unsafe { self.context.world.heap.apply(routine, object, b, c) }
            }
        };
        let result = self.context.or_stop(result)?;
        self.result(result)
    }
}
