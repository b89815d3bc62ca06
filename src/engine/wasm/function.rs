//! One function's body. Slots become locals, and labels become blocks.

use wasm_encoder::{BlockType, Function, InstructionSink, ValType};

use super::{CODE_BYTES, LOCALS, WasmError, arithmetic, value_type};
use crate::Type;
use crate::engine::ir::{Call, Ins, Label, Operation, Proc, Program, Reg, Src};
use crate::syntax::excerpt;

/// `numbers` has WebAssembly's number for each function.
pub(super) fn encode(program: &Program, index: usize, numbers: &[u32]) -> Result<Function, WasmError> {
    let proc = &program.procs[index];
    LOCALS.check(proc.params + proc.slot_types.len() + 1)?;
    let locals = proc.slot_types.iter().copied().map(value_type).chain([ValType::I64]);
    let function = Function::new_with_locals_types(locals);
    let mut body = Body { function, program, proc, numbers, depth: 0, levels: vec![0; proc.labels()], on_stack: None };
    let signature = program.module.functions()[index].signature();

    for (reg, _) in (0..).zip(signature.inputs()).filter(|(_, ty)| **ty == Type::Bool) {
        body.push(Src::Reg(reg), Type::Bool);
        body.set_from_outside(reg);
    }
    // Overflow leaves this block, and meets the `unreachable` after it.
    body.sink().block(BlockType::Empty);
    let mut blocks = block_starts(proc);
    for (pc, ins) in proc.code.iter().enumerate() {
        while let Some((_, label)) = blocks.pop_if(|(start, _)| *start == pc) {
            body.open(label).block(BlockType::Empty);
        }
        body.ins(pc, ins, signature.outputs())?;
    }
    body.sink().end().unreachable().end();
    CODE_BYTES.check(body.function.byte_len()).map(|()| body.function)
}

/// Where the block that ends at each label starts, last first: at the first jump to it, or as much earlier as makes
/// the blocks and loops nest.
fn block_starts(proc: &Proc) -> Vec<(usize, Label)> {
    if proc.labels() == 0 {
        return Vec::new();
    }
    let mut jumps_left = vec![0u32; proc.labels()];
    proc.code.iter().filter_map(Ins::target).for_each(|target| jumps_left[target as usize] += 1);
    // Going backwards; `None` is a loop.
    let (mut open, mut starts): (Vec<Option<Label>>, _) = (Vec::new(), Vec::new());
    for (pc, ins) in proc.code.iter().enumerate().rev() {
        match ins {
            Ins::Label(label) => open.push(Some(*label)),
            Ins::LoopEnd(_) => open.push(None),
            Ins::Loop(_) => drop(open.pop()),
            _ => ins.target().into_iter().for_each(|target| jumps_left[target as usize] -= 1),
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
        Ins::Unary { dst, .. } | Ins::Load { dst, .. } => dst,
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
    let swap = reg.is_some() && of.b.reg() == reg && of.op.is_commutative();
    if swap { Operation { a: of.b, b: of.a, ..of } } else { of }.without_division()
}

pub(super) struct Body<'a> {
    function: Function,
    program: &'a Program,
    proc: &'a Proc,
    numbers: &'a [u32],
    /// How many blocks are open inside the one that overflow leaves.
    depth: u32,
    /// That depth, just inside each label's block.
    levels: Vec<u32>,
    /// A register whose value the last instruction left on the stack rather than in its local.
    on_stack: Option<Reg>,
}

impl Body<'_> {
    #[inline]
    fn ins(&mut self, pc: usize, ins: &Ins, outputs: &[Type]) -> Result<(), WasmError> {
        match *ins {
            Ins::Nop | Ins::Tick => {}
            Ins::Big { ref value, .. } => {
                return Err(WasmError(format!("the constant {} does not fit WebAssembly's 64 bits", excerpt(value))));
            }
            Ins::Copy { dst, src } => {
                self.push(src, self.proc.ty(dst));
                self.result(pc, dst);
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
            Ins::Load { dst, variable } => {
                self.sink().global_get(variable);
                self.result(pc, dst);
            }
            Ins::Store { variable, src } => _ = self.push(src, Type::Nat).global_set(variable),
            Ins::Call(ref call) => self.call(call),
            Ins::Return(ref values) => {
                values.iter().zip(outputs).for_each(|(value, ty)| _ = self.push(*value, *ty));
                self.sink().return_();
            }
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
                let (counter, distance) = (self.local(counter), self.distance(target));
                self.sink()
                    .local_get(counter)
                    .i64_const(1)
                    .i64_sub()
                    .local_tee(counter)
                    .i64_const(0)
                    .i64_ne()
                    .br_if(distance);
            }
        }
        Ok(())
    }

    fn call(&mut self, Call { callee, args, results }: &Call) {
        let (inputs, number) = (self.program.module.functions()[*callee].signature().inputs(), self.numbers[*callee]);
        args.iter().zip(inputs).for_each(|(arg, ty)| _ = self.push(*arg, *ty));
        self.sink().call(number);
        results.iter().rev().for_each(|&result| self.set_from_outside(result));
    }

    /// Pops a value that a host may have made, for whom any `i32` but 0 is true.
    fn set_from_outside(&mut self, reg: Reg) {
        if self.proc.ty(reg) == Type::Bool {
            self.sink().i32_const(0).i32_ne();
        }
        let local = self.local(reg);
        self.sink().local_set(local);
    }

    #[inline]
    fn result(&mut self, pc: usize, dst: Reg) {
        self.on_stack = passed_on_stack(self.proc, pc);
        if self.on_stack.is_none() {
            let local = self.local(dst);
            self.sink().local_set(local);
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

    /// WebAssembly has no slots for results.
    #[inline]
    pub fn local(&self, reg: Reg) -> u32 {
        let slot = self.proc.slot(reg);
        (if slot < self.proc.params { slot } else { slot - self.proc.results }) as u32
    }

    /// An `i64` local that no register uses.
    pub fn scratch(&self) -> u32 {
        (self.proc.params + self.proc.slot_types.len()) as u32
    }

    #[inline]
    pub fn sink(&mut self) -> InstructionSink<'_> {
        self.function.instructions()
    }

    #[inline]
    pub fn push(&mut self, src: Src, ty: Type) -> InstructionSink<'_> {
        match (src, ty) {
            (Src::Reg(reg), _) if self.on_stack == Some(reg) => self.on_stack = None,
            (Src::Reg(reg), _) => {
                let local = self.local(reg);
                self.sink().local_get(local);
            }
            (Src::Word(word), Type::Nat | Type::I64) => _ = self.sink().i64_const(word.cast_signed()),
            (Src::Word(word), Type::Bool) => _ = self.sink().i32_const(word as i32),
            (Src::Word(word), Type::F64) => _ = self.sink().f64_const(f64::from_bits(word).into()),
        }
        self.sink()
    }

    /// [`Body::push`], for an integer that will be pushed again.
    #[inline]
    pub fn push_and_keep(&mut self, src: Src) -> InstructionSink<'_> {
        if let Some(local) = self.on_stack.filter(|&reg| src == Src::Reg(reg)).map(|reg| self.local(reg)) {
            self.sink().local_tee(local);
        }
        self.push(src, Type::I64)
    }
}
