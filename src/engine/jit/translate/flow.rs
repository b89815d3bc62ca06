//! Blocks, and the jumps between them.

use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value, types};

use super::Translator;
use crate::engine::ir::{Label, Reg};

impl Translator<'_, '_, '_> {
    pub(super) fn block(&mut self, label: Label) -> Block {
        let (place, known) = (self.proc.place(label), self.blocks.get(&label).copied());
        let block = known.unwrap_or_else(|| match self.piece.range.contains(&place) {
            true => self.builder.create_block(),
            false => self.exit_to(place),
        });
        self.blocks.insert(label, block);
        block
    }

    pub(super) fn jump(&mut self, block: Block) {
        self.builder.ins().jump(block, &[]);
        self.filled = true;
    }

    /// Goes to `target` if whether `condition` is non-zero equals `when`.
    pub(super) fn branch(&mut self, condition: Value, when: bool, target: Block) {
        let next = self.builder.create_block();
        let (yes, no) = if when { (target, next) } else { (next, target) };
        self.builder.ins().brif(condition, yes, &[], no, &[]);
        self.enter(next);
    }

    /// Goes on in a block whose every predecessor is known.
    pub(super) fn enter(&mut self, block: Block) {
        self.builder.seal_block(block);
        self.builder.switch_to_block(block);
    }

    /// The word that `rarely` gives if `condition` holds, and that `usually` gives if not.
    pub(super) fn either(
        &mut self,
        condition: Value,
        rarely: impl FnOnce(&mut Self) -> Value,
        usually: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let [rare, done] = [(); 2].map(|()| self.builder.create_block());
        let result = self.builder.append_block_param(done, types::I64);
        self.branch(condition, true, rare);
        let value = usually(self);
        self.builder.ins().jump(done, &[value.into()]);
        self.builder.set_cold_block(rare);
        self.enter(rare);
        let value = rarely(self);
        self.builder.current_block().into_iter().for_each(|block| self.builder.set_cold_block(block));
        self.builder.ins().jump(done, &[value.into()]);
        self.enter(done);
        result
    }

    pub(super) fn unless(&mut self, condition: Value, usual: Value, rarely: impl FnOnce(&mut Self) -> Value) -> Value {
        self.either(condition, rarely, |_| usual)
    }

    pub(super) fn table(&mut self, index: Reg, low: i64, targets: &[Label]) {
        let (index, otherwise) = (self.reg(index), self.block(targets[targets.len() - 1]));
        let index = self.builder.ins().iadd_imm_s(index, low.wrapping_neg());
        let high_bits = self.builder.ins().ushr_imm_u(index, 32);
        self.branch(high_bits, true, otherwise);
        let index = self.builder.ins().ireduce(types::I32, index);
        let mut calls = Vec::new();
        for &target in targets {
            let block = self.block(target);
            calls.push(self.builder.func.dfg.block_call(block, &[]));
        }
        let (otherwise, listed) = calls.split_last().expect("a table has a target");
        let table = self.builder.create_jump_table(JumpTableData::new(*otherwise, listed));
        self.builder.ins().br_table(index, table);
        self.filled = true;
    }
}
