//! From the register form to Cranelift's: control flow, and keeping the frame right.

mod call;

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, Block, InstBuilder, MemFlagsData, Value, types};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use cranelift_jit::JITModule;
use cranelift_module::{FuncId, Module};
use foldhash::HashMap;

use super::{Shared, arithmetic, crowding};
use crate::Type;
use crate::engine::ir::{Ins, Label, Operation, Proc, Program, Reg, Src};
use crate::engine::unit::{Piece, Site, Unit};

/// What the translation of one piece has to hand, inlined calls included.
pub(super) struct Surroundings<'a> {
    pub program: &'a Program,
    pub unit: &'a Unit,
    pub metered: bool,
    pub ids: &'a [FuncId],
    pub module: &'a mut JITModule,
}

pub(super) fn piece(
    mut around: Surroundings<'_>,
    index: usize,
    function: &mut ir::Function,
    scratch: &mut FunctionBuilderContext,
) {
    let (piece, config) = (&around.unit.pieces[index], around.module.target_config());
    let params = around.program.procs[piece.proc].params as Reg;
    let inputs = if index == 0 { around.unit.inputs.clone() } else { (0..params).collect() };
    let mut builder = FunctionBuilder::new(function, scratch);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let &[shared, frame, depth] = builder.block_params(entry) else { unreachable!() };
    let activation = Activation { shared, frame, depth, fuel: builder.declare_var(types::I64), inlined: None };
    let mut translator = Translator::new(&mut builder, &mut around, piece, activation, call::INLINING_BUDGET);
    translator.fetch_fuel();
    for reg in inputs {
        let value = translator.load(translator.proc.ty(reg), frame, translator.proc.slot(reg));
        translator.bind(reg, value);
    }
    translator.body();
    builder.seal_all_blocks();
    builder.finalize(config);
}

/// Where a piece runs: in a native function of its own, or inlined in its caller's.
#[derive(Clone, Copy)]
struct Activation {
    shared: Value,
    frame: Value,
    depth: Value,
    fuel: Variable,
    inlined: Option<call::Continuation>,
}

struct Translator<'a, 't, 'f> {
    builder: &'t mut FunctionBuilder<'f>,
    around: &'t mut Surroundings<'a>,
    piece: &'a Piece,
    proc: &'a Proc,
    at: Activation,
    /// How many more instructions may be inlined here.
    budget: usize,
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
    Frame,
}

/// A block that leaves the unit.
struct Exit {
    block: Block,
    pc: usize,
    unstored: Vec<(Reg, Value)>,
    /// What a callee that left gave, which this frame passes on.
    status: Option<Value>,
}

fn machine_type(ty: Type) -> ir::Type {
    if ty == Type::F64 { types::F64 } else { types::I64 }
}

fn offset(words: usize) -> i32 {
    i32::try_from(8 * words).expect("a frame is under 2 GiB")
}

impl<'a, 't, 'f> Translator<'a, 't, 'f> {
    fn new(
        builder: &'t mut FunctionBuilder<'f>,
        around: &'t mut Surroundings<'a>,
        piece: &'a Piece,
        at: Activation,
        budget: usize,
    ) -> Self {
        let (proc, pc) = (&around.program.procs[piece.proc], piece.range.start);
        let crowded = crowding::crowded_out(proc, &proc.code[piece.range.clone()]);
        let homes = crowded.into_iter().map(|reg| (reg, Home::Frame)).collect();
        let (unstored, blocks, exits) = Default::default();
        Translator { builder, around, piece, proc, at, budget, pc, homes, unstored, blocks, exits, filled: false }
    }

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
            unstored.into_iter().for_each(|(reg, value)| self.store(value, self.at.frame, self.proc.slot(reg)));
            let (trail, entry) =
                (self.field(offset_of!(Shared, trail)), self.builder.ins().ishl_imm_u(self.at.depth, 3));
            let (entry, site) = (self.builder.ins().iadd(trail, entry), self.word(Site::new(self.piece.proc, pc).0));
            self.store(site, entry, 0);
            if status.is_none() {
                self.save_fuel();
            }
            let status = status.unwrap_or(self.at.depth);
            match self.at.inlined {
                Some(caller) => self.builder.ins().jump(caller.left, &[status.into()]),
                None => self.builder.ins().return_(&[status]),
            };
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
                let value = arithmetic::unary(self.builder, op, ty, a);
                self.write(dst, value);
            }
            Ins::Binary { dst, of } => {
                let of = of.without_division();
                let (a, b) = self.operands(of);
                let (value, overflowed) = arithmetic::binary(self.builder, of, a, b);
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
                let fuel = self.builder.use_var(self.at.fuel);
                let spent = self.builder.ins().icmp_imm_u(IntCC::Equal, fuel, 0);
                self.leave_if(spent);
                let less = self.builder.ins().iadd_imm_s(fuel, -1);
                self.builder.def_var(self.at.fuel, less);
            }
            Ins::Call(ref call) => self.call(call),
            Ins::Return(ref values) => self.give_back(values),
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
                let (holds, target) = (arithmetic::compare(self.builder, test, a, b), self.block(target));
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
                Home::Frame => self.load(ty, self.at.frame, self.proc.slot(reg)),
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
            _ => self.store(value, self.at.frame, self.proc.slot(reg)),
        }
    }

    fn load(&mut self, ty: Type, base: Value, index: usize) -> Value {
        self.builder.ins().load(machine_type(ty), MemFlagsData::trusted(), base, offset(index))
    }

    fn store(&mut self, value: Value, base: Value, index: usize) {
        self.builder.ins().store(MemFlagsData::trusted(), value, base, offset(index));
    }

    fn field(&mut self, bytes: usize) -> Value {
        self.load(Type::Nat, self.at.shared, bytes / 8)
    }

    fn fetch_fuel(&mut self) {
        if self.around.metered {
            let fuel = self.field(offset_of!(Shared, fuel));
            self.builder.def_var(self.at.fuel, fuel);
        }
    }

    fn save_fuel(&mut self) {
        if self.around.metered {
            let fuel = self.builder.use_var(self.at.fuel);
            self.store(fuel, self.at.shared, offset_of!(Shared, fuel) / 8);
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
