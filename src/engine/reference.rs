//! The reference interpreter: the stack code's meaning, one instruction to a step.

use super::RunError;
use super::host::Imports;
use crate::code::{Extent, Instr};
use crate::{Limit, Limits, Module, Nat, Store, Value};

pub(super) fn run(
    module: &Module,
    function: usize,
    stack: &mut Vec<Value>,
    store: Option<&mut Store>,
    imports: &Imports,
    limits: &Limits,
) -> Result<(), RunError> {
    let mut state = State::new(module, function, std::mem::take(stack), store.as_deref().cloned().unwrap_or_default());
    let mut fuel = 0;
    while state.next(module).is_some() {
        fuel += u64::from(state.uses_fuel(module));
        limits.check(Limit::Fuel, fuel).and(limits.poll())?;
        state.step(module, imports, limits)?;
    }
    *stack = state.stack;
    if let Some(store) = store {
        *store = state.store;
    }
    Ok(())
}

/// Everything about a run between two instructions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    /// Top last.
    pub stack: Vec<Value>,
    pub store: Store,
    calls: Vec<Call>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Call {
    function: usize,
    position: usize,
    /// The height of the stack under its inputs.
    floor: usize,
    locals: Vec<Value>,
    /// How many locals it and its callers have.
    locals_so_far: usize,
    open: Vec<(Extent, Open)>,
}

/// A block that is running.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Open {
    If,
    While,
    Repeat { rounds_left: Nat },
    Dip(Value),
    Block { label: u64, floor: usize, carried: usize },
}

const VERIFIED: &str = "the code is verified";

impl State {
    /// About to run `function` on `stack`, top last. Every variable that the module names is set.
    pub fn new(module: &Module, function: usize, stack: Vec<Value>, mut store: Store) -> State {
        for instr in module.functions().iter().filter_map(|function| function.code()).flatten() {
            if let Instr::Load(name) | Instr::Store(name) = instr {
                store.set(name, store.read(name));
            }
        }
        let mut state = State { stack, store, calls: Vec::new() };
        state.enter(module, function);
        state.leave_finished_calls(module);
        state
    }

    /// The running function, and the position of its next instruction; `None` at the end.
    pub fn place(&self) -> Option<(usize, usize)> {
        self.calls.last().map(|call| (call.function, call.position))
    }

    /// The next instruction; `None` at the end.
    pub fn next<'m>(&self, module: &'m Module) -> Option<&'m Instr> {
        let (function, position) = self.place()?;
        module.functions()[function].code()?.get(position)
    }

    /// Whether the next instruction starts a loop round or a call.
    fn uses_fuel(&self, module: &Module) -> bool {
        let innermost = self.calls.last().and_then(|call| call.open.last());
        match (self.next(module), self.stack.last(), innermost) {
            (Some(Instr::Call(_)), ..) | (Some(Instr::Do), Some(Value::Bool(true)), _) => true,
            (Some(Instr::Repeat), Some(Value::Nat(rounds)), _) => !rounds.is_zero(),
            (Some(Instr::End), _, Some((_, Open::Repeat { rounds_left }))) => !rounds_left.is_zero(),
            _ => false,
        }
    }

    /// Runs the next instruction, if there is one.
    pub fn step(&mut self, module: &Module, imports: &Imports, limits: &Limits) -> Result<(), RunError> {
        let (Some(instr), Some(call)) = (self.next(module), self.calls.last_mut()) else { return Ok(()) };
        let (stack, here) = (&mut self.stack, call.position);
        let pop = |stack: &mut Vec<Value>| stack.pop().expect(VERIFIED);
        let slot = |stack: &[Value], slot: usize| stack.len() - 1 - slot;
        let extent = || module.layout(call.function).extent(here);
        call.position += 1;
        match instr {
            Instr::Push(value) => stack.push(value.clone()),
            Instr::Binop(op) => {
                let result = op.apply(pop(stack), &pop(stack), limits)?;
                stack.push(result);
            }
            Instr::Unop(op) => {
                let result = op.apply(&pop(stack));
                stack.push(result);
            }
            Instr::Dup => stack.push(stack[slot(stack, 0)].clone()),
            Instr::Drop => drop(pop(stack)),
            Instr::Swap => top(stack, 2).swap(0, 1),
            Instr::Pick(n) => stack.push(stack[slot(stack, *n)].clone()),
            Instr::Put(n) => drop(stack.swap_remove(slot(stack, n + 1))),
            Instr::Dig(n) => top(stack, n + 1).rotate_left(1),
            Instr::Dug(n) => top(stack, n + 1).rotate_right(1),
            Instr::Load(name) => stack.push(self.store.read(name).into()),
            Instr::Store(name) => self.store.set(name, natural(pop(stack))),
            Instr::Get(local) => stack.push(call.locals[*local].clone()),
            Instr::Set(local) => call.locals[*local] = pop(stack),
            Instr::Dip => call.open.push((extent(), Open::Dip(pop(stack)))),
            Instr::If => {
                let extent = extent();
                call.open.push((extent, Open::If));
                if pop(stack) == Value::Bool(false) {
                    call.position = extent.end.min(extent.middle + 1);
                }
            }
            Instr::Else => call.position = call.open.pop().expect(VERIFIED).0.end + 1,
            Instr::While => call.open.push((extent(), Open::While)),
            Instr::Do => {
                if pop(stack) == Value::Bool(false) {
                    call.position = call.open.pop().expect(VERIFIED).0.end + 1;
                }
            }
            Instr::Repeat => call.repeat(extent(), natural(pop(stack))),
            Instr::Block(block) => {
                let (floor, carried) =
                    (stack.len() - block.signature().inputs().len(), block.signature().outputs().len());
                call.open.push((extent(), Open::Block { label: block.label(), floor, carried }));
            }
            Instr::End => match call.open.pop().expect(VERIFIED) {
                (_, Open::If | Open::Block { .. }) => {}
                (_, Open::Dip(hidden)) => stack.push(hidden),
                (extent, Open::While) => call.position = extent.start,
                (extent, Open::Repeat { rounds_left }) => call.repeat(extent, rounds_left),
            },
            Instr::Break(target) => loop {
                if let (extent, Open::Block { label, floor, carried }) = call.open.pop().expect(VERIFIED)
                    && label == *target
                {
                    stack.drain(floor..stack.len() - carried);
                    call.position = extent.end + 1;
                    break;
                }
            },
            Instr::Return => self.leave(module),
            Instr::Call(callee) if module.functions()[*callee].code().is_none() => imports.call(*callee, stack)?,
            Instr::Call(callee) => {
                let values = stack.len() + call.locals_so_far;
                limits.check_calls(self.calls.len(), values)?;
                self.enter(module, *callee);
            }
        }
        self.leave_finished_calls(module);
        Ok(())
    }

    fn enter(&mut self, module: &Module, function: usize) {
        let callee = &module.functions()[function];
        let locals = callee.locals().iter().map(|&ty| Value::from_word(ty, 0)).collect();
        let floor = self.stack.len() - callee.signature().inputs().len();
        let locals_so_far = self.calls.last().map_or(0, |caller| caller.locals_so_far) + callee.locals().len();
        self.calls.push(Call { function, position: 0, floor, locals, locals_so_far, open: Vec::new() });
    }

    fn leave(&mut self, module: &Module) {
        let call = self.calls.pop().expect(VERIFIED);
        let carried = module.functions()[call.function].signature().outputs().len();
        self.stack.drain(call.floor..self.stack.len() - carried);
    }

    fn leave_finished_calls(&mut self, module: &Module) {
        while !self.calls.is_empty() && self.next(module).is_none() {
            self.leave(module);
        }
    }
}

impl Call {
    fn repeat(&mut self, extent: Extent, rounds: Nat) {
        self.position = 1 + if rounds.is_zero() { extent.end } else { extent.start };
        if !rounds.is_zero() {
            self.open.push((extent, Open::Repeat { rounds_left: rounds - Nat::ONE }));
        }
    }
}

fn top(stack: &mut [Value], count: usize) -> &mut [Value] {
    let height = stack.len() - count;
    &mut stack[height..]
}

fn natural(value: Value) -> Nat {
    let Value::Nat(n) = value else { unreachable!("{VERIFIED}") };
    n
}
