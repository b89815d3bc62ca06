//! From the register form to Cranelift's, an instruction at a time.

mod call;
mod exit;
mod flow;
mod header;
mod helper;
mod inline;
mod memory;
mod values;

use std::mem::offset_of;

pub(super) use call::{signature_of, start};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, Block, InstBuilder, Value, types};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use cranelift_jit::JITModule;
use cranelift_module::{FuncId, Module};
use exit::{Exit, Lives};
use foldhash::HashMap;
use header::Headers;
use helper::Need;
pub(super) use helper::saver;
pub(super) use inline::ASSURED_CALLS;
use values::Home;

use super::arithmetic;
use super::bounds::{ASSUMED_BITS, Bounds};
use super::shared::{self, Shared};
use crate::engine::ir::{Ins, Kind, Label, Operation, Proc, Program, Reg, Src};
use crate::engine::unit::{Piece, Unit};

/// What the translation of every piece has to hand.
pub(super) struct Surroundings<'a> {
    pub program: &'a Program,
    pub unit: &'a Unit,
    pub metered: bool,
    pub ids: &'a [FuncId],
    pub saver: FuncId,
    /// The address of the table of the entries' addresses.
    pub entries: usize,
    pub module: &'a mut JITModule,
    /// How many more values exits may hand over before the unit is not worth compiling.
    pub allowance: usize,
}

pub(super) fn piece<'a>(
    around: &mut Surroundings<'a>,
    piece: &'a Piece,
    function: &mut ir::Function,
    scratch: &mut FunctionBuilderContext,
) -> Option<()> {
    let (config, inputs) = (around.module.target_config(), &around.unit.inputs);
    let (mut builder, params) = begin(function, scratch);
    let (fuel, assured) = (builder.declare_var(types::I64), inline::assured_calls(around.program, piece));
    let activation = Activation { depth: params[0], assured, fuel, inlined: None };
    let mut translator = Translator::new(&mut builder, around, piece, activation, inline::BUDGET);
    translator.fetch_fuel();
    if piece.is_loop {
        let (frame, live) = (translator.field(offset_of!(Shared, frame)), translator.proc.live_at(piece.range.start));
        for &reg in inputs {
            let value = translator.load(translator.proc.kind(reg), frame, translator.proc.slot(reg));
            // One that is dead may hold anything, and must not be looked into.
            if live.contains(reg) { translator.write(reg, value) } else { translator.assign(reg, value) }
        }
    }
    translator.body(&params[1..], !piece.is_loop);
    builder.seal_all_blocks();
    builder.finalize(config);
    (around.allowance > 0).then_some(())
}

/// Starts a function, and gives its parameters.
fn begin<'f>(
    function: &'f mut ir::Function,
    scratch: &'f mut FunctionBuilderContext,
) -> (FunctionBuilder<'f>, Vec<Value>) {
    let mut builder = FunctionBuilder::new(function, scratch);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    builder.seal_block(entry);
    let params = builder.block_params(entry).to_vec();
    (builder, params)
}

/// Where a piece runs: in a native function of its own, or inlined in its caller's.
#[derive(Clone, Copy)]
struct Activation {
    /// How many more calls may nest. A function that finds it less than `assured` leaves at once.
    depth: Value,
    assured: u64,
    fuel: Variable,
    inlined: Option<inline::Continuation>,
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
    headers: Headers,
    lives: Lives,
    bounds: Bounds,
    blocks: HashMap<Label, Block>,
    exits: Vec<Exit>,
    /// Whether the current block has its last instruction.
    filled: bool,
}

fn machine_type(kind: Kind) -> ir::Type {
    match kind {
        Kind::Float => types::F64,
        Kind::Nat | Kind::Bool | Kind::Int | Kind::Owned | Kind::Lent | Kind::Peek => types::I64,
    }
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
        let (homes, blocks, exits) = Default::default();
        let is_first = at.inlined.is_none() && std::ptr::eq(piece, &around.unit.pieces[0]);
        let (lives, bounds) = (Lives::new(proc, piece), Bounds::new(proc, piece, is_first));
        let headers = header::headers(builder, &proc.code[piece.range.clone()]);
        Translator {
            builder,
            around,
            piece,
            proc,
            at,
            budget,
            pc,
            homes,
            headers,
            lives,
            bounds,
            blocks,
            exits,
            filled: false,
        }
    }

    fn body(&mut self, params: &[Value], checks_depth: bool) {
        (0..).zip(params).for_each(|(param, &value)| self.write(param, value));
        if checks_depth {
            let too_deep = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, self.at.depth, self.at.assured as i64);
            self.leave_if(too_deep);
        }
        self.code(self.piece.range.clone());
        if !self.filled {
            let after = self.exit_to(self.piece.range.end);
            self.builder.ins().jump(after, &[]);
        }
        self.fill_exits();
    }

    fn code(&mut self, positions: impl Iterator<Item = usize>) {
        for pc in positions {
            self.pc = pc;
            self.ins(&self.proc.code[pc]);
        }
    }

    fn ins(&mut self, ins: &Ins) {
        let result = match *ins {
            Ins::Nop | Ins::LoopEnd(_) => return,
            Ins::Copy { dst, src: Src::Reg(src) } | Ins::Share { dst, src } => {
                let value = self.reg(src);
                if ins.shares() {
                    self.shared(dst, value);
                }
                self.copy_header(dst, src);
                return self.assign(dst, value);
            }
            Ins::Copy { dst, src } => self.read(src, self.proc.kind(dst)),
            Ins::Big { .. } => {
                let always = self.word(1);
                self.leave_if(always);
                always
            }
            Ins::Unary { op, ty, a, .. } => {
                let a = self.read(a, ty);
                arithmetic::unary(self.builder, op, ty, a)
            }
            Ins::Binary { of, .. } => {
                let ty = if self.bounds.plain.contains(&self.pc) { Kind::Int } else { of.ty };
                let (of, a, b) = self.operands(Operation { ty, ..of });
                let (value, overflowed) = arithmetic::binary(self.builder, of, a, b);
                overflowed.into_iter().for_each(|overflowed| self.leave_if(overflowed));
                if let Some(&most) = self.bounds.claims.get(&self.pc) {
                    let is_wrong = self.builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, value, most.cast_signed());
                    self.builder.ins().trapnz(is_wrong, ir::TrapCode::INTEGER_OVERFLOW);
                }
                value
            }
            Ins::Checked { op, a, b, .. } => {
                let (constant, a, b) = (b, self.read(a, Kind::Int), self.read(b, Kind::Int));
                let (value, overflowed) = arithmetic::checked(self.builder, op, a, b, constant);
                self.fail_if(overflowed);
                value
            }
            Ins::Load { dst, variable } | Ins::Take { dst, variable } => {
                let variables = self.field(offset_of!(Shared, variables));
                let value = self.load(self.proc.kind(dst), variables, variable as usize);
                if matches!(ins, Ins::Take { .. }) { value } else { self.shared(dst, value) }
            }
            Ins::Store { variable, src } => {
                let value = self.read(src, self.around.program.tables.variable_kind(variable));
                let variables = self.field(offset_of!(Shared, variables));
                return self.store(value, variables, variable as usize);
            }

            Ins::Release(reg) => {
                let object = self.reg(reg);
                return self.release(object);
            }
            Ins::Constant { dst, index } => self.constant(dst, index),
            Ins::Make { shape, ref lanes, .. } => self.make(shape, lanes),
            Ins::Unpack(ref unpack) => return self.unpack(unpack),
            Ins::Read { dst, place } => self.read_place(dst, place),
            Ins::Write { place, kind, src, fresh } => return self.write_place(place, kind, src, fresh),
            Ins::Apply { dst, routine, object, b, c } => return self.apply(dst, routine, object, [b, c]),
            Ins::Bound { index, within, width, .. } => return self.bound(index, within, width),
            Ins::Tick | Ins::Probe if !self.around.metered => return,
            Ins::Tick | Ins::Probe => return self.tick(i64::from(*ins == Ins::Tick)),
            Ins::Return(_) | Ins::TailCall(_) if self.piece.is_loop => {
                let exit = self.exit_to(self.pc);
                return self.jump(exit);
            }
            Ins::Fail(_) => {
                let exit = self.last_exit();
                return self.jump(exit);
            }
            Ins::Call(ref call) => return self.call(call),
            Ins::TailCall(ref call) => return self.tail_call(call),
            Ins::Return(ref values) => return self.give_back(values),
            Ins::Label(label) | Ins::Loop(label) => {
                self.check_assumptions(label);
                let block = self.block(label);
                if !std::mem::take(&mut self.filled) {
                    self.builder.ins().jump(block, &[]);
                }
                return self.builder.switch_to_block(block);
            }
            Ins::Jump(target) => {
                let block = self.block(target);
                return self.jump(block);
            }
            Ins::Branch { test, when, target } => {
                let (test, a, b) = self.operands(test);
                let (holds, target) = (arithmetic::compare(self.builder, test, a, b), self.block(target));
                return self.branch(holds, when, target);
            }
            Ins::CountDown { counter, target } => {
                let rounds = self.reg(counter);
                let (left, target) = (self.builder.ins().iadd_imm_s(rounds, -1), self.block(target));
                self.write(counter, left);
                return self.branch(left, true, target);
            }
            Ins::Table { index, low, ref targets } => return self.table(index, low, targets),
        };
        self.write(ins.writes()[0], result);
    }

    /// If the loop's naturals are larger than it was compiled for, the runtime does a round, after which they are not.
    fn check_assumptions(&mut self, label: Label) {
        let regs = self.bounds.assumed.remove(&label).unwrap_or_default();
        let values = Vec::from_iter(regs.into_iter().map(|reg| self.reg(reg)));
        if let Some(any) = values.into_iter().reduce(|a, b| self.builder.ins().bor(a, b)) {
            let (high_bits, exit) = (self.builder.ins().ushr_imm_u(any, ASSUMED_BITS), self.exit_to(self.pc + 1));
            self.branch(high_bits, true, exit);
        }
    }

    fn tick(&mut self, amount: i64) {
        let fuel = self.builder.use_var(self.at.fuel);
        let is_spent = self.builder.ins().icmp_imm_u(IntCC::Equal, fuel, 0);
        let fuel = self.unless(is_spent, fuel, |this| {
            let slice = this.help(Need::Rare, shared::refuel, &[]);
            let exit = this.last_exit();
            this.branch(slice, false, exit);
            slice
        });
        let less = self.builder.ins().iadd_imm_s(fuel, -amount);
        self.builder.def_var(self.at.fuel, less);
    }

    fn fetch_fuel(&mut self) {
        if self.around.metered {
            let fuel = self.field(offset_of!(Shared, fuel));
            self.builder.def_var(self.at.fuel, fuel);
        }
    }

    fn save_fuel(&mut self) {
        if self.around.metered {
            let (fuel, shared) = (self.builder.use_var(self.at.fuel), self.builder.ins().get_pinned_reg(types::I64));
            self.store(fuel, shared, offset_of!(Shared, fuel) / 8);
        }
    }
}
