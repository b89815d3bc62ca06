//! The instructions on the heap. What is usual is done in line, and the rest by the heap's own code.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};

use super::header::Part;
use super::{Need, Shared, Translator, arithmetic, machine_type, shared};
use crate::code::Format;
use crate::engine::heap::LARGEST_SMALL;
use crate::engine::ir::{Ins, Kind, Place, Reg, Routine, Src, Unpack};
use crate::engine::shapes::{ShapeId, offset};

/// An element of `bytes` need not be aligned.
const ANYWHERE: MemFlagsData = MemFlagsData::new().with_notrap();

impl Translator<'_, '_, '_> {
    fn count(&mut self, object: Value) -> Value {
        self.builder.ins().load(types::I32, MemFlagsData::trusted(), object, 0)
    }

    /// Adds `change` to the count, and gives the new one.
    fn recount(&mut self, object: Value, change: i64) -> Value {
        let count = self.count(object);
        let count = self.builder.ins().iadd_imm_s(count, change);
        self.store(count, object, 0);
        count
    }

    /// A value for `dst` that stays where it came from too.
    pub(super) fn shared(&mut self, dst: Reg, value: Value) -> Value {
        if self.proc.kind(dst) == Kind::Owned {
            self.recount(value, 1);
        }
        value
    }

    pub(super) fn release(&mut self, object: Value) {
        let count = self.recount(object, -1);
        let is_last = self.builder.ins().icmp_imm_u(IntCC::Equal, count, 0);
        let has_loop = self.proc.code[self.piece.range.clone()].iter().any(|ins| matches!(ins, Ins::Loop(_)));
        let (need, nothing) = (if has_loop { Need::Rare } else { Need::Usual }, self.word(0));
        self.unless(is_last, nothing, |this| {
            this.help(need, shared::destroy, &[object]);
            nothing
        });
    }

    pub(super) fn constant(&mut self, dst: Reg, index: u32) -> Value {
        let constants = self.field(offset_of!(Shared, constants));
        let known = self.load(Kind::Lent, constants, index as usize);
        let is_missing = self.builder.ins().icmp_imm_u(IntCC::Equal, known, 0);
        let constant = self.unless(is_missing, known, |this| {
            let index = this.word(index.into());
            this.try_help(Need::Rare, shared::constant, &[index])
        });
        self.shared(dst, constant)
    }

    /// Leaves if one of these naturals is not one that an object holds as it is.
    fn require_small(&mut self, naturals: impl IntoIterator<Item = Value>) {
        if let Some(any) = naturals.into_iter().reduce(|a, b| self.builder.ins().bor(a, b)) {
            let is_large = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, any, 0);
            self.leave_if(is_large);
        }
    }

    pub(super) fn make(&mut self, shape: ShapeId, lanes: &[Src]) -> Value {
        let kinds = &self.around.program.tables.shapes.all[shape as usize].kinds;
        let (values, words) = (self.read_all(lanes, kinds), 1 + lanes.len());
        self.require_small(values.iter().zip(kinds).filter(|(_, kind)| **kind == Kind::Nat).map(|(value, _)| *value));
        let by_heap = |this: &mut Self| {
            let args = [shape.into(), lanes.len() as u64].map(|word| this.word(word));
            this.try_help(if words > LARGEST_SMALL { Need::Usual } else { Need::Rare }, shared::cell, &args)
        };
        let cell = if words > LARGEST_SMALL {
            by_heap(self)
        } else {
            let lists = self.field(offset_of!(Shared, heap));
            let first = self.load(Kind::Int, lists, words);
            let is_empty = self.builder.ins().icmp_imm_u(IntCC::Equal, first, 0);
            self.either(is_empty, by_heap, |this| {
                let (next, header) = (this.load(Kind::Int, first, 0), this.word(u64::from(shape) << 32 | 1));
                this.store(next, lists, words);
                this.store(header, first, 0);
                first
            })
        };
        (1..).zip(values).for_each(|(word, value)| self.store(value, cell, word));
        cell
    }

    pub(super) fn unpack(&mut self, Unpack { object, shape, lanes, dsts }: &Unpack) {
        let (cell, words) = (self.reg(*object), 1 + self.around.program.tables.shapes.all[*shape as usize].kinds.len());
        let read = |(&dst, &lane): (&Reg, &u32)| (dst, self.load(self.proc.kind(dst), cell, 1 + lane as usize));
        let values = Vec::from_iter(dsts.iter().zip(lanes).map(read));
        if words > LARGEST_SMALL {
            let lanes = self.word(words as u64 - 1);
            self.help(Need::Usual, shared::dismantle, &[cell, lanes]);
        } else {
            let ([is_shared, done], count) = ([(); 2].map(|()| self.builder.create_block()), self.count(cell));
            let has_others = self.builder.ins().icmp_imm_u(IntCC::NotEqual, count, 1);
            self.branch(has_others, true, is_shared);
            let lists = self.field(offset_of!(Shared, heap));
            let next = self.load(Kind::Int, lists, words);
            self.store(next, cell, 0);
            self.store(cell, lists, words);
            self.builder.ins().jump(done, &[]);
            self.enter(is_shared);
            self.recount(cell, -1);
            values.iter().for_each(|&(dst, value)| _ = self.shared(dst, value));
            self.builder.ins().jump(done, &[]);
            self.enter(done);
        }
        values.into_iter().for_each(|(dst, value)| self.write(dst, value));
    }

    fn address(&mut self, place: Place) -> (Value, i32) {
        let mut base = self.reg(place.object);
        if let Some(index) = place.index {
            let (elements, index) = (self.part(place.object, Part::Elements), self.reg(index));
            let bytes = match place.stride.is_power_of_two() {
                true => self.builder.ins().ishl_imm_u(index, i64::from(place.stride.ilog2())),
                false => self.builder.ins().imul_imm_u(index, i64::from(place.stride)),
            };
            base = self.builder.ins().iadd(elements, bytes);
        }
        (base, i32::try_from(place.offset).expect("a cell is under 2 GiB"))
    }

    pub(super) fn read_place(&mut self, dst: Reg, place: Place) -> Value {
        if place == Place::length(place.object) && self.proc.kind(dst) == Kind::Int {
            return self.part(place.object, Part::Length);
        }
        let ((base, at), kind, ins) = (self.address(place), self.proc.kind(dst), self.builder.ins());
        let value = match place.format {
            Format::U8 => ins.uload8(types::I64, ANYWHERE, base, at),
            Format::I8 => ins.sload8(types::I64, ANYWHERE, base, at),
            Format::U16 => ins.uload16(types::I64, ANYWHERE, base, at),
            Format::I16 => ins.sload16(types::I64, ANYWHERE, base, at),
            Format::U32 => ins.uload32(ANYWHERE, base, at),
            Format::I32 => ins.sload32(ANYWHERE, base, at),
            Format::I64 | Format::F64 => ins.load(machine_type(kind), ANYWHERE, base, at),
            Format::F32 => {
                let narrow = ins.load(types::F32, ANYWHERE, base, at);
                self.builder.ins().fpromote(types::F64, narrow)
            }
        };
        self.require_small((kind == Kind::Nat).then_some(value));
        self.shared(dst, value)
    }

    pub(super) fn write_place(&mut self, place: Place, kind: Kind, src: Src, fresh: bool) {
        let ((base, at), mut value) = (self.address(place), self.read(src, kind));
        let is_counted = !fresh && matches!(kind, Kind::Nat | Kind::Owned);
        let old = is_counted.then(|| self.builder.ins().load(types::I64, ANYWHERE, base, at));
        self.require_small(old.into_iter().chain([value]).filter(|_| kind == Kind::Nat));
        if place.format == Format::F32 {
            value = arithmetic::bits_32(self.builder, value);
        }
        match place.format {
            Format::U8 | Format::I8 => self.builder.ins().istore8(ANYWHERE, value, base, at),
            Format::U16 | Format::I16 => self.builder.ins().istore16(ANYWHERE, value, base, at),
            Format::U32 | Format::I32 => self.builder.ins().istore32(ANYWHERE, value, base, at),
            Format::I64 | Format::F32 | Format::F64 => self.builder.ins().store(ANYWHERE, value, base, at),
        };
        if place.index.is_none() {
            [Part::Length, Part::Elements].into_iter().for_each(|part| self.reload(place.object, part, base));
        }
        old.filter(|_| kind == Kind::Owned).into_iter().for_each(|old| self.release(old));
    }

    pub(super) fn apply(&mut self, dst: Reg, routine: Routine, source: Reg, operands: [Src; 2]) {
        let object = self.reg(source);
        let by_heap = |this: &mut Self, need| {
            let [routine, b, c] =
                [Src::Word(routine as u64), operands[0], operands[1]].map(|src| this.read(src, Kind::Int));
            this.try_help(need, shared::apply, &[routine, object, b, c])
        };
        if !matches!(routine, Routine::Own | Routine::Extend) {
            let result = by_heap(self, Need::Usual);
            return self.write(dst, result);
        }
        let moved = |this: &mut Self| {
            let moved = by_heap(this, Need::Rare);
            this.reload(dst, Part::Elements, moved);
            moved
        };
        let length = (routine == Routine::Extend).then(|| self.part(source, Part::Length));
        self.copy_header(dst, source);
        let count = self.count(object);
        let has_others = self.builder.ins().icmp_imm_u(IntCC::NotEqual, count, 1);
        let result = match length {
            None => self.unless(has_others, object, moved),
            Some(length) => {
                let longer = self.builder.ins().iadd_imm_u(length, 1);
                self.keep(dst, Part::Length, |_| longer);
                self.either(has_others, moved, |this| {
                    let capacity = this.load(Kind::Int, object, offset::CAPACITY as usize / 8);
                    let is_full = this.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, length, capacity);
                    this.either(is_full, moved, |this| {
                        this.store(longer, object, offset::LENGTH as usize / 8);
                        object
                    })
                })
            }
        };
        self.assign(dst, result);
    }

    pub(super) fn bound(&mut self, index: Reg, within: Src, width: u8) {
        let length = match within {
            Src::Reg(sequence) if self.proc.kind(sequence).is_reference() => self.part(sequence, Part::Length),
            _ => self.read(within, Kind::Int),
        };
        let index = self.reg(index);
        let is_past = if width == 0 { IntCC::UnsignedGreaterThan } else { IntCC::UnsignedGreaterThanOrEqual };
        let is_past = self.builder.ins().icmp(is_past, index, length);
        self.fail_if(is_past);
        if width > 1 {
            let left = self.builder.ins().isub(length, index);
            let is_short = self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, left, i64::from(width));
            self.fail_if(is_short);
        }
    }
}
