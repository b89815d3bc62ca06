//! The instructions on the heap, and those that fail.

use wasm_encoder::{BlockType, MemArg};

use super::function::Body;
use crate::code::{CheckedOp, Format, scalar};
use crate::engine::ir::{FailureId, Kind, Place, Reg, Routine, Src, Unpack};
use crate::engine::shapes::ShapeId;

pub(super) fn at(offset: u32) -> MemArg {
    MemArg { offset: offset.into(), align: 0, target: Default::default(), ordering: Default::default() }
}

impl Body<'_, '_> {
    fn call_routine(&mut self, name: &str) {
        let number = self.module.routine(name);
        self.sink().call(number);
    }

    /// Pops a value that stays where it came from too.
    pub fn set_shared(&mut self, dst: Reg) {
        self.set(dst);
        if self.proc.kind(dst) == Kind::Owned {
            self.get(dst);
            self.get(dst).i32_load(at(0)).i32_const(1).i32_add().i32_store(at(0));
        }
    }

    pub fn release(&mut self, reg: Reg) {
        self.get(reg);
        self.call_routine("release");
    }

    /// Pops a value into the place whose address is under it.
    fn store(&mut self, kind: Kind, format: Format, offset: u32) {
        let (mut sink, at) = (self.sink(), at(offset));
        match (kind, format) {
            (Kind::Float, Format::F32) => sink.i32_store(at),
            (Kind::Float, _) => sink.f64_store(at),
            (Kind::Bool, Format::U8) => sink.i32_store8(at),
            (Kind::Bool | Kind::Owned | Kind::Lent | Kind::Peek, _) => sink.i64_extend_i32_u().i64_store(at),
            (Kind::Nat | Kind::Int, Format::U8 | Format::I8) => sink.i64_store8(at),
            (Kind::Nat | Kind::Int, Format::U16 | Format::I16) => sink.i64_store16(at),
            (Kind::Nat | Kind::Int, Format::U32 | Format::I32) => sink.i64_store32(at),
            (Kind::Nat | Kind::Int, Format::I64 | Format::F32 | Format::F64) => sink.i64_store(at),
        };
    }

    /// Replaces an address with the value there.
    fn load(&mut self, kind: Kind, format: Format, offset: u32) {
        let (mut sink, at) = (self.sink(), at(offset));
        match (kind, format) {
            (Kind::Float, Format::F32) => sink.f32_load(at).f64_promote_f32(),
            (Kind::Float, _) => sink.f64_load(at),
            (Kind::Bool, _) => sink.i32_load8_u(at),
            (Kind::Owned | Kind::Lent | Kind::Peek, _) => sink.i32_load(at),
            (Kind::Nat | Kind::Int, Format::U8) => sink.i64_load8_u(at),
            (Kind::Nat | Kind::Int, Format::I8) => sink.i64_load8_s(at),
            (Kind::Nat | Kind::Int, Format::U16) => sink.i64_load16_u(at),
            (Kind::Nat | Kind::Int, Format::I16) => sink.i64_load16_s(at),
            (Kind::Nat | Kind::Int, Format::U32) => sink.i64_load32_u(at),
            (Kind::Nat | Kind::Int, Format::I32) => sink.i64_load32_s(at),
            (Kind::Nat | Kind::Int, Format::I64 | Format::F32 | Format::F64) => sink.i64_load(at),
        };
    }

    pub fn make(&mut self, dst: Reg, shape: ShapeId, lanes: &[Src]) {
        let (kinds, cell) = (&self.module.program.tables.shapes.all[shape as usize].kinds, self.scratch(Kind::Owned));
        self.sink().i32_const(shape as i32).i32_const(8 + 8 * lanes.len() as i32);
        self.call_routine("cell");
        self.sink().local_set(cell);
        for ((lane, &src), &kind) in (0..).zip(lanes).zip(kinds) {
            self.sink().local_get(cell);
            self.push(src, kind);
            self.store(kind, Format::I64, Place::lane(dst, lane).offset);
        }
        self.sink().local_get(cell);
        self.set(dst);
    }

    pub fn unpack(&mut self, Unpack { object, lanes, dsts, .. }: &Unpack) {
        let cell = self.scratch(Kind::Owned);
        self.get(*object).local_set(cell);
        for (&dst, &lane) in dsts.iter().zip(lanes) {
            self.sink().local_get(cell);
            self.load(self.proc.kind(dst), Format::I64, Place::lane(dst, lane).offset);
            self.set(dst);
        }
        self.sink().local_get(cell);
        self.call_routine("dismantle");
    }

    /// Pushes the address that the place's offset is from.
    fn base(&mut self, place: Place) {
        let Some(index) = place.index else {
            self.get(place.object);
            return;
        };
        self.elements(place.object);
        self.get(index).i32_wrap_i64().i32_const(place.stride.into()).i32_mul().i32_add();
    }

    pub fn read(&mut self, dst: Reg, place: Place) {
        self.base(place);
        self.load(self.proc.kind(dst), place.format, place.offset);
        self.set_shared(dst);
    }

    pub fn write(&mut self, place: Place, kind: Kind, src: Src, fresh: bool) {
        if kind == Kind::Owned && !fresh {
            self.base(place);
            self.load(kind, place.format, place.offset);
            self.call_routine("release");
        }
        self.base(place);
        self.push(src, kind);
        if place.format == Format::F32 {
            self.sink().f32_demote_f64().i32_reinterpret_f32().i32_const(scalar::NAN_BITS_32 as i32);
            self.push(src, kind);
            self.push(src, kind).f64_eq().select();
        }
        self.store(kind, place.format, place.offset);
        if place.index.is_none() {
            self.load_header(place.object);
        }
    }

    pub fn apply(&mut self, dst: Reg, routine: Routine, object: Reg, operands: [Src; 2]) {
        let (name, kinds, _) = routine.row();
        if routine == Routine::Own {
            if (self.proc.slot(dst), self.headers.of(dst)) != (self.proc.slot(object), self.headers.of(object)) {
                self.get(object);
                self.set(dst);
            }
            self.get(dst).i32_load(at(0)).i32_const(1).i32_ne().if_(BlockType::Empty);
        }
        self.get(if routine == Routine::Own { dst } else { object });
        operands.into_iter().zip(kinds).for_each(|(src, &kind)| _ = self.push(src, kind));
        self.call_routine(name);
        self.set(dst);
        if routine == Routine::Own {
            self.sink().end();
        }
    }

    /// `operands` pushes the failure's two.
    pub fn fail(&mut self, failure: FailureId, operands: impl FnOnce(&mut Self)) {
        let argument = self.module.failures[failure as usize];
        self.sink().i32_const(argument.cast_signed());
        operands(self);
        self.call_routine("fail");
        self.sink().unreachable();
    }

    /// Pops a condition.
    fn fail_if(&mut self, failure: FailureId, operands: impl FnOnce(&mut Self)) {
        self.sink().if_(BlockType::Empty);
        self.fail(failure, operands);
        self.sink().end();
    }

    pub fn bound(&mut self, index: Reg, within: Src, width: u8, failure: FailureId) {
        let length = |body: &mut Self| match within.reg().filter(|&reg| body.proc.kind(reg).is_reference()) {
            Some(sequence) => body.length(sequence),
            None => _ = body.push(within, Kind::Int),
        };
        self.get(index);
        length(self);
        if width == 0 {
            self.sink().i64_gt_u();
        } else {
            self.sink().i64_ge_u();
        }
        if width > 1 {
            length(self);
            self.get(index).i64_sub().i64_const(width.into()).i64_lt_u().i32_or();
        }
        self.fail_if(failure, |body| {
            body.get(index);
            length(body);
        });
    }

    pub fn checked(&mut self, dst: Reg, op: CheckedOp, [a, b]: [Src; 2], failure: FailureId) {
        let (result, int) = (self.scratch(Kind::Int), Kind::Int);
        let both = |body: &mut Self| [a, b].into_iter().for_each(|src| _ = body.push(src, int));
        both(self);
        match op {
            // A sum is below `a` exactly when `b` is negative, unless it has wrapped. A difference is the other way round.
            CheckedOp::Plus | CheckedOp::Minus => {
                if op == CheckedOp::Plus {
                    self.sink().i64_add();
                } else {
                    self.sink().i64_sub();
                }
                self.sink().local_tee(result);
                self.push(a, int).i64_lt_s();
                self.push(b, int).i64_const(0);
                if op == CheckedOp::Plus {
                    self.sink().i64_lt_s();
                } else {
                    self.sink().i64_gt_s();
                }
                self.sink().i32_ne();
                self.fail_if(failure, both);
            }
            CheckedOp::Times => {
                // Only a factor past 32 bits calls for the division, which itself must not meet 0 or -1.
                self.sink().i64_mul().local_set(result);
                [a, b].into_iter().for_each(|src| _ = self.push(src, int).i64_const(1 << 31).i64_add());
                self.sink().i64_or().i64_const(u32::MAX.into()).i64_gt_u().if_(BlockType::Empty);
                self.push(b, int)
                    .i64_const(1)
                    .i64_add()
                    .i64_const(2)
                    .i64_lt_u()
                    .if_(BlockType::Result(wasm_encoder::ValType::I32));
                self.sink().local_get(result).i64_const(i64::MIN).i64_eq().else_().local_get(result);
                self.push(b, int).i64_div_s();
                self.push(a, int).i64_ne().end();
                self.fail_if(failure, both);
                self.sink().end();
            }
        }
        self.sink().local_get(result);
        self.set(dst);
    }
}
