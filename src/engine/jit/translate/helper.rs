//! Calls to the functions in [`shared`].
//!
//! Cranelift keeps values in memory all through a loop for the sake of a call in it, however rare. So a rare call goes
//! through a function that saves every register itself, and has its operands in memory.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, AbiParam, InstBuilder, MemFlagsData, Signature, Value, types};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::Module;

use super::{Shared, Surroundings, Translator, begin, shared};
use crate::engine::jit::shared::Helper;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    Usual,
    Rare,
}

fn call(builder: &mut FunctionBuilder<'_>, mut signature: Signature, helper: Value) -> Value {
    signature.params.push(AbiParam::new(types::I64));
    signature.returns.push(AbiParam::new(types::I64));
    let (signature, shared) = (builder.import_signature(signature), builder.ins().get_pinned_reg(types::I64));
    let call = builder.ins().call_indirect(signature, helper, &[shared]);
    builder.inst_results(call)[0]
}

/// The function that rare calls go through.
pub(in crate::engine::jit) fn saver(
    around: &mut Surroundings<'_>,
    function: &mut ir::Function,
    scratch: &mut FunctionBuilderContext,
) {
    let ((mut builder, _), flags) = (begin(function, scratch), MemFlagsData::trusted());
    let shared = builder.ins().get_pinned_reg(types::I64);
    let helper = builder.ins().load(types::I64, flags, shared, offset_of!(Shared, helper) as i32);
    let result = call(&mut builder, around.module.make_signature(), helper);
    builder.ins().store(flags, result, shared, offset_of!(Shared, operands) as i32);
    builder.ins().return_(&[]);
    builder.finalize(around.module.target_config());
}

impl Translator<'_, '_, '_> {
    pub(super) fn help(&mut self, need: Need, helper: Helper, operands: &[Value]) -> Value {
        let (shared, helper) = (self.builder.ins().get_pinned_reg(types::I64), self.word(helper as usize as u64));
        let words = offset_of!(Shared, operands) / 8..;
        words.zip(operands).for_each(|(word, &operand)| self.store(operand, shared, word));
        if need == Need::Usual {
            return call(self.builder, self.around.module.make_signature(), helper);
        }
        self.store(helper, shared, offset_of!(Shared, helper) / 8);
        let saver = self.around.module.declare_func_in_func(self.around.saver, self.builder.func);
        self.builder.ins().call(saver, &[]);
        self.field(offset_of!(Shared, operands))
    }

    /// Calls a helper that can end the run.
    pub(super) fn try_help(&mut self, need: Need, helper: Helper, operands: &[Value]) -> Value {
        let result = self.help(need, helper, operands);
        let stopped = self.builder.ins().icmp_imm_u(IntCC::Equal, result, shared::STOP.cast_signed());
        self.fail_if(stopped);
        result
    }
}
