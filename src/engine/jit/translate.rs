//! From the register form to Cranelift's: control flow, calls, and keeping the frame right.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, Block, InstBuilder, MemFlagsData, Value, types};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use cranelift_jit::JITModule;
use cranelift_module::{FuncId, Module};
use foldhash::HashMap;

use super::{RETURNED, Shared, arithmetic, call_host};
use crate::Type;
use crate::engine::ir::{Call, Ins, Label, Operation, Proc, Program, Reg, Src};
use crate::engine::unit::{Piece, Site, Unit};

pub(super) struct Surroundings<'a> {
    pub program: &'a Program,
    pub unit: &'a Unit,
    pub metered: bool,
    pub ids: &'a [FuncId],
    pub module: &'a mut JITModule,
}

pub(super) fn piece(
    around: Surroundings<'_>,
    index: usize,
    function: &mut ir::Function,
    scratch: &mut FunctionBuilderContext,
) {
    let (piece, config) = (&around.unit.pieces[index], around.module.target_config());
    let proc = &around.program.procs[piece.proc];
    let mut builder = FunctionBuilder::new(function, scratch);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let &[shared, frame, depth] = builder.block_params(entry) else { unreachable!() };
    let inputs = if index == 0 { around.unit.inputs.clone() } else { (0..proc.params as Reg).collect() };
    let fuel = builder.declare_var(types::I64);
    let mut translator = Translator {
        builder,
        around,
        piece,
        proc,
        shared,
        frame,
        depth,
        fuel,
        pc: piece.range.start,
        homes: HashMap::default(),
        unstored: Vec::new(),
        blocks: HashMap::default(),
        exits: Vec::new(),
        filled: false,
    };
    translator.fetch_fuel();
    for reg in inputs {
        let value = translator.load(proc.ty(reg), frame, proc.slot(reg));
        translator.bind(reg, value);
    }
    translator.body();
    translator.builder.seal_all_blocks();
    translator.builder.finalize(config);
}

struct Translator<'a, 'f> {
    builder: FunctionBuilder<'f>,
    around: Surroundings<'a>,
    piece: &'a Piece,
    proc: &'a Proc,
    shared: Value,
    frame: Value,
    depth: Value,
    fuel: Variable,
    pc: usize,
    homes: HashMap<Reg, Home>,
    /// Values that are not in the frame, because they are dead by the time that the next instruction to leave is done.
    unstored: Vec<(Reg, Value)>,
    blocks: HashMap<Label, Block>,
    exits: Vec<Exit>,
    /// Whether the current block has its last instruction.
    filled: bool,
}

/// Only a register that is written twice needs Cranelift to build SSA for it.
#[derive(Clone, Copy)]
enum Home {
    Value(Value),
    Variable(Variable),
}

/// A block that leaves the unit.
struct Exit {
    block: Block,
    pc: usize,
    unstored: Vec<(Reg, Value)>,
    /// What a callee that left gave, which this frame passes on.
    status: Option<Value>,
}

pub(super) fn machine_type(ty: Type) -> ir::Type {
    if ty == Type::F64 { types::F64 } else { types::I64 }
}

fn offset(words: usize) -> i32 {
    i32::try_from(8 * words).expect("a frame is under 2 GiB")
}

impl Translator<'_, '_> {
    fn body(&mut self) {
        for pc in self.piece.range.clone() {
            self.pc = pc;
            self.unstored.retain(|(reg, _)| self.proc.last_use(*reg) >= Some(pc));
            self.ins(&self.proc.code[pc]);
        }
        if !self.filled {
            let after = self.exit(self.piece.range.end, None);
            self.builder.ins().jump(after, &[]);
        }
        for Exit { block, pc, unstored, status } in std::mem::take(&mut self.exits) {
            self.builder.switch_to_block(block);
            unstored.into_iter().for_each(|(reg, value)| self.store(value, self.frame, self.proc.slot(reg)));
            let (trail, entry) = (self.field(offset_of!(Shared, trail)), self.builder.ins().ishl_imm_u(self.depth, 3));
            let (entry, site) = (self.builder.ins().iadd(trail, entry), self.word(Site::new(self.piece.proc, pc).0));
            self.store(site, entry, 0);
            if status.is_none() {
                self.save_fuel();
            }
            self.builder.ins().return_(&[status.unwrap_or(self.depth)]);
        }
    }

    fn ins(&mut self, ins: &Ins) {
        match *ins {
            Ins::Nop | Ins::LoopEnd(_) => {}
            Ins::Copy { dst, src } => {
                let value = self.read(src, self.proc.ty(dst));
                self.write(dst, value);
            }
            Ins::Big { dst, .. } => {
                let always = self.word(1);
                self.leave_if(always);
                self.bind(dst, always);
            }
            Ins::Unary { dst, op, ty, a } => {
                let a = self.read(a, ty);
                let value = arithmetic::unary(&mut self.builder, op, ty, a);
                self.write(dst, value);
            }
            Ins::Binary { dst, of } => {
                let of = of.without_division();
                let (a, b) = self.operands(of);
                let (value, overflowed) = arithmetic::binary(&mut self.builder, of, a, b);
                overflowed.into_iter().for_each(|overflowed| self.leave_if(overflowed));
                self.write(dst, value);
            }
            Ins::Load { dst, variable } => {
                let variables = self.field(offset_of!(Shared, variables));
                let value = self.load(Type::Nat, variables, variable as usize);
                self.write(dst, value);
            }
            Ins::Store { variable, src } => {
                let (variables, value) = (self.field(offset_of!(Shared, variables)), self.read(src, Type::Nat));
                self.store(value, variables, variable as usize);
            }
            Ins::Tick if !self.around.metered => {}
            Ins::Tick => {
                let fuel = self.builder.use_var(self.fuel);
                let spent = self.builder.ins().icmp_imm_u(IntCC::Equal, fuel, 0);
                self.leave_if(spent);
                let less = self.builder.ins().iadd_imm_s(fuel, -1);
                self.builder.def_var(self.fuel, less);
            }
            Ins::Call(ref call) => self.call(call),
            Ins::Return(ref values) => {
                let types = self.around.program.module.functions()[self.piece.proc].signature().outputs();
                self.pass(values, types, self.proc.params);
                self.save_fuel();
                let returned = self.word(RETURNED as u64);
                self.builder.ins().return_(&[returned]);
                self.filled = true;
            }
            Ins::Label(label) | Ins::Loop(label) => {
                if !self.filled {
                    self.jump(label);
                }
                let block = self.block(label);
                self.builder.switch_to_block(block);
                self.filled = false;
            }
            Ins::Jump(target) => self.jump(target),
            Ins::Branch { test, when, target } => {
                let (a, b) = self.operands(test);
                let (holds, target) = (arithmetic::compare(&mut self.builder, test, a, b), self.block(target));
                self.branch(holds, when, target);
            }
            Ins::CountDown { counter, target } => {
                let rounds = self.read(Src::Reg(counter), Type::Nat);
                let (left, target) = (self.builder.ins().iadd_imm_s(rounds, -1), self.block(target));
                self.write(counter, left);
                self.branch(left, true, target);
            }
        }
    }

    fn call(&mut self, Call { callee, args, results }: &Call) {
        let (program, start) = (self.around.program, self.proc.frame());
        self.pass(args, program.module.functions()[*callee].signature().inputs(), start);
        let frame = self.builder.ins().iadd_imm_u(self.frame, i64::from(offset(start)));
        if program.procs[*callee].is_import() {
            let signature = self.builder.import_signature(self.builder.func.signature.clone());
            let (address, callee) = (self.word(call_host as *const () as u64), self.word(*callee as u64));
            let call = self.builder.ins().call_indirect(signature, address, &[self.shared, frame, callee]);
            let (finished, exit) = (self.builder.inst_results(call)[0], self.exit(self.pc, None));
            self.branch(finished, false, exit);
        } else {
            let too_deep = self.exit(self.pc, None);
            self.branch(self.depth, false, too_deep);
            self.save_fuel();
            let function = self
                .around
                .module
                .declare_func_in_func(self.around.ids[self.around.unit.entries[callee]], self.builder.func);
            let depth = self.builder.ins().iadd_imm_s(self.depth, -1);
            let call = self.builder.ins().call(function, &[self.shared, frame, depth]);
            let status = self.builder.inst_results(call)[0];
            self.unstored.clear();
            let (left, exit) = (
                self.builder.ins().icmp_imm_s(IntCC::NotEqual, status, RETURNED as i64),
                self.exit(self.pc, Some(status)),
            );
            self.branch(left, true, exit);
            self.fetch_fuel();
        }
        for (slot, &result) in (start + args.len()..).zip(results) {
            let value = self.load(self.proc.ty(result), self.frame, slot);
            self.write(result, value);
        }
    }

    /// Stores values in consecutive slots.
    fn pass(&mut self, srcs: &[Src], types: &[Type], first_slot: usize) {
        for (slot, (src, ty)) in (first_slot..).zip(srcs.iter().zip(types)) {
            let value = self.read(*src, *ty);
            self.store(value, self.frame, slot);
        }
    }

    fn word(&mut self, word: u64) -> Value {
        self.builder.ins().iconst(types::I64, word.cast_signed())
    }

    fn read(&mut self, src: Src, ty: Type) -> Value {
        match src {
            Src::Word(word) if ty == Type::F64 => self.builder.ins().f64const(ir::immediates::Ieee64::with_bits(word)),
            Src::Word(word) => self.word(word),
            Src::Reg(reg) => match self.homes[&reg] {
                Home::Value(value) => value,
                Home::Variable(variable) => self.builder.use_var(variable),
            },
        }
    }

    fn operands(&mut self, operation: Operation) -> (Value, Value) {
        (self.read(operation.a, operation.ty), self.read(operation.b, operation.ty))
    }

    fn bind(&mut self, reg: Reg, value: Value) {
        let home = self.homes.entry(reg).or_insert_with(|| match self.proc.last_use(reg) {
            Some(_) => Home::Value(value),
            None => Home::Variable(self.builder.declare_var(machine_type(self.proc.ty(reg)))),
        });
        if let Home::Variable(variable) = *home {
            self.builder.def_var(variable, value);
        }
    }

    fn write(&mut self, reg: Reg, value: Value) {
        /// How far ahead a value may die and still not be stored.
        const REACH: usize = 16;
        self.bind(reg, value);
        let life = self.proc.last_use(reg).filter(|&last| last <= self.pc + REACH).map(|last| self.pc + 1..last);
        let outlives = |ins: &Ins| ins.is_control() || matches!(ins, Ins::Call(_));
        match life.map(|between| self.proc.code.get(between).unwrap_or_default()) {
            Some(between) if !between.iter().any(outlives) => self.unstored.push((reg, value)),
            _ => self.store(value, self.frame, self.proc.slot(reg)),
        }
    }

    fn load(&mut self, ty: Type, base: Value, index: usize) -> Value {
        self.builder.ins().load(machine_type(ty), MemFlagsData::trusted(), base, offset(index))
    }

    fn store(&mut self, value: Value, base: Value, index: usize) {
        self.builder.ins().store(MemFlagsData::trusted(), value, base, offset(index));
    }

    fn field(&mut self, bytes: usize) -> Value {
        self.load(Type::Nat, self.shared, bytes / 8)
    }

    fn fetch_fuel(&mut self) {
        if self.around.metered {
            let fuel = self.field(offset_of!(Shared, fuel));
            self.builder.def_var(self.fuel, fuel);
        }
    }

    fn save_fuel(&mut self) {
        if self.around.metered {
            let fuel = self.builder.use_var(self.fuel);
            self.store(fuel, self.shared, offset_of!(Shared, fuel) / 8);
        }
    }

    fn block(&mut self, label: Label) -> Block {
        let place = self.proc.place(label);
        if !self.piece.range.contains(&place) {
            // What is unstored here dies here, and its slot may be another register's over there.
            self.unstored.clear();
            return self.exit(place, None);
        }
        *self.blocks.entry(label).or_insert_with(|| self.builder.create_block())
    }

    fn exit(&mut self, pc: usize, status: Option<Value>) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        self.exits.push(Exit { block, pc, unstored: self.unstored.clone(), status });
        block
    }

    fn jump(&mut self, label: Label) {
        let block = self.block(label);
        self.builder.ins().jump(block, &[]);
        self.filled = true;
    }

    /// Goes to `target` if whether `condition` is non-zero equals `when`.
    fn branch(&mut self, condition: Value, when: bool, target: Block) {
        let next = self.builder.create_block();
        let (yes, no) = if when { (target, next) } else { (next, target) };
        self.builder.ins().brif(condition, yes, &[], no, &[]);
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
    }

    fn leave_if(&mut self, condition: Value) {
        let exit = self.exit(self.pc, None);
        self.branch(condition, true, exit);
    }
}
