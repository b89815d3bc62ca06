//! Arrays and bytes. A change is three steps: check the index, become the only owner, and write in place.

use super::{Entry, Lowering};
use crate::code::{ArrayOp, Binop, Format, Unop};
use crate::engine::failure::Problem;
use crate::engine::ir::{Ins, Kind, Operation, Place, Reg, Routine, Src};
use crate::engine::shapes::{Shape, Shapes};
use crate::{Type, Value};

impl Lowering<'_> {
    pub(super) fn sequence(&mut self, op: ArrayOp) {
        let operands = self.pop_all(op.effect().0.len());
        let (sequence, first) = (operands[operands.len() - 1], operands[0].src);
        let changed = match op {
            ArrayOp::Fill => return self.fill(Type::array(self.shapes().form(sequence.form).ty), first, sequence),
            ArrayOp::FillBytes => return self.fill(Type::Bytes, first, sequence),
            ArrayOp::Length => {
                let length = self.length(sequence.src);
                return self.stack.push(Entry::new(Shapes::INT, length));
            }
            ArrayOp::At => {
                let (index, object) = (self.bound(first, sequence.src, Problem::Index), self.reg(sequence.src));
                let element = self.element(sequence, object, index);
                return self.stack.push(element);
            }
            ArrayOp::Read(format) => {
                let (index, object) =
                    (self.bound(first, sequence.src, Problem::Access(format)), self.reg(sequence.src));
                let dst = self.push_number(format.ty());
                return self.emit(Ins::Read { dst, place: bytes_at(object, index, format) });
            }
            ArrayOp::Replace | ArrayOp::Exchange => {
                let index = self.bound(first, sequence.src, Problem::Index);
                let object = self.apply(Routine::Own, sequence.src, &[]);
                self.stack.push(Entry::new(sequence.form, Src::Reg(object)));
                if op == ArrayOp::Exchange {
                    let old = self.element(sequence, object, index);
                    self.stack.push(old);
                }
                return self.write_value(operands[1], false, self.places(sequence, object, index));
            }
            ArrayOp::Write(format) => {
                let (mut kind, mut src) = (self.kinds(operands[1])[0], operands[1].src);
                if format == Format::F64 {
                    let dst = self.draft.fresh(Kind::Int);
                    self.emit(Ins::Unary { dst, op: Unop::F64ToBits, ty: kind, a: src });
                    (kind, src) = (Kind::Int, Src::Reg(dst));
                }
                let index = self.bound(first, sequence.src, Problem::Access(format));
                let object = self.apply(Routine::Own, sequence.src, &[]);
                self.emit(Ins::Write { place: bytes_at(object, index, format), kind, src, fresh: false });
                object
            }
            ArrayOp::Append => self.append(sequence, operands[0]),
            ArrayOp::Pop => return self.pop_element(sequence),
            ArrayOp::Concat => self.apply(Routine::Concat, first, &[sequence.src]),
            ArrayOp::Slice => {
                self.bound(operands[1].src, sequence.src, Problem::SliceEnd);
                self.bound(first, operands[1].src, Problem::SliceStart);
                self.apply(Routine::Slice, sequence.src, &[first, operands[1].src])
            }
        };
        self.stack.push(Entry::new(sequence.form, Src::Reg(changed)));
    }

    /// Checks `index`, and gives it in a register.
    pub(super) fn bound(&mut self, index: Src, within: Src, problem: Problem) -> Reg {
        let (index, width, failure) = (self.reg(index), problem.width() as u8, self.failure(problem));
        self.emit(Ins::Bound { index, within, width, failure });
        index
    }

    fn length(&mut self, sequence: Src) -> Src {
        let object = self.reg(sequence);
        Src::Reg(self.read(Place::length(object), Kind::Int))
    }

    fn shape(&self, sequence: Entry) -> &Shape {
        &self.shapes().all[self.shapes().form(sequence.form).shape as usize]
    }

    /// Where each lane of an element is, in an object of the type of `sequence`.
    fn places(&self, sequence: Entry, object: Reg, index: Reg) -> impl Fn(u32) -> Place + use<> {
        let stride = self.shape(sequence).stride as u8;
        let format = if stride == 1 { Format::U8 } else { Format::I64 };
        move |lane| Place { object, index: Some(index), stride, offset: 8 * lane, format }
    }

    fn element(&mut self, sequence: Entry, object: Reg, index: Reg) -> Entry {
        let ty = self.shapes().form(sequence.form).ty.element().expect("the code is verified");
        self.read_value(ty, self.places(sequence, object, index))
    }

    fn append(&mut self, sequence: Entry, element: Entry) -> Reg {
        let index = self.length(sequence.src);
        let (index, object) = (self.reg(index), self.apply(Routine::Extend, sequence.src, &[]));
        self.write_value(element, true, self.places(sequence, object, index));
        object
    }

    fn fill(&mut self, ty: Type, count: Src, element: Entry) {
        self.bound(count, Src::Word(i64::MAX.cast_unsigned()), Problem::Count);
        let empty = self.constant(&Value::zero(ty));
        let single = self.append(empty, element);
        let filled = self.apply(Routine::Repeat, Src::Reg(single), &[count]);
        self.stack.push(Entry::new(empty.form, Src::Reg(filled)));
    }

    fn pop_element(&mut self, sequence: Entry) {
        self.bound(Src::Word(0), sequence.src, Problem::Empty);
        let length = self.length(sequence.src);
        let last = self.binary(Operation::on_ints(Binop::Minus, length, Src::Word(1)));
        let (object, index) = (self.reg(sequence.src), self.reg(last));
        let element = self.element(sequence, object, index);
        let rest = if self.shape(sequence).is_plain() {
            let object = self.apply(Routine::Own, sequence.src, &[]);
            self.emit(Ins::Write { place: Place::length(object), kind: Kind::Int, src: last, fresh: false });
            object
        } else {
            self.apply(Routine::Slice, sequence.src, &[Src::Word(0), last])
        };
        self.stack.extend([Entry::new(sequence.form, Src::Reg(rest)), element]);
    }
}

fn bytes_at(object: Reg, index: Reg, format: Format) -> Place {
    let format = if format == Format::F64 { Format::I64 } else { format };
    Place { object, index: Some(index), stride: 1, offset: 0, format }
}
