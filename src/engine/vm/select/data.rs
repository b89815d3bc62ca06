//! The ops for instructions on the heap. Those that can leave come before any that has an effect.

use super::{BLANK, Op, Opcode, Selector};
use crate::code::Format;
use crate::engine::ir::{Ins, Kind, Place, Reg, Routine, Src, Unpack};
use crate::engine::shapes::ShapeId;
use crate::engine::vm::memory::element_key;

impl Selector<'_> {
    /// Emits an op whose result stays where it came from too.
    pub(super) fn shared(&mut self, dst: Reg, op: Op) {
        if op.code != Opcode::Copy || op.a != self.slot(dst) {
            self.emit(Op { dst: self.slot(dst), ..op });
        }
        if self.proc.kind(dst) == Kind::Owned {
            self.emit(Op { code: Opcode::Retain, a: self.slot(dst), ..BLANK });
        }
    }

    /// One op for checking an index and reading or writing that element, and how many instructions it stands for.
    pub(super) fn checked_element(&mut self, code: &[Ins]) -> Option<usize> {
        let [Ins::Bound { index, within: Src::Reg(sequence), width: 1, .. }, ref rest @ ..] = *code else {
            return None;
        };
        let choose = |place: Place, object, [words, bytes]: [Opcode; 2]| match (place.stride, place.format) {
            _ if (place.object, place.index, place.offset) != (object, Some(index), 0) => None,
            (8, Format::I64) => Some(words),
            (1, Format::U8) => Some(bytes),
            _ => None,
        };
        let op = Op { a: self.slot(sequence), b: self.slot(index), ..BLANK };
        match *rest {
            [Ins::Read { dst, place }, ..] if self.proc.kind(dst) != Kind::Nat => {
                self.shared(dst, Op { code: choose(place, sequence, [Opcode::At, Opcode::AtByte])?, ..op });
                Some(2)
            }
            [
                Ins::Apply { dst, routine: Routine::Own, object, .. },
                Ins::Write { place, kind: Kind::Bool | Kind::Int | Kind::Float, src, .. },
                ..,
            ] if object == sequence && self.slot(dst) == op.a => {
                self.emit(match src {
                    Src::Reg(value) => {
                        Op { code: choose(place, dst, [Opcode::Put, Opcode::PutByte])?, dst: self.slot(value), ..op }
                    }
                    Src::Word(k) => Op { code: choose(place, dst, [Opcode::PutK, Opcode::PutByteK])?, k, ..op },
                });
                Some(3)
            }
            _ => None,
        }
    }

    /// The op that reads `place`, and the one that writes it.
    fn access(&self, place: Place) -> [Op; 2] {
        let field = Op { a: self.slot(place.object), k: place.offset.into(), ..BLANK };
        let element = |index| Op { b: self.slot(index), k: element_key(place), ..field };
        match (place.index, place.format) {
            (None, Format::I64) => [Opcode::Field, Opcode::SetField].map(|code| Op { code, ..field }),
            (None, _) => [Opcode::Shape, Opcode::Leave].map(|code| Op { code, ..field }),
            (Some(index), Format::I64) => {
                [Opcode::Element, Opcode::SetElement].map(|code| Op { code, ..element(index) })
            }
            (Some(index), _) => [Opcode::Decode, Opcode::Encode].map(|code| Op { code, ..element(index) }),
        }
    }

    /// Leaves if the natural in `slot` is not one that an object holds as it is.
    fn require_small(&mut self, slot: u32) {
        self.emit(Op { code: Opcode::Small, dst: slot, a: slot, ..BLANK });
    }

    pub(super) fn read(&mut self, dst: Reg, place: Place) {
        let [read, _] = self.access(place);
        if self.proc.kind(dst) != Kind::Nat {
            return self.shared(dst, read);
        }
        self.emit(Op { dst: self.scratch(0), ..read });
        self.emit(Op { code: Opcode::Small, dst: self.slot(dst), a: self.scratch(0), ..BLANK });
    }

    pub(super) fn write(&mut self, place: Place, kind: Kind, src: Src, fresh: bool) {
        let ([read, write], value, old) = (self.access(place), self.operand(src, 0), self.scratch(1));
        if !fresh && matches!(kind, Kind::Nat | Kind::Owned) {
            self.emit(Op { dst: old, ..read });
        }
        if kind == Kind::Nat {
            [value].into_iter().chain((!fresh).then_some(old)).for_each(|slot| self.require_small(slot));
        }
        self.emit(Op { dst: value, ..write });
        if !fresh && kind == Kind::Owned {
            self.emit(Op { code: Opcode::Release, a: old, ..BLANK });
        }
    }

    pub(super) fn make(&mut self, dst: Reg, shape: ShapeId, lanes: &[Src]) {
        for (&src, kind) in lanes.iter().zip(&self.program.tables.shapes.all[shape as usize].kinds) {
            if *kind == Kind::Nat {
                let slot = self.operand(src, 0);
                self.require_small(slot);
            }
        }
        let is_needed = lanes.iter().skip(2).any(|src| src.reg().is_some_and(|reg| self.slot(reg) == self.slot(dst)));
        let cell = if is_needed { self.scratch(1) } else { self.slot(dst) };
        let a = self.operand(lanes[0], 0);
        let b = lanes.get(1).map_or(a, |&src| self.operand(src, 1));
        self.emit(Op { code: Opcode::Make, dst: cell, a, b, k: u64::from(shape) << 32 | lanes.len() as u64, ..BLANK });
        for (lane, &src) in (0..).zip(lanes).skip(2) {
            let value = self.operand(src, 0);
            self.emit(Op {
                code: Opcode::SetField,
                dst: value,
                a: cell,
                k: Place::lane(dst, lane).offset.into(),
                ..BLANK
            });
        }
        if is_needed {
            self.emit(Op { code: Opcode::Copy, dst: self.slot(dst), a: cell, ..BLANK });
        }
    }

    pub(super) fn unpack(&mut self, Unpack { object, shape, lanes, dsts }: &Unpack) {
        let is_overwritten = dsts.iter().any(|&dst| self.slot(dst) == self.slot(*object));
        let cell = if is_overwritten { self.scratch(0) } else { self.slot(*object) };
        self.copy(cell as usize, Src::Reg(*object));
        for (&dst, &lane) in dsts.iter().zip(lanes) {
            self.emit(Op {
                code: Opcode::Field,
                dst: self.slot(dst),
                a: cell,
                k: Place::lane(dst, lane).offset.into(),
                ..BLANK
            });
        }
        let k = self.program.tables.shapes.all[*shape as usize].kinds.len() as u64;
        self.emit(Op { code: Opcode::Dismantle, a: cell, k, ..BLANK });
    }

    pub(super) fn apply(&mut self, dst: Reg, routine: Routine, object: Reg, operands: [Src; 2]) -> Op {
        let code = match routine {
            Routine::Own => Opcode::Own,
            Routine::Extend => Opcode::Extend,
            Routine::Repeat | Routine::Concat | Routine::Slice | Routine::Equal | Routine::Compare => Opcode::Apply,
        };
        let [b, c] = [0, 1].map(|nth| if nth < routine.row().1.len() { self.operand(operands[nth], nth) } else { 0 });
        Op { code, dst: self.slot(dst), a: self.slot(object), b, k: u64::from(c) << 32 | routine as u64, ..BLANK }
    }
}
