//! Making and changing arrays and bytes. Each routine gives up its sequence, and reuses it if it had the only reference.

use super::blocks::{Blocks, LARGEST_SMALL};
use super::{Allocated, Heap, Object, forget_rows};
use crate::engine::shapes::{Shape, ShapeId, offset};

fn words(elements: u64, stride: u64) -> u64 {
    elements.saturating_mul(stride).div_ceil(8)
}

#[inline]
pub(super) fn free_elements(blocks: &mut Blocks, sequence: Object, shape: &Shape) {
    if sequence.capacity() > 0 {
        blocks.give_back(sequence.field(offset::ELEMENTS).get(), words(sequence.capacity(), shape.stride as u64));
    }
}

impl Heap {
    fn stride(&self, sequence: Object) -> u64 {
        self.shape(sequence).stride as u64
    }

    /// A sequence whose `length` elements are at `elements`, which it does not own.
    #[inline]
    pub(super) fn header(&mut self, shape: ShapeId, length: u64, elements: u64) -> Allocated {
        let sequence = self.cell(shape, Object::SEQUENCE_WORDS as u32 - 1)?;
        sequence.field(offset::LENGTH).set([length, elements, 0]);
        Ok(sequence)
    }

    /// A sequence whose `length` elements are yet to be written, with room for `spare` more.
    #[inline]
    pub(super) fn sequence(&mut self, shape: ShapeId, length: u64, spare: u64) -> Allocated {
        let (sequence, capacity) = (self.header(shape, length, Object::NOWHERE)?, length.saturating_add(spare));
        if capacity > 0 {
            let block = self.blocks.take(words(capacity, self.stride(sequence)))?;
            sequence.field(offset::ELEMENTS).set([block, capacity]);
        }
        Ok(sequence)
    }

    /// Gives a sequence a block of its own, with room for `capacity` elements, which is no fewer than it has room for.
    pub(super) fn move_elements(&mut self, sequence: Object, capacity: u64) -> Allocated<()> {
        let (stride, old) = (self.stride(sequence), sequence.elements());
        let block = match words(capacity, stride) {
            0 => Object::NOWHERE,
            new if words(sequence.capacity(), stride) > LARGEST_SMALL as u64 => {
                let block = self.blocks.enlarge(sequence.field(offset::ELEMENTS).get(), new)?;
                sequence.field(offset::ELEMENTS).set([block, capacity]);
                return Ok(());
            }
            new => self.blocks.take(new)?,
        };
        let before: [u64; 2] = sequence.field(offset::ELEMENTS).get();
        sequence.field(offset::ELEMENTS).set([block, capacity]);
        sequence.elements().copy_from(old, sequence.length() * stride);
        if before[1] > 0 {
            self.blocks.give_back(before[0], words(before[1], stride));
        }
        Ok(())
    }

    pub(super) fn copy_part(&mut self, sequence: Object, from: u64, to: u64, spare: u64) -> Allocated {
        let (copy, stride) = (self.sequence(sequence.shape(), to - from, spare)?, self.stride(sequence));
        copy.elements().copy_from(sequence.elements().offset(from * stride), (to - from) * stride);
        self.retain_rows(copy.shape(), copy.elements(), to - from);
        self.release(sequence);
        Ok(copy)
    }

    /// The sequence with one owner and `more` elements, which are yet to be written.
    fn lengthen(&mut self, mut sequence: Object, more: u64) -> Allocated {
        let (length, needed) = (sequence.length(), sequence.length() + more);
        if sequence.count() > 1 {
            sequence = self.copy_part(sequence, 0, length, more)?;
        } else if needed > sequence.capacity() {
            // Near the limit on memory, doubling would reach it for the sake of room that may never be used.
            let doubled = needed.max(2 * length).max(32 / self.stride(sequence));
            self.move_elements(sequence, doubled).or_else(|_| self.move_elements(sequence, needed + length / 16))?;
        }
        sequence.field(offset::LENGTH).set(needed);
        Ok(sequence)
    }

    #[inline]
    pub fn extend(&mut self, sequence: Object) -> Allocated {
        if sequence.count() > 1 || sequence.length() >= sequence.capacity() {
            return self.lengthen(sequence, 1);
        }
        sequence.field(offset::LENGTH).set(sequence.length() + 1);
        Ok(sequence)
    }

    pub(super) fn concat(&mut self, first: Object, second: Object) -> Allocated {
        let (length, more, stride) = (first.length(), second.length(), self.stride(first));
        let joined = self.lengthen(first, more)?;
        let rest = joined.elements().offset(length * stride);
        rest.copy_from(second.elements(), more * stride);
        self.retain_rows(joined.shape(), rest, more);
        Ok(joined)
    }

    pub(super) fn repeat(&mut self, single: Object, count: u64) -> Allocated {
        let (shape, stride) = (single.shape(), self.stride(single));
        let is_zero = single.elements().items::<u8>(stride).iter().all(|&byte| byte == 0);
        let filled = if is_zero && words(count, stride) > LARGEST_SMALL as u64 {
            let block = self.blocks.take_zeroed(words(count, stride))?;
            self.header(shape, count, block).inspect(|zeros| zeros.field(offset::CAPACITY).set(count))?
        } else {
            let (filled, mut done) = (self.sequence(shape, count, 0)?, count.min(1));
            filled.elements().copy_from(single.elements(), done * stride);
            while done < count {
                let more = done.min(count - done).min(1 << 12);
                filled.elements().offset(done * stride).copy_from(filled.elements(), more * stride);
                done += more;
            }
            self.retain_rows(shape, filled.elements(), count);
            filled
        };
        self.release(single);
        Ok(filled)
    }

    pub(super) fn slice(&mut self, sequence: Object, from: u64, to: u64) -> Allocated {
        // A short part of a long sequence is copied, so that it does not keep all that room.
        if sequence.count() > 1 || from > 0 || to < sequence.capacity().saturating_sub(64) / 4 {
            return self.copy_part(sequence, from, to, 0);
        }
        let shape = &self.shapes.all[sequence.shape() as usize];
        let cut = sequence.elements().offset(to * shape.stride as u64);
        forget_rows(shape, cut, sequence.length() - to, &mut self.naturals, &mut self.dying);
        sequence.field(offset::LENGTH).set(to);
        self.dying.pop().into_iter().for_each(|object| self.destroy(object));
        Ok(sequence)
    }
}
