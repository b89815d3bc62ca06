//! Calls and returns.
//!
//! A function takes its depth and its parameters, and gives its first few results and whether it has left.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, AbiParam, BlockArg, InstBuilder, MemFlagsData, Signature, Value, types};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::Module;

use super::{Need, Shared, Surroundings, Translator, begin, machine_type, offset, shared};
use crate::engine::ir::{Call, Callee, Kind, Program, Src};
use crate::engine::unit::Piece;

/// The other results pass through the scratch space.
const RESULTS_IN_REGISTERS: usize = 4;

fn signature(params: &[Kind], results: &[Kind]) -> Signature {
    let word = |&kind| AbiParam::new(machine_type(kind));
    Signature {
        params: [&Kind::Int].into_iter().chain(params).map(word).collect(),
        returns: results.iter().take(RESULTS_IN_REGISTERS).chain([&Kind::Bool]).map(word).collect(),
        call_conv: CallConv::Tail,
    }
}

/// The kinds of a piece's parameters and results. A loop has neither.
fn sides<'a>(program: &'a Program, piece: &Piece) -> (&'a [Kind], &'a [Kind]) {
    let proc = &program.procs[piece.proc];
    if piece.is_loop { (&[], &[]) } else { (&proc.kinds[..proc.params], &proc.results) }
}

pub(in crate::engine::jit) fn signature_of(program: &Program, piece: &Piece) -> Signature {
    let (params, results) = sides(program, piece);
    signature(params, results)
}

/// The function that Rust calls, which calls the first piece: see [`Start`](crate::engine::jit::Start).
pub(in crate::engine::jit) fn start(
    around: &mut Surroundings<'_>,
    function: &mut ir::Function,
    scratch: &mut FunctionBuilderContext,
) {
    let ((mut builder, own), flags) = (begin(function, scratch), MemFlagsData::trusted());
    let (&[shared, frame, depth], (params, results)) = (&own[..], sides(around.program, &around.unit.pieces[0])) else {
        unreachable!("it has the signature of `Start`")
    };
    let outer = builder.ins().get_pinned_reg(types::I64);
    builder.ins().set_pinned_reg(shared);
    let args =
        (0..).zip(params).map(|(slot, &kind)| builder.ins().load(machine_type(kind), flags, frame, offset(slot)));
    let args = Vec::from_iter([depth].into_iter().chain(args));
    let first = around.module.declare_func_in_func(around.ids[0], builder.func);
    let call = builder.ins().call(first, &args);
    let given = builder.inst_results(call).to_vec();
    let scratch = builder.ins().load(types::I64, flags, shared, offset_of!(Shared, scratch) as i32);
    for slot in 0..results.len() {
        let value = match given.get(slot).filter(|_| slot < RESULTS_IN_REGISTERS) {
            Some(&value) => value,
            None => builder.ins().load(types::I64, flags, scratch, offset(slot)),
        };
        builder.ins().store(flags, value, frame, offset(slot));
    }
    builder.ins().set_pinned_reg(outer);
    builder.ins().return_(&given[given.len() - 1..]);
    builder.finalize(around.module.target_config());
}

impl Translator<'_, '_, '_> {
    pub(super) fn call(&mut self, call: &Call) {
        let args = self.read_all(&call.args, &call.params);
        let kinds = Vec::from_iter(call.results.iter().map(|&reg| self.proc.kind(reg)));
        let results = match call.callee {
            Callee::Proc(callee) if self.around.program.procs[callee].is_import() => {
                self.call_host(callee, &args, &kinds)
            }
            _ => self.call_inlined(call, &args, &kinds).unwrap_or_else(|| self.call_native(call, &args, &kinds)),
        };
        call.results.iter().zip(results).for_each(|(&reg, value)| self.write(reg, value));
    }

    fn call_host(&mut self, callee: usize, args: &[Value], results: &[Kind]) -> Vec<Value> {
        self.put_in_scratch(args, 0);
        let operands = [callee, args.len().max(results.len())].map(|number| self.word(number as u64));
        let status = self.help(Need::Usual, shared::call_host, &operands);
        let (stopped, exit) = (self.builder.ins().icmp_imm_u(IntCC::NotEqual, status, 0), self.exit_at_call(true));
        self.branch(stopped, true, exit);
        self.take_from_scratch(results, 0)
    }

    pub(super) fn call_native(&mut self, call: &Call, args: &[Value], results: &[Kind]) -> Vec<Value> {
        let args = &[&[self.builder.ins().iadd_imm_s(self.at.depth, -1)], args].concat();
        self.save_fuel();
        let call = match call.callee {
            Callee::Proc(callee) => {
                let function = self.function(callee);
                self.builder.ins().call(function, args)
            }
            Callee::Entry(entry) => {
                let (signature, address) =
                    (self.builder.import_signature(signature(&call.params, results)), self.entry(entry));
                self.builder.ins().call_indirect(signature, address, args)
            }
        };
        let mut given = self.builder.inst_results(call).to_vec();
        let (has_left, exit) = (given.pop().expect("the last result is the status"), self.exit_at_call(false));
        self.branch(has_left, true, exit);
        self.fetch_fuel();
        given.extend(self.take_from_scratch(results, RESULTS_IN_REGISTERS));
        given
    }

    pub(super) fn tail_call(&mut self, call: &Call) {
        let args = self.read_all(&call.args, &call.params);
        self.filled = true;
        if let Some(piece) = self.inlinable(call.callee, true) {
            return self.inline(piece, self.at, &args, false);
        }
        self.save_fuel();
        let args = [&[self.at.depth], &args[..]].concat();
        match call.callee {
            Callee::Proc(callee) => {
                let function = self.function(callee);
                self.builder.ins().return_call(function, &args);
            }
            Callee::Entry(entry) => {
                let signature = self.builder.import_signature(signature(&call.params, &self.proc.results));
                let address = self.entry(entry);
                self.builder.ins().return_call_indirect(signature, address, &args);
            }
        }
    }

    fn function(&mut self, proc: usize) -> ir::FuncRef {
        self.around.module.declare_func_in_func(self.around.ids[self.around.unit.by_proc[&proc]], self.builder.func)
    }

    /// The address of the entry whose number is in `reg`, and has been checked.
    fn entry(&mut self, reg: u32) -> Value {
        let (number, table) = (self.reg(reg), self.word(self.around.entries as u64));
        let bytes = self.builder.ins().ishl_imm_u(number, 3);
        let address = self.builder.ins().iadd(table, bytes);
        self.load(Kind::Int, address, 0)
    }

    pub(super) fn give_back(&mut self, values: &[Src]) {
        let mut values = self.read_all(values, &self.proc.results);
        if let Some(caller) = self.at.inlined {
            self.builder.ins().jump(caller.returned, &Vec::from_iter(values.into_iter().map(BlockArg::from)));
        } else {
            self.put_in_scratch(&values, RESULTS_IN_REGISTERS);
            self.save_fuel();
            values.truncate(RESULTS_IN_REGISTERS);
            values.push(self.word(0));
            self.builder.ins().return_(&values);
        }
        self.filled = true;
    }

    /// Ends a function that has left.
    pub(super) fn give_up(&mut self) {
        if let Some(caller) = self.at.inlined {
            self.builder.ins().jump(caller.left, &[]);
            return;
        }
        let results = sides(self.around.program, self.piece).1.iter().take(RESULTS_IN_REGISTERS);
        let mut values = Vec::from_iter(results.map(|&kind| self.read(Src::Word(0), kind)));
        values.push(self.word(1));
        self.builder.ins().return_(&values);
    }

    fn put_in_scratch(&mut self, values: &[Value], first: usize) {
        for (slot, &value) in values.iter().enumerate().skip(first) {
            let scratch = self.field(offset_of!(Shared, scratch));
            self.store(value, scratch, slot);
        }
    }

    fn take_from_scratch(&mut self, kinds: &[Kind], first: usize) -> Vec<Value> {
        let take = |(slot, &kind)| {
            let scratch = self.field(offset_of!(Shared, scratch));
            self.load(kind, scratch, slot)
        };
        kinds.iter().enumerate().skip(first).map(take).collect()
    }
}
