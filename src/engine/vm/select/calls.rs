//! The ops for calls and returns.

use super::{BLANK, Op, Opcode, Selector};
use crate::engine::ir::{Call, Callee, Src};

impl Selector<'_> {
    pub(super) fn call(&mut self, Call { callee, args, results, .. }: &Call) {
        let start = self.proc.frame();
        let import = match *callee {
            Callee::Proc(callee) if self.program.procs[callee].is_import() => Some(callee),
            Callee::Proc(_) | Callee::Entry(_) => None,
        };
        // A `Call` op itself moves two arguments and one result.
        let (moved_args, moved_results) = if import.is_some() { (0, 0) } else { (2, 1) };
        (start..).zip(args).skip(moved_args).for_each(|(slot, arg)| self.copy(slot, *arg));
        if let Some(import) = import {
            let width = args.len().max(results.len());
            self.checked(start + width);
            self.emit(Op { code: Opcode::CallHost, a: start as u32, b: width as u32, k: import as u64, ..BLANK });
        } else {
            let [a, b] = [0, 1].map(|nth| args.get(nth).map_or(0, |arg| self.operand(*arg, nth)));
            let dst = results.first().map_or(self.checked(start), |result| self.slot(*result));
            let op = Op { dst, a, b, k: start as u64, ..BLANK };
            match *callee {
                Callee::Proc(callee) => self.enter(Op { code: Opcode::Call, ..op }, callee),
                Callee::Entry(entry) => {
                    _ = self.emit(Op { code: Opcode::Exec, k: op.k | u64::from(self.slot(entry)) << 32, ..op })
                }
            }
        }
        for (slot, result) in (start..).zip(results).skip(moved_results) {
            self.emit(Op { code: Opcode::Copy, dst: self.slot(*result), a: self.checked(slot), ..BLANK });
        }
    }

    fn enter(&mut self, op: Op, callee: usize) {
        let at = self.emit(op);
        self.calls.push((at, callee));
    }

    pub(super) fn tail_call(&mut self, Call { callee, args, .. }: &Call) {
        match *callee {
            Callee::Proc(callee) => {
                self.move_to_start(args);
                self.enter(Op { code: Opcode::TailCall, ..BLANK }, callee);
            }
            Callee::Entry(entry) => {
                let slot =
                    if self.proc.slot(entry) < args.len() { self.code.widest - 1 } else { self.proc.slot(entry) };
                self.copy(slot, Src::Reg(entry));
                self.move_to_start(args);
                self.emit(Op { code: Opcode::TailExec, k: (slot as u64) << 32, ..BLANK });
            }
        }
    }

    pub(super) fn give_back(&mut self, values: &[Src]) -> Op {
        if let [only] = *values {
            return Op { code: Opcode::Return, a: self.operand(only, 0), ..BLANK };
        }
        self.move_to_start(values);
        Op { code: Opcode::Return, ..BLANK }
    }

    /// Puts `srcs` in the first slots of the frame, all at once. One whose slot is overwritten before its turn waits in
    /// the second half of the frame's width.
    fn move_to_start(&mut self, srcs: &[Src]) {
        let (proc, beyond) = (self.proc, self.code.widest / 2 - 1);
        let slot = |src: &Src| src.reg().map(|reg| proc.slot(reg));
        let waits = |turn: usize| slot(&srcs[turn]).is_some_and(|from| from < turn && slot(&srcs[from]) != Some(from));
        (0..srcs.len()).filter(|&turn| waits(turn)).for_each(|turn| self.copy(beyond + turn, srcs[turn]));
        for (turn, &src) in srcs.iter().enumerate() {
            if waits(turn) {
                self.emit(Op { code: Opcode::Copy, dst: self.checked(turn), a: self.checked(beyond + turn), ..BLANK });
            } else {
                self.copy(turn, src);
            }
        }
    }
}
