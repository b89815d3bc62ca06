//! One function's code, and the instructions that run straight on.

use fastrand::Rng;
use stackwright::code::{ArrayOp, Binop, Function, Global, Instr, Signature, Unop};
use stackwright::{Nat, Type, Value};

use super::interface::{Interface, Step};
use super::{Choose, VARIABLES, value};

/// What any function's code may add to.
pub struct Shared {
    pub globals: Vec<Global>,
    pub functions: Vec<Function>,
}

/// A local, a global or a variable of the store.
#[derive(Clone)]
pub struct Variable {
    pub ty: Type,
    get: Instr,
    set: Instr,
}

pub struct Emitter<'a> {
    pub rng: &'a mut Rng,
    pub interface: &'a Interface,
    /// The function's own.
    pub index: usize,
    pub code: Vec<Instr>,
    /// The part that the code can see, top first.
    pub stack: Vec<Type>,
    /// Whether the verifier thinks that this point can be reached.
    pub live: bool,
    /// The open blocks, with what a `break` carries.
    pub labels: Vec<(u64, Vec<Type>)>,
    /// The length at which the code should wind up.
    pub size: usize,
    big: bool,
    shared: &'a mut Shared,
    locals: Vec<Type>,
}

impl<'a> Emitter<'a> {
    pub fn new(rng: &'a mut Rng, big: bool, interface: &'a Interface, shared: &'a mut Shared, index: usize) -> Self {
        let (stack, (code, labels, locals)) = (interface.functions[index].signature().inputs(), Default::default());
        Emitter { rng, interface, index, code, stack: stack.to_vec(), live: true, labels, size: 0, big, shared, locals }
    }

    /// The locals and the code.
    pub fn function(mut self, size: usize) -> (Vec<Type>, Vec<Instr>) {
        self.size = size;
        while self.code.len() < size && self.live {
            self.instr();
        }
        self.part(Some(self.outputs()), 0);
        (self.locals, self.code)
    }

    pub fn outputs(&self) -> &'a [Type] {
        self.interface.functions[self.index].signature().outputs()
    }

    pub fn emit(&mut self, instr: Instr, takes: usize, gives: &[Type]) {
        self.code.push(instr);
        self.stack.splice(..takes, gives.iter().copied());
    }

    pub fn push(&mut self, value: impl Into<Value>) {
        let value = value.into();
        self.stack.insert(0, value.ty());
        self.code.push(Instr::Push(value));
    }

    pub fn binop(&mut self, op: Binop) {
        self.emit(Instr::Binop(op), 2, &[op.result_type(self.stack[0])]);
    }

    pub fn unop(&mut self, op: Unop) {
        self.emit(Instr::Unop(op), 1, &[op.result_type(self.stack[0])]);
    }

    pub fn length(&mut self) {
        self.emit(Instr::Array(ArrayOp::Length), 1, &[Type::I64]);
    }

    pub fn pick(&mut self, slot: usize) {
        self.emit(if slot == 0 { Instr::Dup } else { Instr::Pick(slot) }, 0, &[self.stack[slot]]);
    }

    pub fn dig(&mut self, slot: usize) {
        self.code.extend((slot > 0).then_some(if slot == 1 { Instr::Swap } else { Instr::Dig(slot) }));
        self.stack[..=slot].rotate_right(1);
    }

    pub fn get(&mut self, variable: &Variable) {
        self.emit(variable.get.clone(), 0, &[variable.ty]);
    }

    pub fn set(&mut self, variable: &Variable) {
        self.emit(variable.set.clone(), 1, &[]);
    }

    pub fn variables(&self) -> Vec<Variable> {
        let locals = (0..).zip(&self.locals).map(|(index, &ty)| (ty, Instr::Get(index), Instr::Set(index)));
        let globals = (0..).zip(&self.shared.globals);
        let globals = globals.map(|(index, global)| (global.ty(), Instr::GetGlobal(index), Instr::SetGlobal(index)));
        let stored = VARIABLES.map(|name| (Type::Nat, Instr::Load(name.into()), Instr::Store(name.into())));
        locals.chain(globals).chain(stored).map(|(ty, get, set)| Variable { ty, get, set }).collect()
    }

    fn old_variable(&mut self, ty: Type) -> Option<Variable> {
        let variables = self.variables();
        self.rng.any(variables.into_iter().filter(|variable| variable.ty == ty))
    }

    pub fn new_variable(&mut self, ty: Type, is_global: bool) -> Variable {
        if is_global {
            let index = self.shared.globals.len();
            // The printer would like these names for locals.
            self.shared.globals.push(Global::new(format!("x{index}"), ty));
            return Variable { ty, get: Instr::GetGlobal(index), set: Instr::SetGlobal(index) };
        }
        self.locals.push(ty);
        Variable { ty, get: Instr::Get(self.locals.len() - 1), set: Instr::Set(self.locals.len() - 1) }
    }

    /// One that is in use, or a new one, which most often is given a value if it is `to_read`.
    pub fn variable(&mut self, ty: Type, to_read: bool) -> Variable {
        self.old_variable(ty).filter(|_| !self.rng.one_in(4)).unwrap_or_else(|| {
            let is_global = self.rng.one_in(3);
            let variable = self.new_variable(ty, is_global);
            if to_read && !self.rng.one_in(8) {
                self.fresh(ty, 0);
                self.set(&variable);
            }
            variable
        })
    }

    pub fn slot_of(&mut self, ty: Type, slots: std::ops::Range<usize>) -> Option<usize> {
        self.rng.any(slots.filter(|&slot| self.stack[slot] == ty))
    }

    /// Pushes a value, and takes none.
    pub fn operand(&mut self, ty: Type) {
        self.operand_within(ty, 1);
    }

    fn operand_within(&mut self, ty: Type, depth: usize) {
        match (self.rng.u8(..8), self.slot_of(ty, 0..self.stack.len()), self.old_variable(ty)) {
            (0..4, Some(slot), _) => self.pick(slot),
            (0..6, _, Some(variable)) => self.get(&variable),
            _ => self.fresh(ty, depth),
        }
    }

    /// Pushes a constant, or a value that is put together. Only the second kind has a single owner.
    fn fresh(&mut self, ty: Type, depth: usize) {
        let is_function = matches!(ty, Type::Fn(_));
        if (is_function && !self.rng.one_in(16)) && self.closure(ty) {
            return;
        }
        let makes = |step: &&Step| {
            use ArrayOp::{Append, Concat, Fill, FillBytes};
            let makes = matches!(step.instr, Instr::Array(Append | Concat | Fill | FillBytes) | Instr::Make(_));
            (makes || (ty == Type::Bool && matches!(step.instr, Instr::Binop(_)))) && step.outputs == [ty]
        };
        match (depth > 0 && !self.rng.one_in(3)).then(|| self.rng.any(self.interface.steps().filter(makes))).flatten() {
            Some(step) => {
                step.inputs.iter().rev().for_each(|&ty| self.operand_within(ty, depth - 1));
                self.perform(step);
            }
            None => {
                let constant = value(self.rng, ty, self.big);
                self.push(constant);
            }
        }
    }

    /// Pushes a `ref` with enough bound to it, if some function allows that.
    fn closure(&mut self, ty: Type) -> bool {
        let Type::Fn(wanted) = ty else { return false };
        let fits = |(_, function): &(usize, &Function)| {
            let signature = function.signature();
            let ends_well = signature.inputs().ends_with(wanted.inputs()) && signature.outputs() == wanted.outputs();
            ends_well && !signature.inputs()[..signature.inputs().len() - wanted.inputs().len()].contains(&ty)
        };
        let Some((index, function)) = self.rng.any(self.interface.functions.iter().enumerate().filter(fits)) else {
            return false;
        };
        let (inputs, outputs) = (function.signature().inputs(), function.signature().outputs());
        self.emit(Instr::Ref(index), 0, &[Type::function(inputs, outputs)]);
        for bound in 0..inputs.len() - wanted.inputs().len() {
            match inputs[bound] {
                ty @ Type::Fn(_) => self.push(Value::zero(ty)),
                ty => self.operand_within(ty, 0),
            }
            self.emit(Instr::Bind, 2, &[Type::function(&inputs[bound + 1..], outputs)]);
        }
        true
    }

    /// Makes the stack start with `top`, with as much of that as happens to be there.
    pub fn supply(&mut self, top: &[Type]) {
        let missing = (0..=top.len()).find(|&missing| self.stack.starts_with(&top[missing..])).unwrap();
        for (above, &ty) in top[..missing].iter().rev().enumerate() {
            match self.slot_of(ty, top.len() - missing + above..self.stack.len()) {
                Some(slot) if self.rng.one_in(3) => self.dig(slot),
                _ => self.operand(ty),
            }
        }
    }

    /// Makes the stack `end`, out of the values that are on it where it can.
    pub fn reshape(&mut self, end: &[Type]) {
        let kept = self.stack.iter().rev().zip(end.iter().rev()).take_while(|(a, b)| a == b).count();
        let wanted = &end[..end.len() - kept];
        for (placed, &ty) in wanted.iter().rev().enumerate() {
            match self.slot_of(ty, placed..self.stack.len() - kept) {
                Some(slot) => self.dig(slot),
                None => self.operand(ty),
            }
        }
        while self.stack.len() > end.len() {
            self.dig(wanted.len());
            self.dispose();
        }
    }

    /// Takes the top value, most often in a way that a wrong one would show.
    pub fn dispose(&mut self) {
        let ty = self.stack[0];
        match (self.rng.u8(..8), self.slot_of(ty, 1..self.stack.len())) {
            (0, _) => self.emit(Instr::Drop, 1, &[]),
            (1..6, Some(slot)) if matches!(ty, Type::Nat | Type::I64 | Type::Bool) => {
                self.pick(slot);
                self.binop(if ty == Type::Bool { Binop::NotEqual } else { Binop::Plus });
                self.emit(Instr::Put(slot - 1), 1, &[]);
            }
            (1..4, _) => {
                let (signature, functions) = (Signature::new([ty], []), &mut self.shared.functions);
                let shows = |function: &Function| function.code().is_none() && *function.signature() == signature;
                let index = functions.iter().position(shows).unwrap_or(functions.len());
                if index == functions.len() {
                    functions.push(Function::import(format!("show{index}"), signature));
                }
                self.emit(Instr::Call(index), 1, &[]);
            }
            (choice, _) => {
                let variable = if choice < 6 { self.new_variable(ty, true) } else { self.variable(ty, false) };
                self.set(&variable);
            }
        }
    }

    /// One instruction, block or idiom, with what it needs.
    pub fn instr(&mut self) {
        match self.rng.u8(..40) {
            0..15 => self.step(),
            15..19 if !self.stack.is_empty() => self.shuffle(),
            19..21 => {
                let ty = self.stack.first().copied().unwrap_or(Type::Nat);
                self.supply(&[ty]);
                let variable = self.variable(ty, false);
                self.set(&variable);
            }
            21 => {
                let variables = self.variables();
                let variable = self.rng.among(&variables);
                self.get(&variable);
            }
            22..25 => self.call(),
            25..34 => self.block(),
            34..38 => self.idiom(),
            _ => {
                let ty = self.interface.any_type(self.rng);
                self.fresh(ty, 1);
            }
        }
    }

    fn step(&mut self) {
        let groups = &self.interface.groups;
        let group = &groups[self.rng.usize(..=groups.len()).saturating_sub(1)];
        let fitting = match self.rng.u8(..3) {
            0 => self.rng.any(group.iter().filter(|step| self.stack.starts_with(&step.inputs))),
            1 => self.rng.any(group.iter().filter(|step| step.inputs.last() == self.stack.first())),
            _ => None,
        };
        let step = fitting.unwrap_or_else(|| &group[self.rng.usize(..group.len())]);
        self.supply(&step.inputs);
        self.perform(step);
    }

    fn shuffle(&mut self) {
        let slot = self.rng.usize(..self.stack.len());
        match (self.rng.u8(..7), self.slot_of(self.stack[0], 1..self.stack.len())) {
            (0, _) => self.emit(Instr::Drop, 1, &[]),
            (1, _) => {
                self.code.push(Instr::Dug(slot));
                self.stack[..=slot].rotate_left(1);
            }
            (2, _) => {
                self.code.push(Instr::Dig(slot));
                self.stack[..=slot].rotate_right(1);
            }
            (3, _) => self.dig(slot.min(1)),
            (4..6, Some(slot)) => self.emit(Instr::Put(slot - 1), 1, &[]),
            _ => self.pick(slot),
        }
    }

    /// Pushes whether a count, which this raises, is still low. That makes most loops and recursions end.
    pub fn countdown(&mut self, is_global: bool) {
        let count = if is_global && self.rng.bool() { self.old_variable(Type::Nat) } else { None };
        let count = count.unwrap_or_else(|| self.new_variable(Type::Nat, is_global));
        let most = self.rng.u64(1..7);
        self.push(Nat::from(most));
        self.push(Nat::ONE);
        self.get(&count);
        self.binop(Binop::Plus);
        self.pick(0);
        self.set(&count);
        self.binop(Binop::LessEq);
    }
}
