//! Leaving: handing the runtime the values that a function still needs, and telling its caller to do the same.

use std::mem::offset_of;

use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::{Need, Shared, Translator, shared};
use crate::engine::ir::{Ins, Proc, Reg, RegSet};
use crate::engine::unit::{Piece, Site};

/// A block that leaves the unit, at the instruction `pc`.
pub(super) struct Exit {
    block: Block,
    pc: usize,
    saved: Vec<Reg>,
    /// Whether this frame is the first to leave, and so the one that knows how much fuel is left.
    is_innermost: bool,
}

/// The registers whose values the runtime does not have, and needs, before each instruction of a piece and after the last.
pub(super) struct Lives {
    before: Vec<RegSet>,
    /// All that a loop does not write is still in its frame.
    changed: Option<RegSet>,
}

impl Lives {
    pub fn new(proc: &Proc, piece: &Piece) -> Lives {
        let (liveness, code, empty) = (proc.liveness(), &proc.code[piece.range.clone()], RegSet::new(proc.kinds.len()));
        let mut live = if piece.is_loop { proc.live_at(piece.range.end) } else { empty.clone() };
        let mut before = vec![live.clone()];
        for ins in code.iter().rev() {
            liveness.after(ins, &mut live);
            Proc::step_back(ins, &mut live);
            before.push(live.clone());
        }
        before.reverse();
        let changed = piece.is_loop.then(|| {
            let mut changed = empty;
            code.iter().flat_map(Ins::writes).for_each(|&reg| _ = changed.insert(reg));
            changed
        });
        Lives { before, changed }
    }
}

impl Translator<'_, '_, '_> {
    fn exit(&mut self, pc: usize, mut live: RegSet, is_innermost: bool) -> Block {
        self.lives.changed.iter().for_each(|changed| live.intersect(changed));
        let (block, saved) =
            (self.builder.create_block(), if self.around.allowance > 0 { live.members() } else { Vec::new() });
        self.builder.set_cold_block(block);
        self.around.allowance = self.around.allowance.saturating_sub(saved.len());
        self.exits.push(Exit { block, pc, saved, is_innermost });
        block
    }

    /// An exit from which the runtime carries on at `pc`.
    pub(super) fn exit_to(&mut self, pc: usize) -> Block {
        let known = pc.checked_sub(self.piece.range.start).and_then(|index| self.lives.before.get(index).cloned());
        self.exit(pc, known.unwrap_or_else(|| self.proc.live_at(pc)), true)
    }

    /// An exit at a call that is under way.
    pub(super) fn exit_at_call(&mut self, is_innermost: bool) -> Block {
        let mut live = self.lives.before[self.pc + 1 - self.piece.range.start].clone();
        self.proc.code[self.pc].writes().iter().for_each(|&result| _ = live.remove(result));
        self.exit(self.pc, live, is_innermost)
    }

    /// An exit at which the run is sure to end. The runtime needs only the operands, to say why.
    pub(super) fn last_exit(&mut self) -> Block {
        let (ins, mut operands) = (&self.proc.code[self.pc], RegSet::new(self.proc.kinds.len()));
        if matches!(ins, Ins::Bound { .. } | Ins::Checked { .. }) {
            ins.reads(|reg| _ = operands.insert(reg));
        }
        self.exit(self.pc, operands, true)
    }

    pub(super) fn leave_if(&mut self, condition: Value) {
        let exit = self.exit_to(self.pc);
        self.branch(condition, true, exit);
    }

    pub(super) fn fail_if(&mut self, condition: Value) {
        let exit = self.last_exit();
        self.branch(condition, true, exit);
    }

    /// The exits all end in one block, which takes the site.
    pub(super) fn fill_exits(&mut self) {
        if self.exits.is_empty() {
            return;
        }
        let record = self.builder.create_block();
        let site = self.builder.append_block_param(record, cranelift_codegen::ir::types::I64);
        let (home, count) = match self.piece.is_loop {
            true => (offset_of!(Shared, frame), 0),
            false => (offset_of!(Shared, scratch), self.proc.frame()),
        };
        for Exit { block, pc, saved, is_innermost } in std::mem::take(&mut self.exits) {
            self.builder.switch_to_block(block);
            let frame = self.field(home);
            for reg in saved {
                let value = self.reg(reg);
                self.store(value, frame, self.proc.slot(reg));
            }
            if is_innermost {
                self.save_fuel();
            }
            let site = self.word(Site::new(self.piece.proc, pc).0);
            self.builder.ins().jump(record, &[site.into()]);
        }
        self.builder.set_cold_block(record);
        self.builder.switch_to_block(record);
        let count = self.word(count as u64);
        self.help(Need::Rare, shared::leave, &[site, count]);
        self.give_up();
    }
}
