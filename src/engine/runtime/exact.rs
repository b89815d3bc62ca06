//! The meaning of each register instruction, at any size of number, with every limit and every failure.

use super::{FIRST_FRAME, Run};
use crate::engine::RunError;
use crate::engine::heap::{Address, Object};
use crate::engine::ir::{Call, Callee, FailureId, Ins, Kind, Operation, Place, Proc, Reg, Src};
use crate::engine::unit::Site;
use crate::{Limit, LimitError, Limits, Nat, Value};

impl<'a> Run<'a, '_> {
    #[inline]
    pub(super) fn proc(&self) -> &'a Proc {
        &self.world.program.procs[self.function]
    }

    pub(super) fn step(&mut self) -> Result<(), RunError> {
        let (program, proc, limits) = (self.world.program, self.proc(), self.world.limits);
        let ins = &proc.code[self.pc];
        self.pc += 1;
        self.credit += 1;
        match *ins {
            Ins::Nop | Ins::Label(_) | Ins::LoopEnd(_) => {}
            Ins::Copy { dst, src } => self.write(dst, self.read(src)),
            Ins::Big { dst, ref value } => self.write(dst, value.clone()),
            Ins::Unary { dst, op, ty, a } => self.write(dst, Kind::word(op.apply(ty.value(self.read(a))))),
            Ins::Binary { dst, of: Operation { op, ty, a, b } } => {
                let b = self.read(b);
                let a = match a {
                    Src::Reg(a) if proc.slot(a) == proc.slot(dst) => self.frames.take(self.base + proc.slot(a)),
                    _ => self.read(a),
                };
                let result = Kind::word(op.apply(ty.value(a), &ty.value(b), limits)?);
                self.charge(Limits::bytes_of(&result))?;
                self.write(dst, result);
            }
            Ins::Checked { dst, op, a, b, failure } => {
                let (a, b) = (self.int(a), self.int(b));
                let result = op.row().2(a, b).ok_or_else(|| self.failure(failure, a, b))?;
                self.write(dst, result.cast_unsigned().into());
            }
            Ins::Load { dst, variable } => self.share(dst, self.variables.get(variable as usize)),
            Ins::Take { dst, variable } => self.write(dst, self.variables.get(variable as usize)),
            Ins::Store { variable, src } => self.variables.set(variable as usize, self.read(src)),

            Ins::Share { dst, src } => self.share(dst, self.read(Src::Reg(src))),
            Ins::Release(reg) => self.world.heap.release(self.object(reg)),
            Ins::Constant { dst, index } => {
                let constant = self.world.heap.constant(index as usize, program)?;
                self.share(dst, constant.into());
            }
            Ins::Make { dst, shape, ref lanes } => {
                let cell = self.world.heap.cell(shape, lanes.len() as u32)?;
                for ((lane, &src), &kind) in (0..).zip(lanes).zip(&program.tables.shapes.all[shape as usize].kinds) {
                    cell.field(Place::lane(dst, lane).offset).set(self.lane(kind, src)?);
                }
                self.write(dst, cell.word().into());
            }
            Ins::Unpack(ref unpack) => {
                let cell = self.object(unpack.object);
                for (&dst, &lane) in unpack.dsts.iter().zip(&unpack.lanes) {
                    self.write(dst, cell.field(Place::lane(dst, lane).offset).get::<u64>().into());
                }
                self.world.heap.dismantle(cell, program.tables.shapes.all[unpack.shape as usize].kinds.len() as u32);
            }
            Ins::Read { dst, place } => {
                let word = self.address(place).read(place.format);
                self.share(
                    dst,
                    if proc.kind(dst) == Kind::Nat { self.world.heap.naturals.get(word) } else { word.into() },
                );
            }
            Ins::Write { place, kind, src, fresh } => {
                let (address, word) = (self.address(place), self.lane(kind, src)?);
                match kind {
                    Kind::Nat if !fresh => self.world.heap.naturals.release(address.get()),
                    Kind::Owned if !fresh => self.world.heap.release(address.object()),
                    _ => {}
                }
                address.write(place.format, word);
            }
            Ins::Apply { dst, routine, object, b, c } => {
                let (object, b, c) = (self.object(object), self.int(b).cast_unsigned(), self.int(c).cast_unsigned());
                // SAFETY: the checker has seen to the kinds of the operands, and lowering checks each index first.
                let result = unsafe { self.world.heap.apply(routine, object, b, c) }?;
                self.write(dst, result.into());
            }
            Ins::Bound { index, within, width, failure } => {
                let sequence = within.reg().filter(|&reg| proc.kind(reg).is_reference());
                let length = sequence.map_or_else(|| self.int(within), |reg| self.object(reg).length().cast_signed());
                let index = self.int(Src::Reg(index));
                if !(0..=length - i64::from(width)).contains(&index) {
                    return Err(self.failure(failure, index, length));
                }
            }

            Ins::Call(ref call) => self.call(call)?,
            Ins::TailCall(ref call) => {
                let callee = self.pass_to(call);
                self.frames.forget_bigs(self.base..self.base + proc.frame());
                self.enter(callee)?;
            }
            Ins::Return(ref values) => {
                self.pass(values);
                self.leave();
            }
            Ins::Fail(failure) => return Err(self.failure(failure, 0, 0)),
            Ins::Tick | Ins::Probe => {
                limits.check(Limit::Fuel, self.fuel_used + 1).and(limits.poll())?;
                self.fuel_used += u64::from(*ins == Ins::Tick);
            }
            Ins::Loop(head) => self.accelerate(Some(head))?,
            Ins::Jump(target) => self.pc = proc.place(target),
            Ins::Branch { test: Operation { op, ty, a, b }, when, target } => {
                if matches!(op.apply(ty.value(self.read(a)), &ty.value(self.read(b)), limits)?, Value::Bool(it) if it == when)
                {
                    self.pc = proc.place(target);
                }
            }
            Ins::CountDown { counter, target } => {
                let left = self.frames.take(self.base + proc.slot(counter)) - Nat::ONE;
                if !left.is_zero() {
                    self.pc = proc.place(target);
                }
                self.write(counter, left);
            }
            Ins::Table { index, low, ref targets } => {
                self.pc = proc.place(Ins::choose(self.int(Src::Reg(index)), low, targets))
            }
        }
        Ok(())
    }

    #[inline]
    fn read(&self, src: Src) -> Nat {
        match src {
            Src::Reg(reg) => self.frames.get(self.base + self.proc().slot(reg)),
            Src::Word(word) => word.into(),
        }
    }

    fn int(&self, src: Src) -> i64 {
        self.read(src).low_word().cast_signed()
    }

    fn object(&self, reg: Reg) -> Object {
        // SAFETY: the checker has seen that every register that is used as a reference holds a live one.
        unsafe { Object::at(self.frames.words[self.base + self.proc().slot(reg)]) }
    }

    fn address(&self, Place { object, index, stride, offset, .. }: Place) -> Address {
        let element = |index| self.int(Src::Reg(index)).cast_unsigned() * u64::from(stride) + u64::from(offset);
        index.map_or(self.object(object).field(offset), |index| self.object(object).elements().offset(element(index)))
    }

    /// What an object holds for `src`.
    fn lane(&mut self, kind: Kind, src: Src) -> Result<u64, LimitError> {
        if kind != Kind::Nat {
            return Ok(self.read(src).low_word());
        }
        let lane = self.world.heap.naturals.add(self.read(src));
        self.charge(0).map(|()| lane)
    }

    #[inline]
    fn write(&mut self, reg: Reg, lane: Nat) {
        self.frames.set(self.base + self.proc().slot(reg), lane);
    }

    /// Writes a lane that stays where it came from too.
    fn share(&mut self, reg: Reg, lane: Nat) {
        self.write(reg, lane);
        if self.proc().kind(reg) == Kind::Owned {
            self.object(reg).retain();
        }
    }

    #[cold]
    fn failure(&self, failure: FailureId, a: i64, b: i64) -> RunError {
        let (problem, position) = &self.world.program.tables.failures[failure as usize];
        RunError::Failed(problem.at(a, b, *position))
    }

    /// Notes `bytes` more of big numbers, and fails if they, the frames and the heap are over the limit on memory.
    #[inline]
    fn charge(&mut self, bytes: u64) -> Result<(), LimitError> {
        let heap = &mut *self.world.heap;
        let fixed = 8 * (self.base - FIRST_FRAME + self.callers.len()) as u64 + heap.naturals.bytes();
        let bigs = std::cell::OnceCell::new();
        let all = || Vec::from_iter(self.frames.bigs().chain(self.variables.bigs()).cloned().map(Value::Nat));
        self.meter.charge(bytes, fixed + heap.blocks.held(), || bigs.get_or_init(all).iter(), self.world.limits)?;
        heap.blocks.elsewhere = fixed + self.meter.held();
        Ok(())
    }

    /// Makes these the lanes on their way to or from a call.
    fn pass(&mut self, srcs: &[Src]) {
        self.world.lanes.clear();
        for &src in srcs {
            self.world.lanes.push(self.read(src));
        }
    }

    /// Passes the arguments, and says to which function.
    fn pass_to(&mut self, call: &Call) -> usize {
        self.pass(&call.args);
        match call.callee {
            Callee::Proc(callee) => callee,
            Callee::Entry(entry) => self.world.program.entries().start + self.int(Src::Reg(entry)) as usize,
        }
    }

    fn call(&mut self, call: &Call) -> Result<(), RunError> {
        let callee = self.pass_to(call);
        self.pc -= 1;
        if self.world.program.procs[callee].is_import() {
            // SAFETY: the checker has seen that the arguments are those that the import takes.
            unsafe { self.world.call_host(callee) }?;
            return self.finish_host_call();
        }
        self.callers.push(Site::new(self.function, self.pc));
        self.base += self.proc().frame();
        self.world.limits.check_calls(self.callers.len(), self.base)?;
        self.charge(0)?;
        self.enter(callee)
    }

    /// Starts `function` on the lanes that were passed.
    #[inline]
    pub(super) fn enter(&mut self, function: usize) -> Result<(), RunError> {
        (self.function, self.pc) = (function, 0);
        self.frames.reserve(self.base + self.proc().frame());
        (self.base..).zip(self.world.lanes.drain(..)).for_each(|(slot, lane)| self.frames.set(slot, lane));
        self.accelerate(None)
    }

    /// Ends the current function with the lanes that were passed.
    #[inline]
    pub(super) fn leave(&mut self) {
        self.frames.forget_bigs(self.base..self.base + self.proc().frame());
        let Some(caller) = self.callers.pop() else { return self.finished = true };
        (self.function, self.pc) = (caller.proc(), caller.pc());
        self.base -= self.proc().frame();
        self.finish_call();
    }

    pub(super) fn finish_host_call(&mut self) -> Result<(), RunError> {
        let given = self.world.lanes.iter().map(Limits::bytes_of).sum();
        self.charge(given)?;
        self.finish_call();
        Ok(())
    }

    /// Gives the call that the current frame is at the lanes that were passed.
    fn finish_call(&mut self) {
        let proc = self.proc();
        let Ins::Call(call) = &proc.code[self.pc] else { unreachable!("a waiting frame is at a call") };
        for (&result, lane) in call.results.iter().zip(self.world.lanes.drain(..)) {
            self.frames.set(self.base + proc.slot(result), lane);
        }
        self.pc += 1;
    }
}
