//! Blocks, calls and jumps.

use stackwright::code::{Binop, Instr, Signature, Unop};
use stackwright::{Nat, Type};

use super::Choose;
use super::emitter::Emitter;
use super::values::integer;

/// What starts an arm, if anything does, and the values that it starts with.
type Arm = (Option<Instr>, &'static [Type]);

impl Emitter<'_> {
    /// Up to `most` instructions, and then a jump or whatever makes the stack `end`.
    pub fn part(&mut self, end: Option<&[Type]>, most: usize) {
        self.some(most);
        if self.live && self.rng.one_in(6) {
            self.jump();
        }
        if !self.live && self.rng.one_in(4) && self.code.len() < self.size + 30 {
            // Dead code is not checked, so it starts on a stack of its own.
            self.stack = self.interface.some_types(self.rng, 3);
            self.instr();
            if self.rng.one_in(4) {
                self.jump();
            }
        }
        match end {
            Some(end) if self.live => self.reshape(end),
            Some(end) => self.stack = end.to_vec(),
            None => {}
        }
    }

    pub fn some(&mut self, most: usize) {
        for _ in 0..self.rng.usize(..=most) {
            if self.code.len() < self.size + 10 {
                self.instr();
            }
        }
    }

    fn jump(&mut self) {
        let outputs = self.outputs();
        let mut jumps = vec![(Instr::Return, outputs.to_vec())];
        for (label, _) in &self.labels {
            let (_, carried) = self.labels.iter().rfind(|(innermost, _)| innermost == label).unwrap();
            jumps.extend(std::iter::repeat_n((Instr::Break(*label), carried.clone()), 3));
        }
        let (functions, may_recurse) = (self.interface.functions.iter().enumerate(), self.rng.one_in(6));
        let callable = functions.filter(|(index, _)| *index > self.index || may_recurse);
        let alike = callable.filter(|(_, function)| function.signature().outputs() == outputs);
        jumps.extend(alike.map(|(index, function)| (Instr::TailCall(index), function.signature().inputs().to_vec())));
        let execs = self.interface.steps().filter(|step| step.instr == Instr::Exec && step.outputs == outputs);
        jumps.extend(self.rng.any(execs).map(|step| (Instr::TailExec, step.inputs.clone())));
        if self.rng.one_in(4) {
            jumps.push((Instr::fail(self.rng.among(&["", "why", "{a} \"{b}\"\n\\ é"])), Vec::new()));
        }
        let fitting = self.rng.any(jumps.iter().filter(|(_, carried)| self.stack.starts_with(carried))).cloned();
        let (jump, carried) = fitting.filter(|_| self.rng.bool()).unwrap_or_else(|| self.rng.among(&jumps));
        self.supply(&carried);
        self.code.push(jump);
        self.live = false;
    }

    pub fn call(&mut self) {
        let functions = &self.interface.functions;
        let first = if self.rng.one_in(4) { 0 } else { (self.index + 1).min(functions.len() - 1) };
        let callee = self.rng.usize(first..functions.len());
        let (inputs, outputs) = (functions[callee].signature().inputs(), functions[callee].signature().outputs());
        if callee > self.index || self.rng.one_in(16) {
            self.supply(inputs);
            return self.emit(Instr::Call(callee), inputs.len(), outputs);
        }
        self.countdown(true);
        self.when(|emitter| {
            emitter.supply(inputs);
            let is_tail = outputs == emitter.outputs() && emitter.rng.bool();
            emitter.emit(if is_tail { Instr::TailCall(callee) } else { Instr::Call(callee) }, inputs.len(), outputs);
            emitter.live &= !is_tail;
        });
    }

    /// An `if` with no `else`, on the `bool` that is on top.
    pub fn when(&mut self, arm: impl FnOnce(&mut Self)) {
        self.emit(Instr::If, 1, &[]);
        self.keeping_stack(arm);
        self.code.push(Instr::End);
    }

    /// A part that may be skipped, and so must leave the stack that it finds.
    pub fn keeping_stack(&mut self, part: impl FnOnce(&mut Self)) {
        let (start, live) = (self.stack.clone(), self.live);
        part(self);
        if self.live {
            self.reshape(&start);
        }
        (self.stack, self.live) = (start, live);
    }

    pub fn block(&mut self) {
        match self.rng.u8(..16) {
            0..4 => {
                self.condition();
                self.arms(Instr::If, vec![(None, &[])], true);
            }
            4..6 => self.switch(),
            6..9 => self.choose_constructor(),
            9 | 10 => self.while_loop(),
            11 => self.repeat(),
            12 | 13 if !self.stack.is_empty() => {
                let hidden = self.stack[0];
                self.emit(Instr::Dip, 1, &[]);
                self.part(None, 4);
                self.emit(Instr::End, 0, &[hidden]);
            }
            _ => self.labelled(),
        }
    }

    /// A `bool` that is there, a comparison, its negation, or the conditional that `&&` and `||` compile to.
    fn condition(&mut self) {
        if self.rng.one_in(3) {
            return self.supply(&[Type::Bool]);
        }
        self.comparison();
        if self.rng.one_in(5) {
            self.emit(Instr::If, 1, &[]);
            for (closer, is_constant) in [(Instr::Else, self.rng.bool()), (Instr::End, self.rng.bool())] {
                let truth = self.rng.bool();
                if is_constant {
                    self.push(truth)
                } else {
                    self.operand(Type::Bool)
                }
                self.emit(closer, 1, &[]);
            }
            self.stack.insert(0, Type::Bool);
        }
    }

    fn comparison(&mut self) {
        use Binop::*;
        let ty = self.rng.among(&[Type::Nat, Type::I64, Type::F64]);
        self.operand(ty);
        self.operand(ty);
        let op = self.rng.among(&[Less, LessEq, Equal, Greater, GreaterEq, NotEqual, LessUnsigned]);
        self.binop(if op.accepts(ty) { op } else { Less });
        if self.rng.one_in(5) {
            self.unop(Unop::Not);
        }
    }

    /// The first arm that does not jump decides what the others leave.
    fn arms(&mut self, opener: Instr, mut arms: Vec<Arm>, is_partial: bool) {
        let has_else = self.rng.bool() || (is_partial && matches!(opener, Instr::Match(_)));
        let has_else = has_else && (is_partial || self.rng.one_in(4));
        self.emit(opener, 1, &[]);
        let (start, live, most) = (self.stack.clone(), self.live, if arms.len() > 2 { 1 } else { 3 });
        let mut end = (is_partial && !has_else).then(|| start.clone());
        arms.extend(has_else.then_some((Some(Instr::Else), &[][..])));
        for (divider, fields) in arms {
            self.code.extend(divider);
            (self.stack, self.live) = ([fields, &start].concat(), live);
            self.part(end.as_deref(), most);
            while self.live && end.is_none() && self.stack.len() > start.len() + 2 {
                self.dispose();
            }
            end = end.or(self.live.then(|| self.stack.clone()));
        }
        self.code.push(Instr::End);
        (self.live, self.stack) = (live && end.is_some(), end.unwrap_or(start));
    }

    fn switch(&mut self) {
        let (first, is_dense) = (if self.rng.one_in(3) { integer(self.rng) } else { 0 }, !self.rng.one_in(3));
        let key = |index| if is_dense { first.wrapping_add(index) } else { integer(self.rng) };
        let mut keys: Vec<i64> = (0..12).map(key).collect();
        keys.truncate(self.rng.usize(..=12));
        keys.sort_unstable();
        keys.dedup();
        keys.retain(|_| !self.rng.one_in(6));
        self.rng.shuffle(&mut keys);
        self.supply(&[Type::I64]);
        if !keys.is_empty() && self.rng.bool() {
            // This brings the subject to a key, or beside one.
            self.push(3);
            self.binop(Binop::BitAnd);
            let near = self.rng.among(&keys).wrapping_sub(self.rng.i64(0..4));
            self.push(near);
            self.binop(Binop::Plus);
        }
        let cases = keys.chunks(keys.len().div_ceil(self.rng.usize(1..5)).max(1));
        self.arms(Instr::Switch, cases.map(|keys| (Some(Instr::case(keys)), &[][..])).collect(), true);
    }

    fn choose_constructor(&mut self) {
        let declared = |ty: &Type| if let Type::Data(data) = ty { Some(*data) } else { None };
        let on_top = self.stack.first().and_then(declared);
        let Some(data) = on_top.or_else(|| self.rng.any(self.interface.types.iter().filter_map(declared))) else {
            return self.labelled();
        };
        let mut arms: Vec<Arm> = data.constructors().map(|it| (Some(Instr::Arm(it)), it.fields())).collect();
        self.rng.shuffle(&mut arms);
        let listed = if self.rng.bool() { arms.len() } else { self.rng.usize(..=arms.len()) };
        arms.truncate(listed);
        self.supply(&[data.into()]);
        self.arms(Instr::Match(data), arms, listed < data.constructors().len());
    }

    fn while_loop(&mut self) {
        let start = self.stack.clone();
        self.code.push(Instr::While);
        if self.rng.bool() {
            self.part(Some(&start), 3);
        }
        match self.rng.u8(..12) {
            0 => self.operand(Type::Bool),
            1..4 => {
                self.countdown(false);
                self.comparison();
                self.binop(Binop::And);
            }
            _ => self.countdown(false),
        }
        self.emit(Instr::Do, 1, &[]);
        self.keeping_stack(|emitter| emitter.part(Some(&start), 5));
        self.code.push(Instr::End);
    }

    fn repeat(&mut self) {
        let most = Nat::from(self.rng.u64(..6));
        match self.rng.u8(..10) {
            0 => self.supply(&[Type::Nat]),
            1..5 => self.push(most),
            _ => {
                self.supply(&[Type::Nat]);
                self.push(most);
                self.binop(Binop::Min);
            }
        }
        self.emit(Instr::Repeat, 1, &[]);
        let start = self.stack.clone();
        self.keeping_stack(|emitter| emitter.part(Some(&start), 5));
        self.code.push(Instr::End);
    }

    fn labelled(&mut self) {
        let (taken, live) = (self.rng.usize(..=self.stack.len().min(4)), self.live);
        let hidden = self.stack.split_off(taken);
        let outputs = match self.rng.bool() {
            true => self.stack[self.rng.usize(..=taken)..].to_vec(),
            false => self.interface.some_types(self.rng, 3),
        };
        // So few labels that they often shadow each other.
        let label = self.rng.u64(..3);
        self.code.push(Instr::block(label, Signature::new(&self.stack[..], &outputs[..])));
        self.labels.push((label, outputs.clone()));
        if self.rng.bool() {
            self.size += 5;
            self.block();
        }
        self.part(Some(&outputs), 4);
        self.labels.pop();
        self.code.push(Instr::End);
        (self.stack, self.live) = ([outputs, hidden].concat(), live);
    }
}
