//! The reference interpreter: the stack code's meaning, one instruction to a step.

mod control;
mod data;

use control::{Call, Open};

use super::RunError;
use super::failure::Problem;
use super::host::{Imports, Scoped};
use super::linked::Setting;
use super::loan::{Loan, Unpacked};
use crate::base::Meter;
use crate::code::Instr;
use crate::data::{Closure, FnType, Variant};
use crate::{Limit, LimitError, Limits, Module, Nat, Store, Value};

/// Replaces the inputs on `stack`, top last, with the outputs.
pub(super) fn run(
    module: &Module,
    function: usize,
    stack: &mut Vec<Value>,
    Setting { store, mut kept, loans, scoped }: Setting<'_, '_>,
    imports: &Imports,
    limits: &Limits,
) -> Result<(), RunError> {
    for loan in loans.iter() {
        let (input, value) = match loan {
            Loan::Shared { input, view } => (input, view.to_value()),
            Loan::Changeable { input, slice, .. } => (input, slice.view().to_value()),
        };
        top(stack, input + 1)[0] = value;
    }
    let mut state = State::new(module, function, std::mem::take(stack), store.as_deref().cloned().unwrap_or_default());
    if let Some(globals) = kept.as_mut().and_then(|kept| kept.values.take()) {
        state.globals = globals;
    }
    let mut around = Surroundings { module, limits, host: Some((imports, scoped)), meter: Meter::default() };
    let mut fuel = 0;
    while state.next(module).is_some() {
        fuel += u64::from(state.uses_fuel(module));
        limits.check(Limit::Fuel, fuel).and(limits.poll())?;
        state.forget_overwritten(module);
        state.execute(&mut around)?;
    }
    for loan in loans {
        if let Loan::Changeable { output, slice, .. } = loan {
            slice.assign(&Unpacked::new(&top(&mut state.stack, *output + 1)[0]).view())?;
        }
    }
    *stack = state.stack;
    store.into_iter().for_each(|store| *store = std::mem::take(&mut state.store));
    kept.into_iter().for_each(|kept| kept.values = Some(std::mem::take(&mut state.globals)));
    Ok(())
}

/// Everything about a run between two instructions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    /// Top last.
    pub stack: Vec<Value>,
    pub store: Store,
    pub globals: Vec<Value>,
    /// Innermost last.
    pub calls: Vec<Call>,
}

struct Surroundings<'a, 's> {
    module: &'a Module,
    limits: &'a Limits,
    host: Option<(&'a Imports, &'a mut Scoped<'s>)>,
    meter: Meter,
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
        let globals = module.globals().iter().map(|global| Value::zero(global.ty())).collect();
        let mut state = State { stack, store, globals, calls: Vec::new() };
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
            (Some(Instr::Call(_) | Instr::Exec | Instr::TailCall(_) | Instr::TailExec), ..) => true,
            (Some(Instr::Do), Some(Value::Bool(true)), _) => true,
            (Some(Instr::Repeat), Some(Value::Nat(rounds)), _) => !rounds.is_zero(),
            (Some(Instr::End), _, Some((_, Open::Repeat { rounds_left }))) => !rounds_left.is_zero(),
            _ => false,
        }
    }

    /// Runs the next instruction, if there is one, of a module that imports nothing.
    #[cfg(feature = "lang")]
    pub fn step(&mut self, module: &Module, limits: &Limits) -> Result<(), RunError> {
        self.execute(&mut Surroundings { module, limits, host: None, meter: Meter::default() })
    }

    fn execute(&mut self, around: &mut Surroundings<'_, '_>) -> Result<(), RunError> {
        let (module, limits) = (around.module, around.limits);
        let (Some(instr), Some(call)) = (self.next(module), self.calls.last_mut()) else { return Ok(()) };
        let (stack, function, here) = (&mut self.stack, call.function, call.position);
        let fail =
            |(problem, a, b): Failed| RunError::Failed(problem.at(a, b, module.functions()[function].position(here)));
        call.position += 1;
        match instr {
            Instr::Push(value) => stack.push(value.clone()),
            Instr::Binop(op) => {
                let result = op.apply(pop(stack), &pop(stack), limits)?;
                if let Value::Nat(n) = &result {
                    self.charge(Limits::bytes_of(n), around)?;
                }
                self.stack.push(result);
            }
            Instr::Unop(op) => {
                let result = op.apply(pop(stack));
                stack.push(result);
            }
            Instr::Checked(op) => {
                let (a, b) = (integer(&pop(stack)), integer(&pop(stack)));
                stack.push(op.row().2(a, b).ok_or_else(|| fail((Problem::Overflow(*op), a, b)))?.into());
            }
            Instr::Dup => pick(stack, 0),
            Instr::Drop => drop(pop(stack)),
            Instr::Swap => top(stack, 2).swap(0, 1),
            Instr::Pick(n) => pick(stack, *n),
            Instr::Put(n) => drop(stack.swap_remove(stack.len() - 2 - n)),
            Instr::Dig(n) => top(stack, n + 1).rotate_left(1),
            Instr::Dug(n) => top(stack, n + 1).rotate_right(1),
            Instr::Load(name) => stack.push(self.store.read(name).into()),
            Instr::Store(name) => self.store.set(name, natural(pop(stack))),
            Instr::Get(local) => stack.push(call.locals[*local].clone()),
            Instr::Set(local) => call.locals[*local] = pop(stack),
            Instr::GetGlobal(global) => stack.push(self.globals[*global].clone()),
            Instr::SetGlobal(global) => self.globals[*global] = pop(stack),
            Instr::Fail(message) => return Err(fail((Problem::Stated(message.clone()), 0, 0))),
            Instr::Array(op) => {
                let growth = data::admit(*op, stack).map_err(fail)?;
                self.charge(growth, around)?;
                data::apply(*op, &mut self.stack).map_err(|_| super::refused(around.meter.held(), growth))?;
            }
            Instr::Make(constructor) => {
                let fields = constructor.fields().iter().map(|_| pop(stack)).collect();
                stack.push(Variant::trusting(*constructor, fields).into());
                self.charge(Meter::node(constructor.fields().len()), around)?;
            }
            Instr::Field(field) => {
                let value = data::items(&pop(stack))[field.index()].clone();
                stack.push(value);
            }
            Instr::With(field) => {
                let value = pop(stack);
                data::items_mut(&mut top(stack, 1)[0])[field.index()] = value;
                self.charge(Meter::node(field.constructor().fields().len()), around)?;
            }
            Instr::Ref(function) => {
                let signature = module.functions()[*function].signature();
                let ty = FnType::new(signature.inputs(), signature.outputs());
                stack.push(Closure::trusting(ty, Some(module.id(*function)), Vec::new()).into());
            }
            Instr::Bind => {
                let (value, closure) = (pop(stack), closure(pop(stack)));
                let bound = closure.function().map(|_| [closure.bound(), &[value]].concat()).unwrap_or_default();
                let size = Meter::node(bound.len());
                stack.push(Closure::trusting(closure.ty().bound().expect(VERIFIED), closure.function(), bound).into());
                self.charge(size, around)?;
            }
            Instr::Call(callee) | Instr::TailCall(callee) => self.call(*callee, instr, around)?,
            Instr::Exec | Instr::TailExec => {
                let closure = closure(pop(stack));
                let callee = closure.function().and_then(|id| module.index_of_id(id));
                stack.extend(closure.bound().iter().rev().cloned());
                self.call(callee.ok_or_else(|| fail((Problem::NoFunction, 0, 0)))?, instr, around)?;
            }
            Instr::Return => self.leave(module),
            Instr::Dip | Instr::If | Instr::While | Instr::Repeat | Instr::Block(_) => call.open(instr, module, stack),
            Instr::Switch | Instr::Match(_) => call.choose(module, stack),
            Instr::Else | Instr::Case(_) | Instr::Arm(_) => call.leave_block(),
            Instr::Do if pop(stack) == Value::Bool(false) => call.leave_block(),
            Instr::Do => {}
            Instr::End => call.end(stack),
            Instr::Break(label) => call.break_to(*label, stack),
        }
        self.leave_finished_calls(module);
        Ok(())
    }

    /// Notes that `bytes` more are held.
    fn charge(&self, bytes: u64, around: &mut Surroundings<'_, '_>) -> Result<(), LimitError> {
        let values = self.stack.len() + self.calls.last().map_or(0, |call| call.locals_so_far);
        let frames = values * size_of::<Value>() + self.calls.len() * size_of::<Call>();
        let variables = std::cell::OnceCell::new();
        let roots = || {
            let variables = variables.get_or_init(|| Vec::from_iter(self.store.iter().map(|(_, n)| n.clone().into())));
            self.stack.iter().chain(&self.globals).chain(self.calls.iter().flat_map(Call::values)).chain(variables)
        };
        around.meter.charge(bytes, frames as u64, roots, around.limits)
    }

    fn call(&mut self, callee: usize, instr: &Instr, around: &mut Surroundings<'_, '_>) -> Result<(), RunError> {
        let (module, function) = (around.module, &around.module.functions()[callee]);
        let is_tail = matches!(instr, Instr::TailCall(_) | Instr::TailExec);
        if is_tail {
            let floor = self.calls.pop().expect(VERIFIED).floor;
            self.stack.drain(floor..self.stack.len() - function.signature().inputs().len());
        } else if function.code().is_some() || *instr == Instr::Exec {
            let values = self.stack.len() + self.calls.last().map_or(0, |call| call.locals_so_far);
            around.limits.check_calls(self.calls.len(), values)?;
        }
        if function.code().is_some() {
            self.enter(module, callee);
            return Ok(self.charge(Meter::node(function.locals().len()), around)?);
        }
        let (imports, scoped) = around.host.as_mut().expect("the module has imports, so it was linked");
        if imports.views(callee) {
            let inputs = self.stack.split_off(self.stack.len() - function.signature().inputs().len());
            let inputs = Vec::from_iter(inputs.iter().rev().map(Unpacked::new));
            let outputs = imports.call_viewing(callee, &Vec::from_iter(inputs.iter().map(Unpacked::view)), scoped)?;
            self.stack.extend(outputs.into_iter().rev());
        } else {
            imports.call(callee, &mut self.stack)?;
        }
        let given = Meter::measure(top(&mut self.stack, function.signature().outputs().len()).iter());
        Ok(self.charge(given, around)?)
    }
}

/// A problem with its operands.
type Failed = (Problem, i64, i64);

fn pop(stack: &mut Vec<Value>) -> Value {
    stack.pop().expect(VERIFIED)
}

fn pick(stack: &mut Vec<Value>, slot: usize) {
    stack.push(stack[stack.len() - 1 - slot].clone());
}

fn top(stack: &mut [Value], count: usize) -> &mut [Value] {
    let height = stack.len() - count;
    &mut stack[height..]
}

fn natural(value: Value) -> Nat {
    let Value::Nat(n) = value else { unreachable!("{VERIFIED}") };
    n
}

fn integer(value: &Value) -> i64 {
    let Value::I64(i) = value else { unreachable!("{VERIFIED}") };
    *i
}

fn closure(value: Value) -> Closure {
    let Value::Fn(closure) = value else { unreachable!("{VERIFIED}") };
    closure
}
