//! The machine, and its loop over instructions.

mod call;
mod data;

use super::code::{Code, FORCE_AND_HALT, HALT, Instr, MAIN, Reg};
use super::heap::{Heap, Kind, Word};
use super::{Halt, Ran};
use crate::lang::ml::operator::{Arithmetic, Op};
use crate::lang::ml::stuck::Reason;
use crate::{Limit, Limits};

pub(super) struct Machine<'c> {
    code: &'c Code,
    limits: Limits,
    pub heap: Heap,
    /// The registers of all the frames. There is always room for the largest frame at the current base.
    stack: Vec<Word>,
    returns: Vec<Return>,
    /// The length that `returns` may have without asking the limits again.
    room_for_returns: usize,
    /// The calls that may be made without asking the limits again, and all that have been allowed so far.
    credit: i64,
    credited: u64,
}

/// The place of the next instruction, and of the current frame's first register.
#[derive(Clone, Copy)]
struct Position {
    pc: usize,
    base: usize,
}

/// Where a call returns to, and how far below its frame the caller's starts.
#[derive(Clone, Copy)]
struct Return {
    pc: u32,
    shift: Reg,
}

impl<'c> Machine<'c> {
    pub fn new(code: &'c Code, limits: &Limits) -> Machine<'c> {
        let (stack, returns) = (vec![Word::ZERO; code.frame_size], Vec::new());
        let (limits, heap) = (limits.clone(), Heap::new(limits));
        Machine { code, limits, heap, stack, returns, room_for_returns: 0, credit: 0, credited: 0 }
    }

    /// Runs the program, and leaves its value in the first place of the stack.
    pub fn run_main(&mut self) -> Ran {
        self.returns.push(Return { pc: HALT as u32, shift: 0 });
        self.execute(Position { pc: MAIN, base: 0 })
    }

    /// The value of what is at `place` in the stack. Whatever is below it is kept, and whatever is above is lost.
    pub fn force_at(&mut self, place: usize) -> Ran<Word> {
        self.reserve_frame(place)?;
        self.execute(Position { pc: FORCE_AND_HALT, base: place }).map(|()| self.stack[place])
    }

    pub fn word_at(&self, place: usize) -> Word {
        self.stack[place]
    }

    pub fn put_at(&mut self, place: usize, word: Word) -> Ran {
        self.reserve_frame(place).map(|()| self.stack[place] = word)
    }

    /// From now on, keeps to `limits` and also, if `more_calls` is given, makes at most about so many more calls.
    pub fn ration(&mut self, limits: &Limits, more_calls: Option<u64>) {
        let most = more_calls.map_or(Limits::UNLIMITED, |more| self.credited.saturating_add(more));
        self.limits = limits.clone().with(Limit::Fuel, most.min(limits.get(Limit::Fuel)));
    }

    #[inline(always)]
    fn get(&self, at: Position, register: Reg) -> Word {
        self.stack[at.base + register as usize]
    }

    #[inline(always)]
    fn set(&mut self, at: Position, register: Reg, word: Word) {
        self.stack[at.base + register as usize] = word;
    }

    /// Stores a word that may be a new object, and collects garbage if it is time to.
    #[inline(always)]
    fn set_new(&mut self, at: Position, dst: Reg, word: Word) -> Ran {
        self.set(at, dst, word);
        if self.heap.is_full() {
            self.heap.collect(&mut self.stack[..=at.base + dst as usize], &self.limits)?;
        }
        Ok(())
    }

    #[cold]
    fn stuck(&self, at: Position, reason: Reason) -> Box<Halt> {
        Box::new(Halt::Stuck(reason, self.code.spans[at.pc - 1]))
    }

    /// Does arithmetic by `quickly`, on tagged words, if the operands and the result are small.
    #[inline(always)]
    fn arithmetic(
        &mut self,
        at: Position,
        op: Arithmetic,
        (dst, a, b): (Reg, Word, Word),
        quickly: impl FnOnce(i64, i64) -> Option<i64>,
    ) -> Ran {
        match quickly(a.0, b.0) {
            Some(result) if a.both_small(b) => self.set(at, dst, Word(result)),
            _ => self.binary(at, Op::Arithmetic(op), dst, a, b)?,
        }
        Ok(())
    }

    fn execute(&mut self, mut at: Position) -> Ran {
        use Arithmetic::{Minus, Plus, Times};
        let instrs = self.code.instrs.as_slice();
        loop {
            let instr = &instrs[at.pc];
            at.pc += 1;
            match *instr {
                Instr::Const { dst, word } => self.set(at, dst, word),
                Instr::BigConst { dst, index } => self.big_constant(at, dst, index)?,
                Instr::Move { dst, src } => self.set(at, dst, self.get(at, src)),

                Instr::Binary { op, dst, a, b } => self.binary(at, op, dst, self.get(at, a), self.get(at, b))?,
                Instr::Add { dst, a, b } => {
                    self.arithmetic(at, Plus, (dst, self.get(at, a), self.get(at, b)), i64::checked_add)?;
                }
                Instr::Sub { dst, a, b } => {
                    self.arithmetic(at, Minus, (dst, self.get(at, a), self.get(at, b)), i64::checked_sub)?;
                }
                Instr::Mul { dst, a, b } => {
                    self.arithmetic(at, Times, (dst, self.get(at, a), self.get(at, b)), |a, b| a.checked_mul(b >> 1))?;
                }
                Instr::AddConst { dst, a, n } => {
                    self.arithmetic(at, Plus, (dst, self.get(at, a), Word::int(n)), i64::checked_add)?;
                }
                Instr::SubConst { dst, a, n } => {
                    self.arithmetic(at, Minus, (dst, self.get(at, a), Word::int(n)), i64::checked_sub)?;
                }

                Instr::Jump { to } => at.pc = to as usize,
                Instr::Unless { test, a, b, to } => {
                    at.jump_unless(self.compare(at, test, self.get(at, a), self.get(at, b))?, to);
                }
                Instr::UnlessConst { test, a, n, to } => {
                    at.jump_unless(self.compare(at, test, self.get(at, a), Word::int(n))?, to);
                }
                Instr::UnlessTrue { src, to } => at.jump_unless(self.truth(at, src)?, to),
                Instr::UnlessTag { src, label, to } => at.jump_unless(self.tag(at, src)? == label, to),

                Instr::Record { dst, layout } => self.record(at, dst, layout)?,
                Instr::Union { dst, label, src } => self.wrap(at, dst, Kind::Union, label, src)?,
                Instr::Ref { dst, src } => self.wrap(at, dst, Kind::Ref, 0, src)?,
                Instr::Field { dst, src, label } => self.set(at, dst, self.field(at, src, label)?),
                Instr::Is { dst, src, label } => self.set(at, dst, Word::bool(self.tag(at, src)? == label)),
                Instr::Contents { dst, src, label } => self.set(at, dst, self.contents(at, src, label)?),
                Instr::Read { dst, src } => self.set(at, dst, self.heap.slot(self.reference(at, src)?, 0)),
                Instr::Assign { dst, target, src } => {
                    self.heap.set_slot(self.reference(at, target)?, 0, self.get(at, src));
                    self.set(at, dst, self.get(at, src));
                }
                Instr::ExpectFields { src, layout } => self.expect_fields(at, src, layout)?,
                Instr::Load { dst, object, slot } => {
                    self.set(at, dst, self.heap.slot(self.get(at, object), slot as usize))
                }

                Instr::Closure { dst, function } => at = self.closure(at, dst, function)?,
                Instr::Apply { dst, function, argument } => at = self.apply::<false>(at, dst, function, argument)?,
                Instr::TailApply { dst, function, argument } => at = self.apply::<true>(at, dst, function, argument)?,
                Instr::Call { arity, dst, closure, entry } => {
                    at = self.call::<false>(at, arity, dst, closure, entry)?
                }
                Instr::TailCall { arity, dst, closure, entry } => {
                    at = self.call::<true>(at, arity, dst, closure, entry)?
                }
                Instr::Return { src } => at = self.leave(at, self.get(at, src)),

                Instr::Delay { dst } => self.wrap(at, dst, Kind::Delayed, 0, dst)?,
                Instr::Force { dst, src } => at = self.force(at, dst, src)?,
                Instr::Update { dst } => self.update(at, dst),
                Instr::TailForce { src } => at = self.tail_force(at, src)?,

                Instr::Fail { failure } => return Err(self.stuck(at, failure.into())),
                Instr::Halt => return Ok(()),
            }
        }
    }
}

impl Position {
    #[inline(always)]
    fn jump_unless(&mut self, passed: bool, to: u32) {
        if !passed {
            // As a conditional move, this would make fetching the next instruction wait for the test.
            std::hint::cold_path();
            self.pc = to as usize;
        }
    }
}
