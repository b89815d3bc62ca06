//! Chooses the VM's ops for a unit.

use std::ops::Range;

use super::dispatch::Handler;
use super::ops::Opcode;
use super::{Code, Op};
use crate::Type;
use crate::code::{Binop, Unop};
use crate::engine::ir::{Call, Ins, Operation, Proc, Program, Reg, Src};
use crate::engine::unit::{Piece, Site, Unit};

impl Code {
    /// Without `metered`, the code uses no fuel.
    pub fn new(program: &Program, unit: &Unit, metered: bool) -> Code {
        let mut code =
            Code { ops: Vec::new(), sites: Vec::new(), widest: unit.widest, variables: program.variables.len() };
        let (mut starts, mut calls) = (Vec::new(), Vec::new());
        for piece in &unit.pieces {
            starts.push(code.ops.len());
            let proc = &program.procs[piece.proc];
            Selector { code: &mut code, calls: &mut calls, program, piece, proc, pc: 0, jumps: Vec::new() }
                .piece(metered);
        }
        for (at, callee) in calls {
            code.ops[at].k |= u64::from(distance(at, starts[unit.entries[&callee]])) << 32;
        }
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
    pc: usize,
    /// Each op that jumps, with the instruction that it goes to.
    jumps: Vec<(usize, usize)>,
}

const BLANK: Op = Op { code: Opcode::Leave, handler: Handler::single(Opcode::Leave), dst: 0, a: 0, b: 0, k: 0 };

impl Selector<'_> {
    fn piece(mut self, metered: bool) {
        let range = self.piece.range.clone();
        let mut starts = Vec::with_capacity(range.len());
        for pc in range.clone() {
            starts.push(self.code.ops.len());
            let tail = self.loop_tail(&self.proc.code[pc]);
            for pc in tail.clone().unwrap_or(pc..pc + 1) {
                self.pc = pc;
                self.ins(&self.proc.code[pc], metered);
            }
            if let Some(tail) = tail {
                let at = self.emit(Op { code: Opcode::Jump, ..BLANK });
                self.jumps.push((at, tail.end));
            }
        }
        self.leave_for(range.end);
        for (at, target) in std::mem::take(&mut self.jumps) {
            let to = if range.contains(&target) { starts[target - range.start] } else { self.leave_for(target) };
            self.code.ops[at].dst = distance(at, to);
        }
    }

    /// If `ins` jumps to the last few instructions of a loop, those: a copy of them saves the jump in every round.
    fn loop_tail(&self, ins: &Ins) -> Option<Range<usize>> {
        const LONGEST: usize = 8;
        let Ins::Jump(target) = ins else { return None };
        let start = self.proc.place(*target);
        let ahead = self.proc.code.get(start..self.piece.range.end).filter(|_| self.piece.range.contains(&start))?;
        let plain = |ins: &&Ins| !matches!(ins, Ins::Loop(_) | Ins::Call(_) | Ins::Return(_));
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

    /// A slot that holds `src`, which for a constant is the `nth` scratch slot.
    fn operand(&mut self, src: Src, nth: usize) -> u32 {
        if let Src::Reg(reg) = src {
            return self.slot(reg);
        }
        let scratch = self.proc.frame() - 1 - nth;
        self.copy(scratch, src);
        self.checked(scratch)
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

    fn ins(&mut self, ins: &Ins, metered: bool) {
        let op = match *ins {
            Ins::Nop | Ins::Label(_) | Ins::Loop(_) | Ins::LoopEnd(_) => return,
            Ins::Tick if !metered => return,
            Ins::Copy { dst, src } => return self.copy(self.proc.slot(dst), src),
            Ins::Call(ref call) => return self.call(call),
            Ins::Tick => Op { code: Opcode::Tick, ..BLANK },
            Ins::Big { .. } => Op { code: Opcode::Leave, ..BLANK },
            Ins::Unary { dst, op, ty, a } => {
                Op { code: unary(op, ty), dst: self.slot(dst), a: self.operand(a, 0), ..BLANK }
            }
            Ins::Binary { dst, of } => {
                let Operation { op, ty, a, b } = of.without_division();
                Op { dst: self.slot(dst), ..self.on_two(binary(op, ty), a, b) }
            }
            Ins::Load { dst, variable } => Op { code: Opcode::Load, dst: self.slot(dst), k: variable.into(), ..BLANK },
            Ins::Store { variable, src } => {
                Op { code: Opcode::Store, a: self.operand(src, 0), k: variable.into(), ..BLANK }
            }
            Ins::Return(ref values) => {
                (self.proc.params..).zip(values).skip(1).for_each(|(slot, value)| self.copy(slot, *value));
                let a = values.first().map_or(0, |first| self.operand(*first, 0));
                Op { code: Opcode::Return, dst: self.checked(self.proc.params), a, ..BLANK }
            }
            Ins::Jump(_) => Op { code: Opcode::Jump, ..BLANK },
            Ins::CountDown { counter, .. } => Op { code: Opcode::CountDown, a: self.slot(counter), ..BLANK },
            Ins::Branch { test: Operation { op, ty, a, b }, when, .. } => match (a, jump_if(op, ty, when)) {
                (Src::Word(_), (_, Some(mirrored))) => self.on_two(mirrored, b, a),
                (_, (code, _)) => self.on_two(code, a, b),
            },
        };
        let at = self.emit(op);
        self.jumps.extend(ins.target().map(|target| (at, self.proc.place(target))));
    }

    fn call(&mut self, Call { callee, args, results }: &Call) {
        let (start, target) = (self.proc.frame(), &self.program.procs[*callee]);
        self.checked(start + target.frame() - 1);
        // A `Call` op itself moves two arguments and one result.
        let (moved_args, moved_results) = if target.is_import() { (0, 0) } else { (2, 1) };
        (start..).zip(args).skip(moved_args).for_each(|(slot, arg)| self.copy(slot, *arg));
        if target.is_import() {
            self.emit(Op {
                code: Opcode::CallHost,
                a: start as u32,
                b: target.frame() as u32,
                k: *callee as u64,
                ..BLANK
            });
        } else {
            let [a, b] = [0, 1].map(|nth| args.get(nth).map_or(0, |arg| self.operand(*arg, nth)));
            let dst = results.first().map_or(start as u32, |result| self.slot(*result));
            let at = self.emit(Op { code: Opcode::Call, dst, a, b, k: start as u64, ..BLANK });
            self.calls.push((at, *callee));
        }
        for (slot, result) in (start + target.params..).zip(results).skip(moved_results) {
            self.emit(Op { code: Opcode::Copy, dst: self.slot(*result), a: self.checked(slot), ..BLANK });
        }
    }
}

fn unary(op: Unop, ty: Type) -> Opcode {
    match (op, ty) {
        (Unop::Not, _) => Opcode::Not,
        (Unop::BitNot, _) => Opcode::BitNot,
        (Unop::Neg, Type::F64) => Opcode::FloatNeg,
        (Unop::Neg, _) => Opcode::IntNeg,
        (Unop::Abs, Type::F64) => Opcode::FloatAbs,
        (Unop::Abs, _) => Opcode::IntAbs,
        (Unop::Sqrt, _) => Opcode::Sqrt,
        (Unop::Floor, _) => Opcode::Floor,
        (Unop::I64ToNat, _) => Opcode::IntToNat,
        (Unop::NatToI64, _) => Opcode::Copy,
        (Unop::F64ToI64, _) => Opcode::FloatToInt,
        (Unop::NatToF64, _) => Opcode::NatToFloat,
        (Unop::I64ToF64, _) => Opcode::IntToFloat,
    }
}

/// One of three, for a natural or `bool`, an `i64` and an `f64`.
fn by_type<T>(ty: Type, nat: T, int: T, float: T) -> T {
    match ty {
        Type::Nat | Type::Bool => nat,
        Type::I64 => int,
        Type::F64 => float,
    }
}

fn binary(op: Binop, ty: Type) -> Opcode {
    use Opcode::*;
    match op {
        Binop::Plus => by_type(ty, NatAdd, IntAdd, FloatAdd),
        Binop::Minus => by_type(ty, NatSub, IntSub, FloatSub),
        Binop::Times => by_type(ty, NatMul, IntMul, FloatMul),
        Binop::Div => by_type(ty, NatDiv, IntDiv, FloatDiv),
        Binop::Rem => by_type(ty, NatRem, IntRem, IntRem),
        Binop::Min => by_type(ty, NatMin, IntMin, FloatMin),
        Binop::Max => by_type(ty, NatMax, IntMax, FloatMax),
        Binop::Less => by_type(ty, NatLess, IntLess, FloatLess),
        Binop::LessEq => by_type(ty, NatLessEq, IntLessEq, FloatLessEq),
        Binop::Equal => by_type(ty, Equal, Equal, FloatEqual),
        Binop::And | Binop::BitAnd => And,
        Binop::Or | Binop::BitOr => Or,
        Binop::BitXor => Xor,
        Binop::Shl => Shl,
        Binop::Shr => Shr,
        Binop::ShrUnsigned => ShrUnsigned,
    }
}

/// The jump taken when the comparison's result is `when`, and if there is one, the same for swapped operands.
fn jump_if(op: Binop, ty: Type, when: bool) -> (Opcode, Option<Opcode>) {
    use Opcode::*;
    let ([nat, int], [mirrored_nat, mirrored_int], float) = match (op, when) {
        (Binop::Less, true) => ([IfNatLess, IfIntLess], [IfNatGreater, IfIntGreater], IfFloatLess),
        (Binop::Less, false) => ([IfNatGreaterEq, IfIntGreaterEq], [IfNatLessEq, IfIntLessEq], UnlessFloatLess),
        (Binop::LessEq, true) => ([IfNatLessEq, IfIntLessEq], [IfNatGreaterEq, IfIntGreaterEq], IfFloatLessEq),
        (Binop::LessEq, false) => ([IfNatGreater, IfIntGreater], [IfNatLess, IfIntLess], UnlessFloatLessEq),
        (_, true) => ([IfEqual; 2], [IfEqual; 2], IfFloatEqual),
        (_, false) => ([IfUnequal; 2], [IfUnequal; 2], IfFloatUnequal),
    };
    by_type(ty, (nat, Some(mirrored_nat)), (int, Some(mirrored_int)), (float, None))
}
