//! The meaning of each register instruction, at any size of number and with every limit.

use super::Run;
use crate::engine::RunError;
use crate::engine::ir::{Call, Ins, Operation, Proc, Reg, Src};
use crate::engine::unit::Site;
use crate::{Limit, Nat, Type, Value};

impl<'a> Run<'a> {
    #[inline]
    pub(super) fn proc(&self) -> &'a Proc {
        &self.runtime.program.procs[self.function]
    }

    pub(super) fn step(&mut self) -> Result<(), RunError> {
        let (proc, limits) = (self.proc(), &self.runtime.limits);
        let ins = &proc.code[self.pc];
        self.pc += 1;
        self.credit += 1;
        match ins {
            Ins::Nop | Ins::Label(_) | Ins::LoopEnd(_) => {}
            Ins::Copy { dst, src } => self.write(*dst, self.read(*src, proc.ty(*dst))),
            Ins::Big { dst, value } => self.write(*dst, value.clone().into()),
            Ins::Unary { dst, op, ty, a } => self.write(*dst, op.apply(&self.read(*a, *ty))),
            Ins::Binary { dst, of: Operation { op, ty, a, b } } => {
                let b = self.read(*b, *ty);
                let a = match a {
                    Src::Reg(a) if proc.slot(*a) == proc.slot(*dst) => {
                        self.memory.frames.take(self.base + proc.slot(*a), *ty)
                    }
                    _ => self.read(*a, *ty),
                };
                self.write(*dst, op.apply(a, &b, limits)?);
            }
            Ins::Load { dst, variable } => self.write(*dst, self.memory.variables.get(*variable as usize, Type::Nat)),
            Ins::Store { variable, src } => self.memory.variables.set(*variable as usize, self.read(*src, Type::Nat)),
            Ins::Tick => {
                self.fuel_used += 1;
                limits.check(Limit::Fuel, self.fuel_used).and(limits.poll())?;
            }
            Ins::Loop(head) => self.accelerate(Some(*head))?,
            Ins::Jump(target) => self.pc = proc.place(*target),
            Ins::Branch { test: Operation { op, ty, a, b }, when, target } => {
                if matches!(op.apply(self.read(*a, *ty), &self.read(*b, *ty), limits)?, Value::Bool(holds) if holds == *when)
                {
                    self.pc = proc.place(*target);
                }
            }
            Ins::CountDown { counter, target } => {
                let Value::Nat(rounds) = self.read(Src::Reg(*counter), Type::Nat) else { unreachable!() };
                if rounds != Nat::ONE {
                    self.pc = proc.place(*target);
                }
                self.write(*counter, (rounds - Nat::ONE).into());
            }
            Ins::Call(call) => self.call(call)?,
            Ins::Return(values) => {
                self.pass(values, self.runtime.program.module.functions()[self.function].signature().outputs());
                self.leave();
            }
        }
        Ok(())
    }

    #[inline]
    fn read(&self, src: Src, ty: Type) -> Value {
        match src {
            Src::Reg(reg) => self.memory.frames.get(self.base + self.proc().slot(reg), ty),
            Src::Word(word) => Value::from_word(ty, word),
        }
    }

    #[inline]
    fn write(&mut self, reg: Reg, value: Value) {
        self.memory.frames.set(self.base + self.proc().slot(reg), value);
    }

    /// Makes these the values on their way to or from a call.
    fn pass(&mut self, srcs: &[Src], types: &[Type]) {
        self.memory.values.clear();
        for (src, ty) in srcs.iter().zip(types).rev() {
            self.memory.values.push(self.read(*src, *ty));
        }
    }

    fn call(&mut self, call: &Call) -> Result<(), RunError> {
        let program = &self.runtime.program;
        self.pass(&call.args, program.module.functions()[call.callee].signature().inputs());
        self.pc -= 1;
        if program.procs[call.callee].is_import() {
            self.runtime.imports.call(call.callee, &mut self.memory.values)?;
            self.finish_call();
            return Ok(());
        }
        self.suspend();
        self.runtime.limits.check_calls(self.memory.callers.len(), self.base)?;
        self.enter(call.callee)
    }

    /// Leaves the current frame waiting at its call.
    pub(super) fn suspend(&mut self) {
        self.memory.callers.push(Site::new(self.function, self.pc));
        self.base += self.proc().frame();
    }

    /// Starts `function` on the values that were passed.
    #[inline]
    pub(super) fn enter(&mut self, function: usize) -> Result<(), RunError> {
        (self.function, self.pc) = (function, 0);
        self.memory.frames.reserve(self.base + self.proc().frame());
        let mut slot = self.base;
        while let Some(value) = self.memory.values.pop() {
            self.memory.frames.set(slot, value);
            slot += 1;
        }
        self.accelerate(None)
    }

    /// Ends the current function with the values that were passed.
    #[inline]
    pub(super) fn leave(&mut self) {
        self.memory.frames.forget_bigs(self.base..self.base + self.proc().frame());
        let Some(caller) = self.memory.callers.pop() else { return self.finished = true };
        (self.function, self.pc) = (caller.proc(), caller.pc());
        self.base -= self.proc().frame();
        self.finish_call();
    }

    /// Gives the call that the current frame is at the values that were passed.
    pub(super) fn finish_call(&mut self) {
        let Ins::Call(call) = &self.proc().code[self.pc] else { unreachable!("a waiting frame is at a call") };
        for &result in &call.results {
            let value = self.memory.values.pop().expect("the signature was checked");
            self.write(result, value);
        }
        self.pc += 1;
    }
}
