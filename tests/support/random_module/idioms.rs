//! What real programs do, and optimisers look for: guards, changes in place and counted loops. Each is now and then
//! off by one, so that a check which was wrongly dropped is missed.

use stackwright::code::{ArrayOp, Binop, CheckedOp, Instr, Unop};
use stackwright::{Nat, Type, Value};

use super::Choose;
use super::emitter::Emitter;
use super::interface::Step;
use super::values::integer;

/// How many items from its index on an instruction needs, if it takes an index.
fn width(instr: &Instr) -> Option<i64> {
    match instr {
        Instr::Array(ArrayOp::At | ArrayOp::Replace | ArrayOp::Exchange) => Some(1),
        Instr::Array(ArrayOp::Read(format) | ArrayOp::Write(format)) => Some(format.width() as i64),
        _ => None,
    }
}

impl Emitter<'_> {
    pub fn idiom(&mut self) {
        let indexed = self.rng.any(self.interface.steps().filter(|step| width(&step.instr).is_some()));
        let compound = self.rng.any(self.interface.types[4..].iter().filter(|ty| !matches!(ty, Type::Fn(_))));
        match (self.rng.u8(..8), indexed, compound) {
            (0..3, Some(step), _) => self.counted_loop(step),
            (0..7, _, Some(&ty)) => self.update(ty),
            _ => self.bounded_arithmetic(),
        }
    }

    fn slip(&mut self) -> i64 {
        if self.rng.one_in(10) { self.rng.among(&[-1, 1]) } else { 0 }
    }

    fn add(&mut self, amount: i64) {
        if amount != 0 {
            self.push(amount);
            let plus = if self.rng.one_in(3) { Instr::Checked(CheckedOp::Plus) } else { Instr::Binop(Binop::Plus) };
            self.emit(plus, 2, &[Type::I64]);
        }
    }

    /// Emits a step whose inputs are there. One that can fail is most often kept from it.
    pub fn perform(&mut self, step: &Step) {
        let plainly = |emitter: &mut Self| emitter.emit(step.instr.clone(), step.inputs.len(), &step.outputs);
        match (&step.instr, width(&step.instr)) {
            _ if self.rng.one_in(8) || !self.live => return plainly(self),
            (Instr::Array(ArrayOp::Fill | ArrayOp::FillBytes) | Instr::Checked(_), _) => {
                self.push(7);
                self.binop(Binop::BitAnd);
                return plainly(self);
            }
            (Instr::Array(ArrayOp::Slice), _) => {
                self.dig(1);
                self.clamp(2, true);
                self.dig(1);
                self.clamp(1, false);
                return plainly(self);
            }
            (Instr::Array(ArrayOp::Pop), _) => {
                self.pick(0);
                self.length();
                let least = self.slip();
                self.push(least);
                self.binop(Binop::Less);
            }
            (_, Some(width)) if self.rng.one_in(3) => {
                self.pick(step.inputs.len() - 1);
                self.length();
                let slip = self.slip();
                self.add(1 - width + slip);
                self.dig(1);
                let op = self.rng.among(&[Binop::RemUnsigned, Binop::RemUnsigned, Binop::Rem]);
                self.binop(op);
                return plainly(self);
            }
            (_, Some(width)) => self.index_fits(step.inputs.len() - 1, width),
            _ => return plainly(self),
        }
        self.emit(Instr::If, 1, &[]);
        let before = self.stack.clone();
        plainly(self);
        let after = std::mem::replace(&mut self.stack, before);
        self.code.push(Instr::Else);
        self.reshape(&after);
        self.code.push(Instr::End);
    }

    /// Brings the top value between 0 and a slot, or the length of one.
    fn clamp(&mut self, slot: usize, is_sequence: bool) {
        self.pick(slot);
        if is_sequence {
            self.length();
        }
        self.binop(Binop::Min);
        self.push(0);
        self.binop(Binop::Max);
    }

    /// Pushes whether the index on top leaves `width` items of the sequence in `slot`.
    fn index_fits(&mut self, slot: usize, width: i64) {
        let (is_masked, slip) = (self.rng.bool(), self.slip());
        if is_masked {
            let mask = self.rng.among(&[1, 3, 7]);
            self.push(mask);
            self.binop(Binop::BitAnd);
        }
        self.pick(slot);
        self.length();
        self.add(1 - width + slip);
        self.pick(1);
        if !is_masked && width == 1 && self.rng.bool() {
            return self.binop(Binop::LessUnsigned);
        }
        self.binop(Binop::Less);
        if !is_masked && !self.rng.one_in(6) {
            let least = self.slip();
            self.pick(1);
            self.push(least);
            self.binop(Binop::LessEq);
            self.binop(Binop::And);
        }
    }

    /// `get a … set a`, perhaps while a copy is held.
    fn update(&mut self, ty: Type) {
        let variable = self.variable(ty, true);
        self.get(&variable);
        match self.rng.u8(..6) {
            0 => self.pick(0),
            1 => self.get(&variable),
            _ => {}
        }
        if self.rng.one_in(4) {
            let rounds = Nat::from(self.rng.u64(2..20));
            self.push(rounds);
            self.emit(Instr::Repeat, 1, &[]);
            self.change(2);
            self.code.push(Instr::End);
        } else {
            self.change(2);
        }
        self.set(&variable);
    }

    /// Changes the top value, or a part of it that is taken out and put back.
    fn change(&mut self, depth: usize) {
        let ty = self.stack[0];
        let changes = |step: &&Step| step.inputs.last() == Some(&ty) && step.outputs.last() == Some(&ty);
        let Some(step) = self.rng.any(self.interface.steps().filter(changes)) else { return };
        match (&step.instr, depth > 0 && self.rng.bool()) {
            (&Instr::With(field), true) => {
                self.pick(0);
                self.emit(Instr::Field(field), 1, &[field.ty()]);
                self.change(depth - 1);
                self.perform(step);
            }
            (Instr::Array(ArrayOp::Exchange | ArrayOp::Replace), true) => {
                let (index, element) = (self.rng.i64(0..3), step.inputs[1]);
                self.pick(0);
                self.length();
                self.push(index);
                self.binop(Binop::Less);
                self.when(|emitter| {
                    emitter.push(Value::zero(element));
                    emitter.push(index);
                    emitter.emit(Instr::Array(ArrayOp::Exchange), 3, &[element, ty]);
                    emitter.change(depth - 1);
                    emitter.push(index);
                    emitter.emit(Instr::Array(ArrayOp::Replace), 3, &[ty]);
                });
            }
            _ => {
                step.inputs.iter().rev().skip(1).for_each(|&ty| self.operand(ty));
                self.perform(step);
                (1..step.outputs.len()).for_each(|_| self.dispose());
            }
        }
    }

    /// A loop, up or down, that does `step` at each index of a variable. Its body may change either.
    fn counted_loop(&mut self, step: &Step) {
        let (ty, width) = (*step.inputs.last().unwrap(), width(&step.instr).unwrap());
        let (sequence, index) = (self.variable(ty, true), self.new_variable(Type::I64, false));
        let (offset, is_down) = (self.rng.among(&[0, 0, 0, 1, -1]), self.rng.one_in(3));
        let (first, last) = (self.slip() - offset, self.slip() - offset - width);
        let top_index = |emitter: &mut Self, beyond: i64| {
            emitter.get(&sequence);
            emitter.length();
            emitter.add(last + beyond);
        };
        let (beyond, kept_bound) = (self.rng.among(&[0, 1, 1, 1]), self.new_variable(Type::I64, false));
        let keeps_bound = !is_down && self.rng.one_in(3);
        if keeps_bound {
            top_index(self, beyond);
            self.set(&kept_bound);
        }
        if is_down {
            top_index(self, 0)
        } else {
            self.push(first)
        }
        self.set(&index);

        self.code.push(Instr::While);
        match (is_down, keeps_bound) {
            (true, _) => self.push(first - beyond),
            (false, true) => self.get(&kept_bound),
            (false, false) => top_index(self, beyond),
        }
        self.get(&index);
        let is_swapped = self.rng.one_in(3);
        self.dig(usize::from(is_swapped));
        let orderings = [[Binop::LessEq, Binop::Less], [Binop::GreaterEq, Binop::Greater]];
        let op = orderings[usize::from(is_down != is_swapped)][beyond as usize];
        let op = if beyond == 1 && self.rng.one_in(8) { self.rng.among(&[Binop::NotEqual, op]) } else { op };
        self.binop(op);
        self.emit(Instr::Do, 1, &[]);

        self.keeping_stack(|emitter| {
            match emitter.rng.u8(..8) {
                0 => emitter.update(ty),
                1 => emitter.some(2),
                _ => {}
            }
            emitter.get(&sequence);
            step.inputs[1..].iter().rev().skip(1).for_each(|&ty| emitter.operand(ty));
            emitter.get(&index);
            emitter.add(offset);
            emitter.emit(step.instr.clone(), step.inputs.len(), &step.outputs);
            if step.inputs.len() == 3 {
                emitter.dig(step.outputs.len() - 1);
                emitter.set(&sequence);
            }
            emitter.some(1);
            emitter.get(&index);
            let stride = emitter.rng.among(&[1, 1, 1, 2, width]);
            emitter.add(if is_down { -stride } else { stride });
            emitter.set(&index);
        });
        self.code.push(Instr::End);
    }

    /// A number that only the run knows is compared with a bound beside it, and then taken to the edge of its type.
    fn bounded_arithmetic(&mut self) {
        use Binop::*;
        let (ty, bound) = (self.rng.among(&[Type::Nat, Type::I64]), integer(self.rng));
        let number = |n: i64| if ty == Type::Nat { Nat::from(n.cast_unsigned()).into() } else { Value::I64(n) };
        let (variable, near) = (self.new_variable(ty, false), bound.wrapping_add(self.rng.i64(-1..=1)));
        self.emit(Instr::Load("unset".into()), 0, &[Type::Nat]);
        if ty == Type::I64 {
            self.unop(Unop::NatToI64);
        }
        self.push(number(near));
        self.binop(if ty == Type::Nat { Max } else { BitXor });
        self.set(&variable);

        self.push(number(bound));
        self.get(&variable);
        let test = self.rng.among(&[Less, LessEq, Equal, Greater, GreaterEq, NotEqual, LessUnsigned]);
        self.binop(if test.accepts(ty) { test } else { Less });
        self.emit(Instr::If, 1, &[]);
        for closer in [Instr::Else, Instr::End] {
            let edge = if ty == Type::Nat { -1 } else { self.rng.among(&[i64::MAX, i64::MIN]) };
            let factor = match ty {
                Type::Nat => (u64::MAX / bound.cast_unsigned().max(1)).cast_signed(),
                _ => edge.checked_div(bound).unwrap_or(edge),
            };
            let (checked, plain, other) = self.rng.among(&[
                (Some(CheckedOp::Plus), Plus, edge.wrapping_sub(bound)),
                (Some(CheckedOp::Minus), Minus, if ty == Type::Nat { bound } else { bound.wrapping_sub(edge) }),
                (Some(CheckedOp::Times), Times, factor),
                (None, Div, bound),
                (None, Rem, 4),
                (None, Min, bound),
            ]);
            let other = other.wrapping_add(self.rng.i64(-1..=1));
            self.push(number(other));
            self.get(&variable);
            let checked = checked.filter(|_| ty == Type::I64 && !self.rng.one_in(3));
            self.emit(checked.map_or(Instr::Binop(plain), Instr::Checked), 2, &[]);
            self.code.push(closer);
        }
        self.stack.insert(0, ty);
    }
}
