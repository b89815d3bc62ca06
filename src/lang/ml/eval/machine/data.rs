//! The instructions on integers, booleans, records, unions and references.

use super::{Machine, Position};
use crate::Limit;
use crate::lang::ml::eval::Ran;
use crate::lang::ml::eval::code::{Label, Layout, Reg};
use crate::lang::ml::eval::heap::{Header, Kind, Word};
use crate::lang::ml::operator::{Arithmetic, Comparison, Op};
use crate::lang::ml::stuck::{Reason, Shape};

impl<'c> Machine<'c> {
    #[inline(never)]
    pub(super) fn big_constant(&mut self, at: Position, dst: Reg, index: u32) -> Ran {
        let word = self.heap.int(self.code.bigs[index as usize].clone());
        self.set_new(at, dst, word)
    }

    #[inline(never)]
    pub(super) fn binary(&mut self, at: Position, op: Op, dst: Reg, a: Word, b: Word) -> Ran {
        let any_small_is_allowed = self.limits.get(Limit::Bits) >= Word::INT_BITS;
        let result = match (op, a.as_small(), b.as_small()) {
            (Op::Comparison(test), ..) => Word::bool(self.compare(at, test, a, b)?),
            // For a positive divisor, Euclid's division is the one that rounds down.
            (Op::Arithmetic(Arithmetic::Div), Some(a), Some(b @ 1..)) if any_small_is_allowed => {
                Word(a.div_euclid(b) << 1)
            }
            (Op::Arithmetic(Arithmetic::Mod), Some(a), Some(b @ 1..)) if any_small_is_allowed => {
                Word(a.rem_euclid(b) << 1)
            }
            (Op::Arithmetic(arithmetic), ..) => {
                self.limits.poll()?;
                let (Some(left), Some(right)) = (self.heap.as_int(a), self.heap.as_int(b)) else {
                    return Err(self.stuck(at, Reason::Operands(op, self.heap.shape(a), self.heap.shape(b))));
                };
                let result = arithmetic.apply(&left, &right, &self.limits)?;
                self.heap.int(result.ok_or_else(|| self.stuck(at, Reason::DivisionByZero))?)
            }
        };
        self.set_new(at, dst, result)
    }

    #[inline(always)]
    pub(super) fn compare(&self, at: Position, test: Comparison, a: Word, b: Word) -> Ran<bool> {
        if a.both_small(b) { Ok(test.holds(a.0.cmp(&b.0))) } else { self.compare_others(at, test, a, b) }
    }

    #[cold]
    fn compare_others(&self, at: Position, test: Comparison, a: Word, b: Word) -> Ran<bool> {
        let op = Op::Comparison(test);
        match (self.heap.as_int(a).zip(self.heap.as_int(b)), a.as_bool().zip(b.as_bool())) {
            (Some((a, b)), _) => Ok(test.holds(a.cmp(&b))),
            (_, Some((a, b))) if op.is_equality() => Ok(test.holds(a.cmp(&b))),
            _ => Err(self.stuck(at, Reason::Operands(op, self.heap.shape(a), self.heap.shape(b)))),
        }
    }

    #[inline(always)]
    pub(super) fn truth(&self, at: Position, src: Reg) -> Ran<bool> {
        let value = self.get(at, src);
        value.as_bool().ok_or_else(|| self.stuck(at, Reason::NotBoolean(self.heap.shape(value))))
    }

    /// The header of the object in `src`, which must be of this kind.
    #[inline(always)]
    fn expect(&self, at: Position, src: Reg, kind: Kind, otherwise: fn(Shape) -> Reason) -> Ran<Header> {
        let value = self.get(at, src);
        let header = self.heap.header(value);
        if header.is(kind) { Ok(header) } else { Err(self.stuck(at, otherwise(self.heap.shape(value)))) }
    }

    #[inline(always)]
    pub(super) fn tag(&self, at: Position, src: Reg) -> Ran<Label> {
        self.expect(at, src, Kind::Union, Reason::NotUnion).map(Header::detail)
    }

    #[inline(always)]
    pub(super) fn reference(&self, at: Position, src: Reg) -> Ran<Word> {
        self.expect(at, src, Kind::Ref, Reason::NotReference).map(|_| self.get(at, src))
    }

    #[inline(always)]
    fn layout(&self, at: Position, src: Reg) -> Ran<&'c Layout> {
        Ok(&self.code.layouts[self.expect(at, src, Kind::Record, Reason::NotRecord)?.detail() as usize])
    }

    #[inline(always)]
    pub(super) fn field(&self, at: Position, src: Reg, label: Label) -> Ran<Word> {
        match self.layout(at, src)?.slot(label) {
            Some(slot) => Ok(self.heap.slot(self.get(at, src), slot)),
            None => Err(self.stuck(at, Reason::NoField(self.code.labels[label as usize].clone()))),
        }
    }

    #[inline(always)]
    pub(super) fn expect_fields(&self, at: Position, src: Reg, layout: u32) -> Ran {
        let agree = self.layout(at, src)?.set == self.code.layouts[layout as usize].set;
        if agree { Ok(()) } else { Err(self.stuck(at, Reason::OtherFields)) }
    }

    #[inline(never)]
    pub(super) fn contents(&self, at: Position, src: Reg, label: Label) -> Ran<Word> {
        let (tag, name) = (self.tag(at, src)?, |label: Label| self.code.labels[label as usize].clone());
        if tag != label {
            return Err(self.stuck(at, Reason::WrongTag { wanted: name(label), found: name(tag) }));
        }
        Ok(self.heap.slot(self.get(at, src), 0))
    }

    #[inline(never)]
    pub(super) fn record(&mut self, at: Position, dst: Reg, layout: u32) -> Ran {
        let fields = &self.stack[at.base + dst as usize..][..self.code.layouts[layout as usize].labels.len()];
        let record = self.heap.allocate(Kind::Record, layout, fields);
        self.set_new(at, dst, record)
    }

    /// Makes an object of one slot.
    #[inline(never)]
    pub(super) fn wrap(&mut self, at: Position, dst: Reg, kind: Kind, detail: u32, src: Reg) -> Ran {
        let object = self.heap.allocate(kind, detail, &[self.get(at, src)]);
        self.set_new(at, dst, object)
    }
}
