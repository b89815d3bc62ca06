//! A generator of random well-typed modules, which uses every instruction. The fuzzer shares it.

use fastrand::Rng;
use stackwright::code::{Binop, Function, Instr, Signature, Unop};
use stackwright::{Module, Nat, Type, Value};

pub const TYPES: [Type; 4] = [Type::Nat, Type::Bool, Type::I64, Type::F64];
pub const VARIABLES: [&str; 3] = ["X", "Y", "a b"];

/// A value that is often at an edge. Without `big`, a natural fits a word.
pub fn value(rng: &mut Rng, ty: Type, big: bool) -> Value {
    let near = |rng: &mut Rng, bits: u32| ((1u128 << bits) - 2 + rng.u128(..4)).to_string().parse::<Nat>().unwrap();
    match ty {
        Type::Nat => Value::Nat(match rng.u8(..20) {
            0 => near(rng, 32),
            1 => near(rng, 63),
            2 if big => near(rng, 64),
            2 => Nat::from(u64::MAX - rng.u64(..2)),
            3 => Nat::from(rng.u64(..) >> rng.u32(..64)),
            _ => Nat::from(rng.u64(..9)),
        }),
        Type::Bool => Value::Bool(rng.bool()),
        Type::I64 => {
            let (any, small) = (rng.i64(..), rng.i64(-4..9));
            Value::I64(rng.choice([i64::MIN, i64::MAX, -1, 0, 63, 64, 65, any, small, small]).unwrap())
        }
        _ => {
            let (any, small) = (f64::from_bits(rng.u64(..)), f64::from(rng.i8(..)) / 4.0);
            let edges =
                [f64::NAN, 0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY, 2f64.powi(63), -(2f64.powi(63)), 2f64.powi(64)];
            Value::F64(if rng.bool() {
                small
            } else {
                rng.choice(edges.into_iter().chain([any]).collect::<Vec<_>>()).unwrap()
            })
        }
    }
}

fn types(rng: &mut Rng, most: usize) -> Vec<Type> {
    (0..rng.usize(..=most)).map(|_| one_type(rng)).collect()
}

fn one_type(rng: &mut Rng) -> Type {
    if rng.u8(..3) == 0 { Type::Nat } else { rng.choice(TYPES).unwrap() }
}

/// The first function is `main`. Loops and recursion need not end, so run it with fuel.
pub fn module(rng: &mut Rng, big: bool) -> Module {
    let count = if rng.bool() { 1 } else { rng.usize(2..5) };
    let signatures: Vec<Signature> = (0..count).map(|_| Signature::new(types(rng, 4), types(rng, 4))).collect();
    let function = |(index, signature): (usize, &Signature)| {
        let name = if index == 0 { Module::MAIN.to_owned() } else { format!("f{index}") };
        if index > 0 && rng.u8(..3) == 0 {
            return Function::import(name, signature.clone());
        }
        let locals = types(rng, 5);
        let callable = if count == 1 { &[] } else { &signatures[..] };
        let targets = vec![(Instr::Return, signature.outputs().to_vec())];
        let mut emitter = Emitter { rng, big, callable, locals: &locals, targets, code: Vec::new(), budget: 70 };
        let mut stack = signature.inputs().to_vec();
        emitter.part(&mut stack, signature.outputs(), 40);
        let code = emitter.code;
        Function::new(name, signature.clone(), locals, code)
    };
    Module::verify(signatures.iter().enumerate().map(function).collect()).expect("generated code is well typed")
}

/// Stacks are top first here.
struct Emitter<'a> {
    rng: &'a mut Rng,
    big: bool,
    callable: &'a [Signature],
    locals: &'a [Type],
    /// Each jump that is possible here, and what it carries.
    targets: Vec<(Instr, Vec<Type>)>,
    code: Vec<Instr>,
    budget: usize,
}

impl Emitter<'_> {
    /// Some instructions, then whatever makes the stack `end`, or a jump.
    fn part(&mut self, stack: &mut Vec<Type>, end: &[Type], most: usize) {
        self.some(stack, most);
        if self.rng.u8(..7) == 0 {
            let (jump, carried) = self.rng.choice(&self.targets).unwrap().clone();
            self.provide(stack, &carried);
            self.code.push(jump);
            self.code.extend(self.rng.bool().then_some(Instr::Drop));
        } else {
            self.reshape(stack, end);
        }
        *stack = end.to_vec();
    }

    fn some(&mut self, stack: &mut Vec<Type>, most: usize) {
        for _ in 0..self.rng.usize(..=most).min(self.budget) {
            self.budget = self.budget.saturating_sub(1);
            self.instr(stack);
        }
    }

    /// Keeps the bottom of the stack that is already right, and uses values from above it for the rest.
    fn reshape(&mut self, stack: &mut Vec<Type>, end: &[Type]) {
        let kept = stack.iter().rev().zip(end.iter().rev()).take_while(|(a, b)| a == b).count();
        let (wanted, spare) = (&end[..end.len() - kept], stack.len() - kept);
        self.provide(stack, wanted);
        for _ in 0..spare {
            self.code.extend([Instr::Dig(wanted.len()), Instr::Drop]);
        }
    }

    fn provide(&mut self, stack: &mut Vec<Type>, top: &[Type]) {
        top.iter().rev().for_each(|&ty| self.operand(stack, ty));
    }

    fn position(&mut self, among: &[Type], ty: Type) -> Option<usize> {
        self.rng.choice((0..among.len()).filter(|&index| among[index] == ty).collect::<Vec<_>>())
    }

    fn operand(&mut self, stack: &mut Vec<Type>, ty: Type) {
        let (slot, local) = (self.position(stack, ty), self.position(self.locals, ty));
        match (self.rng.u8(..8), slot, local) {
            (0..3, Some(slot), _) => self.code.push(Instr::Pick(slot)),
            (0..5, _, Some(local)) => self.code.push(Instr::Get(local)),
            (0..6, ..) if ty == Type::Nat => self.code.push(Instr::Load(self.rng.choice(VARIABLES).unwrap().into())),
            (0..7, ..) if ty == Type::Bool => return self.condition(stack),
            _ => self.code.push(Instr::Push(value(self.rng, ty, self.big))),
        }
        stack.insert(0, ty);
    }

    /// A comparison, its negation, or the conditional that `&&` and `||` compile to.
    fn condition(&mut self, stack: &mut Vec<Type>) {
        let ty = self.rng.choice([Type::Nat, Type::Nat, Type::I64, Type::F64]).unwrap();
        self.provide(stack, &[ty, ty]);
        stack.drain(..2);
        self.code.push(Instr::Binop(self.rng.choice([Binop::Less, Binop::LessEq, Binop::Equal]).unwrap()));
        self.code.extend((self.rng.u8(..4) == 0).then_some(Instr::Unop(Unop::Not)));
        if self.rng.u8(..4) == 0 {
            for opener in [Instr::If, Instr::Else] {
                self.code.push(opener);
                match self.rng.bool() {
                    true => self.operand(&mut stack.clone(), Type::Bool),
                    false => self.code.push(Instr::Push(self.rng.bool().into())),
                }
            }
            self.code.push(Instr::End);
        }
        stack.insert(0, Type::Bool);
    }

    /// Emits `instr` on `inputs`, providing them unless they happen to be on top.
    fn apply(&mut self, stack: &mut Vec<Type>, inputs: &[Type], instr: Instr, outputs: &[Type]) {
        let there = (0..=inputs.len()).rev().find(|&count| stack.starts_with(&inputs[inputs.len() - count..])).unwrap();
        self.provide(stack, &inputs[..inputs.len() - there]);
        self.code.push(instr);
        stack.splice(..inputs.len(), outputs.iter().copied());
    }

    fn instr(&mut self, stack: &mut Vec<Type>) {
        let (slot, top) = (self.rng.usize(..stack.len().max(1)), stack.first().copied());
        let pick_type = |rng: &mut Rng, allowed: &[Type]| {
            top.filter(|ty| allowed.contains(ty) && rng.bool()).or(rng.choice(allowed).copied()).unwrap()
        };
        match (self.rng.u8(..30), top) {
            (0..10, _) => {
                let op = *if self.rng.bool() { self.rng.choice(&Binop::ALL[..5]) } else { self.rng.choice(Binop::ALL) }
                    .unwrap();
                let ty = pick_type(self.rng, op.operand_types());
                self.apply(stack, &[ty, ty], Instr::Binop(op), &[op.result_type(ty)]);
            }
            (10..12, _) => {
                let op = *self.rng.choice(Unop::ALL).unwrap();
                let ty = pick_type(self.rng, op.operand_types());
                self.apply(stack, &[ty], Instr::Unop(op), &[op.result_type(ty)]);
            }
            (12, Some(ty)) if self.rng.bool() => self.apply(stack, &[ty], Instr::Dup, &[ty, ty]),
            (12, Some(ty)) => self.apply(stack, &[ty], Instr::Drop, &[]),
            (13, Some(a)) if stack.len() > 1 => self.apply(stack, &[a, stack[1]], Instr::Swap, &[stack[1], a]),
            (14, Some(_)) => {
                self.code.push(Instr::Dig(slot));
                stack[..=slot].rotate_right(1);
            }
            (15, Some(_)) => {
                self.code.push(Instr::Dug(slot));
                stack[..=slot].rotate_left(1);
            }
            (16..18, Some(ty)) if slot > 0 && stack[slot] == ty => self.apply(stack, &[ty], Instr::Put(slot - 1), &[]),
            (18..20, _) => {
                let name = self.rng.choice(VARIABLES).unwrap();
                self.apply(stack, &[Type::Nat], Instr::Store(name.into()), &[]);
            }
            (20..22, _) if !self.locals.is_empty() => {
                let local = self.rng.usize(..self.locals.len());
                self.apply(stack, &[self.locals[local]], Instr::Set(local), &[]);
            }
            (22, _) if !self.callable.is_empty() => {
                let callee = self.rng.usize(..self.callable.len());
                let signature = &self.callable[callee];
                self.apply(stack, signature.inputs(), Instr::Call(callee), signature.outputs());
            }
            (23..29, _) => self.block(stack),
            _ => {
                let ty = one_type(self.rng);
                self.operand(stack, ty);
            }
        }
    }

    fn block(&mut self, stack: &mut Vec<Type>) {
        let (start, kept) = (stack.clone(), self.rng.usize(..=stack.len().min(2)));
        match self.rng.u8(..7) {
            0..3 => {
                let end = [types(self.rng, 2), start[kept..].to_vec()].concat();
                self.condition(&mut start.clone());
                self.code.push(Instr::If);
                self.part(&mut start.clone(), &end, 4);
                if end != start || self.rng.bool() {
                    self.code.push(Instr::Else);
                    self.part(stack, &end, 4);
                }
            }
            3 => {
                self.code.push(Instr::While);
                if self.rng.u8(..3) == 0 {
                    self.part(stack, &start, 5);
                }
                // Counting a variable up makes most loops end.
                let name = stackwright::Name::from(self.rng.choice(VARIABLES).unwrap());
                let (load, push) = (|| Instr::Load(name.clone()), |n: u64| Instr::Push(Nat::from(n).into()));
                self.code.extend([push(self.rng.u64(..12)), load(), Instr::Binop(Binop::Less), Instr::If]);
                self.operand(&mut start.clone(), Type::Bool);
                self.code.extend([Instr::Else, Instr::Push(false.into()), Instr::End, Instr::Do]);
                self.code.extend([push(1), load(), Instr::Binop(Binop::Plus), Instr::Store(name.clone())]);
                self.part(stack, &start, 8);
            }
            4 => {
                self.code.push(Instr::Push(Nat::from(self.rng.u64(2..7)).into()));
                self.operand(&mut [vec![Type::Nat], start.clone()].concat(), Type::Nat);
                self.code.extend([Instr::Binop(self.rng.choice([Binop::Rem, Binop::Min]).unwrap()), Instr::Repeat]);
                self.part(stack, &start, 8);
            }
            5 if !start.is_empty() => {
                let end = [types(self.rng, 1), start[kept.max(1)..].to_vec()].concat();
                self.code.push(Instr::Dip);
                self.part(&mut start[1..].to_vec(), &end, 4);
                *stack = [&start[..1], &end].concat();
            }
            _ => {
                let (label, outputs) = (self.targets.len() as u64, types(self.rng, 3));
                self.code.push(Instr::block(label, Signature::new(&start[..kept], &outputs[..])));
                self.targets.push((Instr::Break(label), outputs.clone()));
                self.part(&mut start[..kept].to_vec(), &outputs, 8);
                self.targets.pop();
                stack.splice(..kept, outputs);
            }
        }
        self.code.push(Instr::End);
    }
}
