//! Chooses the VM's ops for a unit.

mod arithmetic;
mod calls;
mod data;

use std::ops::Range;

use super::dispatch::Handler;
use super::ops::Opcode;
use super::{Code, Op};
use crate::engine::ir::{Ins, Operation, Proc, Program, Reg, Src};
use crate::engine::unit::{Piece, Site, Unit};

impl Code {
    /// Without `metered`, the code uses no fuel.
    pub fn new(program: &Program, unit: &Unit, metered: bool) -> Code {
        let (ops, sites) = (vec![BLANK, Op { code: Opcode::Finish, ..BLANK }], vec![Site::default(); Code::START]);
        let mut code = Code { ops, sites, entries: Vec::new(), widest: unit.widest };
        let (mut starts, mut calls) = (Vec::new(), Vec::new());
        for piece in &unit.pieces {
            starts.push(code.ops.len());
            let proc = &program.procs[piece.proc];
            Selector { code: &mut code, calls: &mut calls, program, piece, proc, metered, pc: 0, jumps: Vec::new() }
                .piece();
        }
        for (at, callee) in calls {
            code.ops[at].k |= u64::from(distance(at, starts[unit.by_proc[&callee]])) << 32;
        }
        code.entries
            .extend(program.entries().take_while(|_| unit.uses_entries).map(|entry| starts[unit.by_proc[&entry]]));
        let mut next = Opcode::Leave;
        for op in code.ops.iter_mut().rev() {
            op.handler = Handler::pair(op.code, next).unwrap_or(Handler::single(op.code));
            next = op.code;
        }
        code
    }
}

fn distance(from: usize, to: usize) -> u32 {
    let bytes = (to as isize - from as isize) * size_of::<Op>() as isize;
    i32::try_from(bytes).expect("a unit is under 2 GiB").cast_unsigned()
}

struct Selector<'a> {
    code: &'a mut Code,
    /// Each `Call` op, with its callee.
    calls: &'a mut Vec<(usize, usize)>,
    program: &'a Program,
    piece: &'a Piece,
    proc: &'a Proc,
    metered: bool,
    pc: usize,
    /// Each op that jumps, with the instruction that it goes to.
    jumps: Vec<(usize, usize)>,
}

const BLANK: Op = Op { code: Opcode::Leave, handler: Handler::single(Opcode::Leave), dst: 0, a: 0, b: 0, k: 0 };

impl Selector<'_> {
    fn piece(mut self) {
        let range = self.piece.range.clone();
        let mut starts = Vec::with_capacity(range.len());
        while let pc = range.start + starts.len()
            && pc < range.end
        {
            let (start, tail) = (self.code.ops.len(), self.loop_tail(&self.proc.code[pc]));
            let Some(mut tail) = tail else {
                starts.extend(std::iter::repeat_n(start, self.select(pc..range.end)));
                continue;
            };
            starts.push(start);
            while !tail.is_empty() {
                tail.start += self.select(tail.clone());
            }
            self.jump(Op { code: Opcode::Jump, ..BLANK }, tail.end);
        }
        self.leave_for(range.end);
        for (at, target) in std::mem::take(&mut self.jumps) {
            let to = if range.contains(&target) { starts[target - range.start] } else { self.leave_for(target) };
            self.code.ops[at].dst = distance(at, to);
        }
    }

    /// Emits the ops for the first instruction in `range`, or the first few, and says how many.
    fn select(&mut self, range: Range<usize>) -> usize {
        self.pc = range.start;
        let code = &self.proc.code[range];
        self.checked_element(code).or_else(|| self.two_floats(code)).unwrap_or_else(|| {
            self.ins(&code[0]);
            1
        })
    }

    fn jump(&mut self, op: Op, pc: usize) {
        let at = self.emit(op);
        self.jumps.push((at, pc));
    }

    /// If `ins` jumps to the last few instructions of a loop, those: a copy of them saves the jump in every round.
    fn loop_tail(&self, ins: &Ins) -> Option<Range<usize>> {
        const LONGEST: usize = 8;
        let Ins::Jump(target) = ins else { return None };
        let start = self.proc.place(*target);
        let ahead = self.proc.code.get(start..self.piece.range.end).filter(|_| self.piece.range.contains(&start))?;
        let plain = |ins: &&Ins| {
            !matches!(ins, Ins::Loop(_) | Ins::Call(_) | Ins::TailCall(_) | Ins::Return(_) | Ins::Table { .. })
        };
        let length = ahead.iter().take(LONGEST).take_while(plain).position(|ins| matches!(ins, Ins::LoopEnd(_)))?;
        Some(start..start + length)
    }

    fn leave_for(&mut self, pc: usize) -> usize {
        self.pc = pc;
        self.emit(BLANK)
    }

    fn emit(&mut self, op: Op) -> usize {
        self.code.ops.push(op);
        self.code.sites.push(Site::new(self.piece.proc, self.pc));
        self.code.ops.len() - 1
    }

    /// Every slot in every op passes through here, since running does not check them.
    fn checked(&self, slot: usize) -> u32 {
        assert!(slot < self.code.widest);
        slot as u32
    }

    fn slot(&self, reg: Reg) -> u32 {
        self.checked(self.proc.slot(reg))
    }

    /// One of the two slots that hold nothing from one instruction to the next.
    fn scratch(&self, nth: usize) -> u32 {
        self.checked(self.proc.frame() - 2 - nth)
    }

    /// A slot that holds `src`, which for a constant is the `nth` scratch slot.
    fn operand(&mut self, src: Src, nth: usize) -> u32 {
        let slot = src.reg().map_or(self.scratch(nth), |reg| self.slot(reg));
        self.copy(slot as usize, src);
        slot
    }

    fn copy(&mut self, dst: usize, src: Src) {
        let dst = self.checked(dst);
        match src {
            Src::Reg(reg) if self.slot(reg) == dst => return,
            Src::Reg(reg) => self.emit(Op { code: Opcode::Copy, dst, a: self.slot(reg), ..BLANK }),
            Src::Word(k) => self.emit(Op { code: Opcode::Const, dst, k, ..BLANK }),
        };
    }

    fn on_two(&mut self, code: Opcode, a: Src, b: Src) -> Op {
        let a = self.operand(a, 0);
        match b {
            Src::Reg(b) => Op { code, a, b: self.slot(b), ..BLANK },
            Src::Word(k) => Op { code: code.with_constant(), a, k, ..BLANK },
        }
    }

    fn ins(&mut self, ins: &Ins) {
        let op = match *ins {
            Ins::Nop | Ins::Label(_) | Ins::Loop(_) | Ins::LoopEnd(_) => return,
            Ins::Tick | Ins::Probe if !self.metered => return,
            Ins::Tick => Op { code: Opcode::Tick, ..BLANK },
            Ins::Probe => Op { code: Opcode::Probe, ..BLANK },
            Ins::Copy { dst, src } => return self.copy(self.proc.slot(dst), src),
            Ins::Big { .. } | Ins::Fail(_) => BLANK,
            Ins::Return(_) | Ins::TailCall(_) if self.piece.is_loop => BLANK,
            Ins::Unary { dst, op, ty, a } => {
                Op { code: arithmetic::unary(op, ty), dst: self.slot(dst), a: self.operand(a, 0), ..BLANK }
            }
            Ins::Binary { dst, of } => {
                let Operation { op, ty, a, b } = of.on_words();
                Op { dst: self.slot(dst), ..self.on_two(arithmetic::binary(op, ty), a, b) }
            }
            Ins::Checked { dst, op, a, b, .. } => {
                Op { dst: self.slot(dst), ..self.on_two(arithmetic::checked(op), a, b) }
            }
            Ins::Load { dst, variable } => {
                return self.shared(dst, Op { code: Opcode::Load, k: variable.into(), ..BLANK });
            }
            Ins::Take { dst, variable } => Op { code: Opcode::Load, dst: self.slot(dst), k: variable.into(), ..BLANK },
            Ins::Store { variable, src } => {
                Op { code: Opcode::Store, a: self.operand(src, 0), k: variable.into(), ..BLANK }
            }
            Ins::Share { dst, src } => return self.shared(dst, Op { code: Opcode::Copy, a: self.slot(src), ..BLANK }),
            Ins::Release(reg) => Op { code: Opcode::Release, a: self.slot(reg), ..BLANK },
            Ins::Constant { dst, index } => {
                return self.shared(dst, Op { code: Opcode::Constant, k: index.into(), ..BLANK });
            }
            Ins::Make { dst, shape, ref lanes } => return self.make(dst, shape, lanes),
            Ins::Unpack(ref unpack) => return self.unpack(unpack),
            Ins::Read { dst, place } => return self.read(dst, place),
            Ins::Write { place, kind, src, fresh } => return self.write(place, kind, src, fresh),
            Ins::Apply { dst, routine, object, b, c } => self.apply(dst, routine, object, [b, c]),
            Ins::Bound { index, within, width, .. } => {
                let is_sequence = within.reg().is_some_and(|reg| self.proc.kind(reg).is_reference());
                let code = if is_sequence { Opcode::BoundLength } else { Opcode::Bound };
                Op { code, a: self.operand(within, 0), b: self.slot(index), k: width.into(), ..BLANK }
            }
            Ins::Call(ref call) => return self.call(call),
            Ins::TailCall(ref call) => return self.tail_call(call),
            Ins::Return(ref values) => self.give_back(values),
            Ins::Jump(_) => Op { code: Opcode::Jump, ..BLANK },
            Ins::CountDown { counter, .. } => Op { code: Opcode::CountDown, a: self.slot(counter), ..BLANK },
            Ins::Branch { test, when, .. } => {
                let Operation { op, ty, a, b } = test.on_words();
                match (a, arithmetic::jump_if(op, ty, when)) {
                    (Src::Word(_), (_, Some(mirrored))) => self.on_two(mirrored, b, a),
                    (_, (code, _)) => self.on_two(code, a, b),
                }
            }
            Ins::Table { index, low, ref targets } => {
                let (a, b) = (self.slot(index), targets.len() as u32 - 1);
                self.emit(Op { code: Opcode::Table, a, b, k: low.cast_unsigned(), ..BLANK });
                Op { code: Opcode::Jump, ..BLANK }
            }
        };
        if ins.targets().is_empty() {
            self.emit(op);
        }
        ins.targets().iter().for_each(|&target| self.jump(op, self.proc.place(target)));
    }
}
