//! Calls and returns. A small callee is inlined, but keeps its frame and its entry in the trail, so it can still leave.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value, types};
use cranelift_module::Module;

use super::{Activation, Translator, machine_type, offset};
use crate::Type;
use crate::engine::ir::{Call, Ins, Src};
use crate::engine::jit::{RETURNED, call_host};

/// The most instructions that are inlined into one piece.
pub(super) const INLINING_BUDGET: usize = 400;
/// The most that are inlined at one call, those of the callee's own callees included.
const LARGEST_INLINED: usize = 40;

/// Where an inlined callee goes when it is over.
#[derive(Clone, Copy)]
pub(super) struct Continuation {
    /// Takes the results.
    returned: Block,
    /// Takes the status.
    pub left: Block,
}

impl Translator<'_, '_, '_> {
    pub(super) fn call(&mut self, call @ Call { callee, args, results }: &Call) {
        let (program, start) = (self.around.program, self.proc.frame());
        let args = self.pass(args, program.module.functions()[*callee].signature().inputs(), start);
        let frame = self.builder.ins().iadd_imm_u(self.at.frame, i64::from(offset(start)));
        let refused = self.exit(self.pc, None);
        if program.procs[*callee].is_import() {
            let signature = self.builder.import_signature(self.builder.func.signature.clone());
            let (address, callee) = (self.word(call_host as *const () as u64), self.word(*callee as u64));
            let call = self.builder.ins().call_indirect(signature, address, &[self.at.shared, frame, callee]);
            self.branch(self.builder.inst_results(call)[0], false, refused);
        } else {
            self.branch(self.at.depth, false, refused);
            self.unstored.clear();
            let depth = self.builder.ins().iadd_imm_s(self.at.depth, -1);
            let (piece, at) = (self.around.unit.entries[callee], Activation { frame, depth, ..self.at });
            let code = &program.procs[*callee].code;
            // A callee with a loop gains little, and would compete with its caller for registers.
            if code.len() <= self.budget.min(LARGEST_INLINED) && !code.iter().any(|ins| matches!(ins, Ins::Loop(_))) {
                return self.inline(call, piece, at, args);
            }
            self.call_native(piece, at);
        }
        for (slot, &result) in (start + args.len()..).zip(results) {
            let value = self.load(self.proc.ty(result), self.at.frame, slot);
            self.write(result, value);
        }
    }

    fn call_native(&mut self, piece: usize, at: Activation) {
        self.save_fuel();
        let function = self.around.module.declare_func_in_func(self.around.ids[piece], self.builder.func);
        let call = self.builder.ins().call(function, &[at.shared, at.frame, at.depth]);
        let status = self.builder.inst_results(call)[0];
        let left = self.builder.ins().icmp_imm_s(IntCC::NotEqual, status, RETURNED as i64);
        let exit = self.exit(self.pc, Some(status));
        self.branch(left, true, exit);
        self.fetch_fuel();
    }

    fn inline(&mut self, call: &Call, piece: usize, at: Activation, args: Vec<Value>) {
        let [returned, left] = [(); 2].map(|()| self.builder.create_block());
        let parameter = |&reg| self.builder.append_block_param(returned, machine_type(self.proc.ty(reg)));
        let results: Vec<Value> = call.results.iter().map(parameter).collect();
        let status = self.builder.append_block_param(left, types::I64);
        self.builder.set_cold_block(left);

        let (piece, allowed) = (&self.around.unit.pieces[piece], self.budget.min(LARGEST_INLINED));
        let at = Activation { inlined: Some(Continuation { returned, left }), ..at };
        let mut callee = Translator::new(self.builder, self.around, piece, at, allowed - piece.range.len());
        (0..).zip(args).for_each(|(param, arg)| callee.bind(param, arg));
        callee.body();
        self.budget -= allowed - callee.budget;

        self.builder.switch_to_block(left);
        let exit = self.exit(self.pc, Some(status));
        self.builder.ins().jump(exit, &[]);
        self.builder.switch_to_block(returned);
        call.results.iter().zip(results).for_each(|(&reg, value)| self.write(reg, value));
    }

    pub(super) fn give_back(&mut self, values: &[Src]) {
        let types = self.around.program.module.functions()[self.piece.proc].signature().outputs();
        if let Some(caller) = self.at.inlined {
            let values: Vec<BlockArg> = values.iter().zip(types).map(|(src, ty)| self.read(*src, *ty).into()).collect();
            self.builder.ins().jump(caller.returned, &values);
        } else {
            self.pass(values, types, self.proc.params);
            self.save_fuel();
            let returned = self.word(RETURNED as u64);
            self.builder.ins().return_(&[returned]);
        }
        self.filled = true;
    }

    /// Stores values in consecutive slots, and gives them.
    fn pass(&mut self, srcs: &[Src], types: &[Type], first_slot: usize) -> Vec<Value> {
        let values: Vec<Value> = srcs.iter().zip(types).map(|(src, ty)| self.read(*src, *ty)).collect();
        (first_slot..).zip(&values).for_each(|(slot, value)| self.store(*value, self.at.frame, slot));
        values
    }
}
