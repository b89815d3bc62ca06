//! Inlining. A callee that is inlined still counts as a frame, so it can leave as any other does.
//!
//! Half the calls of a function that recurses twice go straight to its base case. So where the whole of a callee is too
//! much, its first test and a short way from there to a return are inlined alone.

use std::ops::Range;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value};

use super::{Activation, Translator, arithmetic, machine_type};
use crate::engine::ir::{Call, Callee, Ins, Kind, Operation, Proc, Program};
use crate::engine::unit::Piece;

/// The most instructions that are inlined into one piece.
pub(super) const BUDGET: usize = 400;
/// The most that are inlined at one call, those of the callee's own callees included.
const LARGEST: usize = 40;
const LONGEST_SHORTCUT: usize = 10;
const LARGEST_WITH_SHORTCUT: usize = 200;
/// A function that makes calls checks once that so many may nest, which spares those that are inlined their own checks.
pub(in crate::engine::jit) const ASSURED_CALLS: u64 = 4;

/// Where an inlined callee goes when it is over.
#[derive(Clone, Copy)]
pub(super) struct Continuation {
    /// Takes the results.
    pub returned: Block,
    pub left: Block,
}

/// A quick way through a function: the instructions `before` a test, which have no effect, and those `after` it.
struct Shortcut {
    before: Range<usize>,
    test: Operation,
    when: bool,
    after: Range<usize>,
}

pub(super) fn assured_calls(program: &Program, piece: &Piece) -> u64 {
    let calls = program.procs[piece.proc].code[piece.range.clone()].iter().any(|ins| matches!(ins, Ins::Call(_)));
    if calls && !piece.is_loop { ASSURED_CALLS } else { 0 }
}

impl Shortcut {
    fn of(proc: &Proc) -> Option<Shortcut> {
        let code = Some(&proc.code).filter(|code| code.len() <= LARGEST_WITH_SHORTCUT)?;
        let can_be_redone = |ins: &Ins| match *ins {
            Ins::Read { dst, .. } | Ins::Share { dst, .. } => !matches!(proc.kind(dst), Kind::Owned | Kind::Nat),
            _ => matches!(ins, Ins::Copy { .. } | Ins::Unary { .. } | Ins::Binary { .. }) && ins.is_pure(),
        };
        let start = usize::from(matches!(code[0], Ins::Loop(_)));
        let before = start..start + code[start..].iter().take_while(|ins| can_be_redone(ins)).count();
        let Ins::Branch { test, when, target } = code[before.end] else { return None };
        [(before.end + 1, !when), (proc.place(target) + 1, when)].into_iter().find_map(|(start, when)| {
            let end = start + code[start..].iter().position(|ins| ins.is_control() || matches!(ins, Ins::Call(_)))?;
            let is_quick = matches!(code[end], Ins::Return(_)) && before.len() + end - start <= LONGEST_SHORTCUT;
            is_quick.then(|| Shortcut { before: before.clone(), test, when, after: start..end + 1 })
        })
    }
}

impl<'a> Translator<'a, '_, '_> {
    fn piece_of(&self, callee: Callee) -> Option<&'a Piece> {
        let Callee::Proc(callee) = callee else { return None };
        Some(&self.around.unit.pieces[self.around.unit.by_proc[&callee]])
    }

    /// A callee with a loop gains little, and would compete with its caller for registers. One that makes a tail call
    /// needs a native frame to give up, which it has only in the place of a tail call.
    pub(super) fn inlinable(&self, callee: Callee, is_tail: bool) -> Option<&'a Piece> {
        let hinders = |ins: &Ins| matches!(ins, Ins::Loop(_)) || (matches!(ins, Ins::TailCall(_)) && !is_tail);
        self.piece_of(callee).filter(|piece| {
            let code = &self.around.program.procs[piece.proc].code;
            code.len() <= self.budget.min(LARGEST) && !code.iter().any(hinders)
        })
    }

    pub(super) fn inline(&mut self, piece: &'a Piece, at: Activation, args: &[Value], checks_depth: bool) {
        let allowed = self.budget.min(LARGEST);
        let mut callee = Translator::new(self.builder, self.around, piece, at, allowed - piece.range.len());
        callee.body(args, checks_depth);
        self.budget -= allowed - callee.budget;
    }

    /// The results of the call, unless no part of it can be inlined.
    pub(super) fn call_inlined(&mut self, call: &Call, args: &[Value], kinds: &[Kind]) -> Option<Vec<Value>> {
        let piece = self.piece_of(call.callee)?;
        let shortcut = match self.inlinable(call.callee, false) {
            Some(_) => None,
            None => Some(Shortcut::of(&self.around.program.procs[piece.proc])?),
        };
        let (returned, left) = (self.builder.create_block(), self.exit_at_call(false));
        let results = kinds.iter().map(|&kind| self.builder.append_block_param(returned, machine_type(kind))).collect();
        let (depth, inlined) =
            (self.builder.ins().iadd_imm_s(self.at.depth, -1), Some(Continuation { returned, left }));
        let at = Activation { depth, assured: self.at.assured.saturating_sub(1), inlined, ..self.at };
        match shortcut {
            None => self.inline(piece, at, args, self.at.assured == 0),
            Some(shortcut) => {
                self.take_shortcut(piece, shortcut, at, args);
                let results = self.call_native(call, args, kinds);
                self.builder.ins().jump(returned, &Vec::from_iter(results.into_iter().map(BlockArg::from)));
            }
        }
        self.builder.switch_to_block(returned);
        Some(results)
    }

    /// Goes on in the block for when it does not apply.
    fn take_shortcut(&mut self, piece: &'a Piece, shortcut: Shortcut, at: Activation, args: &[Value]) {
        let long_way = self.builder.create_block();
        if self.at.assured == 0 {
            let too_deep = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, at.depth, 0);
            self.branch(too_deep, true, long_way);
        }
        let mut callee = Translator::new(self.builder, self.around, piece, at, 0);
        (0..).zip(args).for_each(|(param, &value)| callee.write(param, value));
        callee.code(shortcut.before);
        let (test, a, b) = callee.operands(shortcut.test);
        let holds = arithmetic::compare(callee.builder, test, a, b);
        callee.branch(holds, !shortcut.when, long_way);
        callee.code(shortcut.after);
        callee.fill_exits();
        self.enter(long_way);
    }
}
