//! Closures, calls and thunks. Each of these instructions gives the position at which the machine goes on.

use super::{Machine, Position, Return};
use crate::lang::ml::eval::code::{Address, Instr, Reg, Source, UPDATE_AND_RETURN};
use crate::lang::ml::eval::heap::{Kind, Word};
use crate::lang::ml::eval::{Halt, Ran};
use crate::lang::ml::stuck::Reason;
use crate::{Limit, Limits};

/// How many registers count as one node, for [`Limit::Nodes`]. It bounds a recursion whose frames are large.
const REGISTERS_PER_NODE: u64 = 8;
const CALLS_BETWEEN_POLLS: u64 = 1 << 14;

impl Machine<'_> {
    #[inline(never)]
    pub(super) fn closure(&mut self, at: Position, dst: Reg, index: u32) -> Ran<Position> {
        let function = &self.code.functions[index as usize];
        let closure = self.heap.begin(Kind::Closure, index, function.captures.len());
        for source in &function.captures {
            self.heap.push(match *source {
                Source::Register(register) => self.get(at, register),
                Source::Captured(slot) => self.heap.slot(self.get(at, function.maker), slot as usize),
            });
        }
        self.set_new(at, dst, closure).map(|()| Position { pc: function.end as usize, ..at })
    }

    #[inline(always)]
    pub(super) fn call<const TAIL: bool>(
        &mut self,
        at: Position,
        arity: u8,
        dst: Reg,
        closure: Reg,
        entry: Address,
    ) -> Ran<Position> {
        self.spend(arity)?;
        let (closure, arity) = (self.get(at, closure), Reg::from(arity));
        let callee = self.enter::<TAIL>(at, dst, entry)?;
        if TAIL {
            (0..arity).for_each(|argument| self.set(at, argument, self.get(at, dst + argument)));
        }
        self.set(callee, arity, closure);
        Ok(callee)
    }

    #[inline(always)]
    pub(super) fn apply<const TAIL: bool>(
        &mut self,
        at: Position,
        dst: Reg,
        function: Reg,
        argument: Reg,
    ) -> Ran<Position> {
        let (value, argument) = (self.get(at, function), self.get(at, argument));
        let header = self.heap.header(value);
        let earlier = match header {
            _ if header.is(Kind::Closure) => 0,
            _ if header.is(Kind::Partial) => header.len() - 1,
            _ => return Err(self.stuck(at, Reason::NotFunction(self.heap.shape(value)))),
        };
        self.spend(1)?;
        let function = &self.code.functions[header.detail() as usize];
        if earlier + 1 < usize::from(function.arity) {
            self.apply_partly(at, dst, value, argument)?;
            return Ok(if TAIL { self.leave(at, self.get(at, dst)) } else { at });
        }
        let callee = self.enter::<TAIL>(at, dst, function.entry)?;
        (0..earlier).for_each(|slot| self.set(callee, slot as Reg, self.heap.slot(value, 1 + slot)));
        self.set(callee, earlier as Reg, argument);
        self.set(callee, earlier as Reg + 1, if earlier == 0 { value } else { self.heap.slot(value, 0) });
        Ok(callee)
    }

    #[inline(never)]
    fn apply_partly(&mut self, at: Position, dst: Reg, function: Word, argument: Word) -> Ran {
        let partial = match self.heap.header(function) {
            header if header.is(Kind::Closure) => {
                self.heap.allocate(Kind::Partial, header.detail(), &[function, argument])
            }
            _ => self.heap.extend_partial(function, argument),
        };
        self.set_new(at, dst, partial)
    }

    /// Starts a frame at `dst`, or in a tail call takes over the current one.
    #[inline(always)]
    fn enter<const TAIL: bool>(&mut self, at: Position, dst: Reg, entry: Address) -> Ran<Position> {
        if TAIL {
            return Ok(Position { pc: entry as usize, ..at });
        }
        if self.returns.len() >= self.room_for_returns {
            self.grow_returns()?;
        }
        self.returns.push(Return { pc: at.pc as u32, shift: dst });
        let base = at.base + dst as usize;
        self.reserve_frame(base).map(|()| Position { pc: entry as usize, base })
    }

    #[inline(always)]
    pub(super) fn leave(&mut self, at: Position, result: Word) -> Position {
        self.set(at, 0, result);
        let Return { pc, shift } = self.returns.pop().expect("even the main program has somewhere to return to");
        Position { pc: pc as usize, base: at.base - shift as usize }
    }

    #[inline(always)]
    pub(super) fn force(&mut self, at: Position, dst: Reg, src: Reg) -> Ran<Position> {
        let word = self.heap.settled(self.get(at, src));
        self.set(at, dst, word);
        let Some((closure, entry)) = self.start_thunk(word)? else { return Ok(Position { pc: at.pc + 1, ..at }) };
        let callee = self.enter::<false>(at, dst + 1, entry)?;
        self.set(callee, 0, closure);
        Ok(callee)
    }

    #[inline(always)]
    pub(super) fn update(&mut self, at: Position, dst: Reg) {
        let value = self.get(at, dst + 1);
        self.heap.set_thunk(self.get(at, dst), Kind::Evaluated, value);
        self.set(at, dst, value);
    }

    #[inline(never)]
    pub(super) fn tail_force(&mut self, mut at: Position, src: Reg) -> Ran<Position> {
        let word = self.heap.settled(self.get(at, src));
        let Some((closure, entry)) = self.start_thunk(word)? else { return Ok(self.leave(at, word)) };
        let is_update = |caller: &Return| matches!(self.code.instrs[caller.pc as usize], Instr::Update { .. });
        if self.returns.last().is_some_and(is_update) {
            // This frame is evaluating a thunk already, and one update will do for both.
            self.heap.set_thunk(word, Kind::Evaluated, self.stack[at.base - 1]);
        } else {
            self.set(at, 0, word);
            at = self.enter::<false>(Position { pc: UPDATE_AND_RETURN, ..at }, 1, entry)?;
        }
        self.set(at, 0, closure);
        Ok(Position { pc: entry as usize, ..at })
    }

    /// If `word` is a thunk, its closure and that closure's code.
    #[inline(always)]
    fn start_thunk(&mut self, word: Word) -> Ran<Option<(Word, Address)>> {
        let header = self.heap.header(word);
        if header.is(Kind::Running) {
            return Err(self.endless());
        } else if !header.is(Kind::Delayed) {
            return Ok(None);
        }
        self.spend(1)?;
        let closure = self.heap.slot(word, 0);
        self.heap.set_thunk(word, Kind::Running, Word::ZERO);
        Ok(Some((closure, self.code.functions[self.heap.header(closure).detail() as usize].entry)))
    }

    /// A thunk needs its own value, so it would recurse past any limit.
    #[cold]
    fn endless(&self) -> Box<Halt> {
        let first = std::cmp::min_by_key(Limit::MlCalls, Limit::Fuel, |&limit| self.limits.get(limit));
        let most = self.limits.get(first).min(Limits::UNLIMITED - 1);
        let passed = self.limits.clone().with(first, most).check(first, most + 1);
        passed.expect_err("one more than a limit is past it").into()
    }

    #[inline(always)]
    fn spend(&mut self, calls: u8) -> Ran {
        self.credit -= i64::from(calls);
        if self.credit < 0 { self.renew_credit() } else { Ok(()) }
    }

    #[cold]
    fn renew_credit(&mut self) -> Ran {
        let spent = self.credited + self.credit.unsigned_abs();
        self.limits.check(Limit::Fuel, spent)?;
        let credit = (self.limits.get(Limit::Fuel) - spent).min(CALLS_BETWEEN_POLLS);
        (self.credit, self.credited) = (credit as i64, spent + credit);
        Ok(self.limits.poll()?)
    }

    #[cold]
    fn grow_returns(&mut self) -> Ran {
        let depth = self.returns.len();
        self.limits.check(Limit::MlCalls, depth as u64 + 1)?;
        self.room_for_returns = self.limits.get(Limit::MlCalls).min(2 * depth as u64 + 64) as usize;
        self.returns.reserve_exact(self.room_for_returns - depth);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn reserve_frame(&mut self, base: usize) -> Ran {
        if base + self.code.frame_size > self.stack.len() { self.grow_stack(base) } else { Ok(()) }
    }

    #[cold]
    fn grow_stack(&mut self, base: usize) -> Ran {
        self.limits.check(Limit::Nodes, (base as u64).div_ceil(REGISTERS_PER_NODE))?;
        self.limits.check(Limit::Memory, Word::BYTES * base as u64)?;
        let most = self.limits.get(Limit::Nodes).saturating_mul(REGISTERS_PER_NODE);
        let length = most.min((base + base / 4 + 256) as u64) as usize + self.code.frame_size;
        self.stack.reserve_exact(length - self.stack.len());
        self.stack.resize(length, Word::ZERO);
        Ok(())
    }
}
