//! One function's body. Slots become locals, and labels become blocks.

use wasm_encoder::{BlockType, Function, InstructionSink, ValType};

use super::assemble::Assembler;
use super::header::Headers;
use super::{CODE_BYTES, LOCALS, WasmError, arithmetic, value_type};
use crate::engine::ir::{Call, Callee, Ins, Kind, Label, Operation, Proc, Reg, Src};

/// The locals that no register uses.
const SCRATCH: [ValType; 2] = [ValType::I64, ValType::I32];

pub(super) fn encode(module: &mut Assembler<'_>, index: usize) -> Result<Function, WasmError> {
    let program = module.program;
    let (proc, room) = (&program.procs[index], LOCALS.0 - SCRATCH.len());
    // A function that makes no call cannot be running twice at once, so globals can hold what there are no locals for.
    let (own, spilled) = proc.slot_kinds.split_at(proc.slot_kinds.len().min(room.saturating_sub(proc.params)));
    if !spilled.is_empty() && proc.code.iter().any(|ins| matches!(ins, Ins::Call(_))) {
        LOCALS.check(proc.params + proc.slot_kinds.len() + SCRATCH.len())?;
    }
    let (locals, spilled) = (proc.params + own.len(), spilled.iter().map(|&kind| module.global(kind, 0)).collect());
    let headers = Headers::new(proc, locals + SCRATCH.len());
    let function =
        Function::new_with_locals_types(own.iter().copied().map(value_type).chain(SCRATCH).chain(headers.types()));
    let levels = vec![0; proc.labels as usize];
    let mut body = Body { function, module, proc, locals, spilled, headers, depth: 0, levels, on_stack: None };

    if proc.origin.bound.is_none() && program.module.functions()[index].is_exported() {
        for reg in (0..proc.params as Reg).filter(|&reg| proc.kind(reg) == Kind::Bool) {
            body.get(reg);
            body.set_from_outside(reg);
        }
    }
    (0..proc.params as Reg).for_each(|param| body.load_header(param));
    // Overflow leaves this block, and meets the `unreachable` after it.
    body.sink().block(BlockType::Empty);
    let mut blocks = block_starts(proc);
    for (pc, ins) in proc.code.iter().enumerate() {
        while let Some((_, label)) = blocks.pop_if(|(start, _)| *start == pc) {
            body.open(label).block(BlockType::Empty);
        }
        body.ins(pc, ins)?;
    }
    body.sink().end().unreachable().end();
    CODE_BYTES.check(body.function.byte_len()).map(|()| body.function)
}

/// Where the block that ends at each label starts, last first: at the first jump to it, or as much earlier as makes
/// the blocks and loops nest.
fn block_starts(proc: &Proc) -> Vec<(usize, Label)> {
    if proc.labels == 0 {
        return Vec::new();
    }
    let mut jumps_left = vec![0u32; proc.labels as usize];
    proc.code.iter().flat_map(Ins::targets).for_each(|&target| jumps_left[target as usize] += 1);
    // Going backwards; `None` is a loop.
    let (mut open, mut starts): (Vec<Option<Label>>, _) = (Vec::new(), Vec::new());
    for (pc, ins) in proc.code.iter().enumerate().rev() {
        match ins {
            Ins::Label(label) => open.push(Some(*label)),
            Ins::LoopEnd(_) => open.push(None),
            Ins::Loop(_) => drop(open.pop()),
            _ => ins.targets().iter().for_each(|&target| jumps_left[target as usize] -= 1),
        }
        // A block cannot see a value that is on the stack when it starts.
        let can_start = || pc == 0 || passed_on_stack(proc, pc - 1).is_none();
        while let Some(Some(label)) =
            open.pop_if(|label| label.is_some_and(|label| jumps_left[label as usize] == 0) && can_start())
        {
            starts.push((pc, label));
        }
    }
    starts
}

/// The result of the instruction at `pc`, if the next one starts by taking it and is the last to need it.
#[inline]
fn passed_on_stack(proc: &Proc, pc: usize) -> Option<Reg> {
    let result = match proc.code[pc] {
        Ins::Binary { dst, of } if !arithmetic::checks_its_result(of) => dst,
        Ins::Unary { dst, .. } | Ins::Load { dst, .. } if !proc.kind(dst).is_reference() => dst,
        _ => return None,
    };
    let src = Src::Reg(result);
    let taken_first = match proc.code.get(pc + 1).filter(|_| proc.last_use(result) == Some(pc + 1))? {
        Ins::Binary { of, .. } | Ins::Branch { test: of, .. } => {
            let of = with_first(*of, Some(result));
            of.a == src && of.b != src && arithmetic::starts_with_first_operand(of)
        }
        Ins::Unary { op, ty, .. } => arithmetic::starts_with_operand(*op, *ty),
        Ins::Copy { .. } | Ins::Store { .. } => true,
        Ins::Call(call) => call.args[0] == src && !call.args[1..].contains(&src),
        Ins::Return(values) => values.len() == 1,
        _ => false,
    };
    taken_first.then_some(result)
}

/// The same operation, with `reg` as its first operand if it is the second and they commute.
#[inline]
fn with_first(of: Operation, reg: Option<Reg>) -> Operation {
    let swap = reg.is_some() && of.b.reg() == reg && of.is_commutative();
    if swap { Operation { a: of.b, b: of.a, ..of } } else { of }.on_words()
}

pub(super) struct Body<'m, 'a> {
    function: Function,
    pub module: &'m mut Assembler<'a>,
    pub proc: &'a Proc,
    /// How many slots are locals, and the global for each of the rest.
    locals: usize,
    spilled: Vec<u32>,
    pub headers: Headers,
    /// How many blocks are open inside the one that overflow leaves.
    depth: u32,
    /// That depth, just inside each label's block.
    levels: Vec<u32>,
    /// A register whose value the last instruction left on the stack rather than in its local.
    on_stack: Option<Reg>,
}

impl Body<'_, '_> {
    #[inline]
    fn ins(&mut self, pc: usize, ins: &Ins) -> Result<(), WasmError> {
        let first_variable = self.module.first_variable;
        match *ins {
            Ins::Nop | Ins::Tick | Ins::Probe => {}
            Ins::Big { ref value, .. } => return Err(WasmError::too_big(value)),
            Ins::Copy { dst, src } => {
                self.push(src, self.proc.kind(dst));
                self.set(dst);
            }
            Ins::Unary { dst, op, ty, a } => {
                arithmetic::unary(self, op, ty, a);
                self.result(pc, dst);
            }
            Ins::Binary { dst, of } if arithmetic::checks_its_result(of) => {
                arithmetic::checked_sum(self, dst, with_first(of, self.on_stack))
            }
            Ins::Binary { dst, of } => {
                arithmetic::binary(self, with_first(of, self.on_stack));
                self.result(pc, dst);
            }
            Ins::Checked { dst, op, a, b, failure } => self.checked(dst, op, [a, b], failure),
            Ins::Load { dst, variable } | Ins::Take { dst, variable } => {
                self.sink().global_get(first_variable + variable);
                let is_shared = matches!(ins, Ins::Load { .. }) && self.proc.kind(dst).is_reference();
                if is_shared { self.set_shared(dst) } else { self.result(pc, dst) }
            }
            Ins::Store { variable, src } => {
                self.push(src, self.module.program.tables.variable_kind(variable))
                    .global_set(first_variable + variable);
            }
            Ins::Share { dst, src } => {
                self.get(src);
                self.set_shared(dst);
            }
            Ins::Release(reg) => self.release(reg),
            Ins::Constant { dst, index } => {
                let address = self.module.memory.constants[index as usize];
                self.sink().i32_const(address as i32);
                self.set_shared(dst);
            }
            Ins::Make { dst, shape, ref lanes } => self.make(dst, shape, lanes),
            Ins::Unpack(ref unpack) => self.unpack(unpack),
            Ins::Read { dst, place } => self.read(dst, place),
            Ins::Write { place, kind, src, fresh } => self.write(place, kind, src, fresh),
            Ins::Apply { dst, routine, object, b, c } => self.apply(dst, routine, object, [b, c]),
            Ins::Bound { index, within, width, failure } => self.bound(index, within, width, failure),
            Ins::Call(ref call) => self.call(call, false)?,
            Ins::TailCall(ref call) => self.call(call, true)?,
            Ins::Return(ref values) => {
                values.iter().zip(&self.proc.results).for_each(|(value, kind)| _ = self.push(*value, *kind));
                self.sink().return_();
            }
            Ins::Fail(failure) => self.fail(failure, |body| _ = body.sink().i64_const(0).i64_const(0)),
            Ins::Loop(label) => _ = self.open(label).loop_(BlockType::Empty),
            Ins::Label(_) | Ins::LoopEnd(_) => {
                self.depth -= 1;
                self.sink().end();
            }
            Ins::Jump(target) => {
                let distance = self.distance(target);
                self.sink().br(distance);
            }
            Ins::Branch { test, when, target } => {
                arithmetic::compare(self, with_first(test, self.on_stack), when);
                let distance = self.distance(target);
                self.sink().br_if(distance);
            }
            Ins::CountDown { counter, target } => {
                let distance = self.distance(target);
                self.get(counter).i64_const(1).i64_sub();
                self.tee(counter).i64_const(0).i64_ne().br_if(distance);
            }
            Ins::Table { index, low, ref targets } => {
                let mut distances = Vec::from_iter(targets.iter().map(|&target| self.distance(target)));
                let (otherwise, place) = (distances.pop().expect("a table has a target"), self.scratch(Kind::Int));
                self.get(index).i64_const(low).i64_sub().local_tee(place).i32_wrap_i64().i32_const(-1);
                self.sink()
                    .local_get(place)
                    .i64_const(distances.len() as i64)
                    .i64_lt_u()
                    .select()
                    .br_table(distances, otherwise);
            }
        }
        Ok(())
    }

    fn call(&mut self, Call { callee, args, params, results }: &Call, is_tail: bool) -> Result<(), WasmError> {
        args.iter().zip(params).for_each(|(arg, kind)| _ = self.push(*arg, *kind));
        let mut is_foreign = false;
        match *callee {
            Callee::Proc(callee) => {
                let number = self.module.numbers[callee];
                is_foreign = self.module.program.procs[callee].is_import();
                if is_tail {
                    self.sink().return_call(number);
                } else {
                    self.sink().call(number);
                }
            }
            Callee::Entry(entry) => {
                let kinds = if is_tail {
                    self.proc.results.clone()
                } else {
                    results.iter().map(|&reg| self.proc.kind(reg)).collect()
                };
                let ty = self.module.type_number(params, &kinds)?;
                self.get(entry).i32_wrap_i64();
                if is_tail {
                    self.sink().return_call_indirect(0, ty);
                } else {
                    self.sink().call_indirect(0, ty);
                }
            }
        }
        results
            .iter()
            .rev()
            .for_each(|&result| if is_foreign { self.set_from_outside(result) } else { self.set(result) });
        Ok(())
    }

    /// Pops a value that a host has made, for whom any `i32` but 0 is true.
    fn set_from_outside(&mut self, reg: Reg) {
        if self.proc.kind(reg) == Kind::Bool {
            self.sink().i32_const(0).i32_ne();
        }
        self.set(reg);
    }

    #[inline]
    fn result(&mut self, pc: usize, dst: Reg) {
        self.on_stack = passed_on_stack(self.proc, pc);
        if self.on_stack.is_none() {
            self.set(dst);
        }
    }

    fn open(&mut self, label: Label) -> InstructionSink<'_> {
        self.depth += 1;
        self.levels[label as usize] = self.depth;
        self.sink()
    }

    fn distance(&self, label: Label) -> u32 {
        self.depth - self.levels[label as usize]
    }

    /// The label that a branch takes to trap.
    pub fn trap(&self) -> u32 {
        self.depth
    }

    /// The register's local, or else its global.
    #[inline]
    fn home(&self, reg: Reg) -> Result<u32, u32> {
        let slot = self.proc.slot(reg);
        slot.checked_sub(self.locals).map_or(Ok(slot as u32), |index| Err(self.spilled[index]))
    }

    #[inline]
    pub fn get(&mut self, reg: Reg) -> InstructionSink<'_> {
        match self.home(reg) {
            Ok(local) => self.sink().local_get(local),
            Err(global) => self.sink().global_get(global),
        };
        self.sink()
    }

    #[inline]
    pub fn set(&mut self, reg: Reg) {
        match self.home(reg) {
            Ok(local) => self.sink().local_set(local),
            Err(global) => self.sink().global_set(global),
        };
        self.load_header(reg);
    }

    #[inline]
    pub fn tee(&mut self, reg: Reg) -> InstructionSink<'_> {
        match self.home(reg) {
            Ok(local) => self.sink().local_tee(local),
            Err(global) => self.sink().global_set(global).global_get(global),
        };
        self.sink()
    }

    /// A local that no register uses, for an integer or an address.
    pub fn scratch(&self, kind: Kind) -> u32 {
        (self.locals + usize::from(kind.is_reference())) as u32
    }

    #[inline]
    pub fn sink(&mut self) -> InstructionSink<'_> {
        self.function.instructions()
    }

    #[inline]
    pub fn push(&mut self, src: Src, kind: Kind) -> InstructionSink<'_> {
        match (src, kind) {
            (Src::Reg(reg), _) if self.on_stack == Some(reg) => self.on_stack = None,
            (Src::Reg(reg), _) => _ = self.get(reg),
            (Src::Word(word), Kind::Nat | Kind::Int) => _ = self.sink().i64_const(word.cast_signed()),
            (Src::Word(word), Kind::Bool) => _ = self.sink().i32_const(word as i32),
            (Src::Word(word), Kind::Float) => _ = self.sink().f64_const(f64::from_bits(word).into()),
            (Src::Word(_), Kind::Owned | Kind::Lent | Kind::Peek) => unreachable!("a reference is in a register"),
        }
        self.sink()
    }

    /// [`Body::push`], for an integer that will be pushed again.
    #[inline]
    pub fn push_and_keep(&mut self, src: Src) -> InstructionSink<'_> {
        if let Some(reg) = self.on_stack.filter(|&reg| src == Src::Reg(reg)) {
            self.tee(reg);
        }
        self.push(src, Kind::Int)
    }
}
