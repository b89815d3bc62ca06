//! Calls, and the blocks that are running in each.

use super::{State, VERIFIED, data, integer, natural, pop};
use crate::code::{Extent, Instr};
use crate::{Module, Nat, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Call {
    pub function: usize,
    /// Its next instruction.
    pub position: usize,
    /// The height of the stack under its inputs.
    pub floor: usize,
    pub locals: Vec<Value>,
    /// How many locals it and its callers have.
    pub(super) locals_so_far: usize,
    pub(super) open: Vec<(Extent, Open)>,
}

/// A block that is running.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Open {
    Arm,
    While,
    Repeat { rounds_left: Nat },
    Dip(Value),
    Block { label: u64, floor: usize, carried: usize },
}

impl State {
    pub(super) fn enter(&mut self, module: &Module, function: usize) {
        let callee = &module.functions()[function];
        let locals = callee.locals().iter().map(|&ty| Value::zero(ty)).collect();
        let floor = self.stack.len() - callee.signature().inputs().len();
        let locals_so_far = self.calls.last().map_or(0, |caller| caller.locals_so_far) + callee.locals().len();
        self.calls.push(Call { function, position: 0, floor, locals, locals_so_far, open: Vec::new() });
    }

    pub(super) fn leave(&mut self, module: &Module) {
        let call = self.calls.pop().expect(VERIFIED);
        let carried = module.functions()[call.function].signature().outputs().len();
        self.stack.drain(call.floor..self.stack.len() - carried);
    }

    pub(super) fn leave_finished_calls(&mut self, module: &Module) {
        while !self.calls.is_empty() && self.next(module).is_none() {
            self.leave(module);
        }
    }

    /// Before a change to data, empties the variables that the next few instructions write without reading. Nothing
    /// can tell, and it leaves `get a … replace set a` with the only copy of `a`.
    pub(super) fn forget_overwritten(&mut self, module: &Module) {
        const AHEAD: usize = 32;
        let Some(call) = self.calls.last_mut() else { return };
        let ahead = &module.functions()[call.function].code().unwrap_or_default()[call.position..];
        if !matches!(ahead[0], Instr::Array(_) | Instr::With(_)) {
            return;
        }
        for (count, instr) in ahead.iter().take(AHEAD).enumerate() {
            let (variable, read) = match *instr {
                Instr::Set(local) => (&mut call.locals[local], Instr::Get(local)),
                Instr::SetGlobal(global) => (&mut self.globals[global], Instr::GetGlobal(global)),
                Instr::Array(_) | Instr::With(_) | Instr::Field(_) | Instr::Make(_) | Instr::Push(_) => continue,
                Instr::Get(_) | Instr::GetGlobal(_) | Instr::Binop(_) | Instr::Unop(_) | Instr::Checked(_) => continue,
                Instr::Dup | Instr::Drop | Instr::Swap | Instr::Pick(_) | Instr::Dig(_) | Instr::Dug(_) => continue,
                _ => return,
            };
            if !ahead[..count].contains(&read) {
                *variable = Value::Bool(false);
            }
        }
    }
}

impl Call {
    /// Its locals, and what its `dip`s hide.
    pub(super) fn values(&self) -> impl Iterator<Item = &Value> {
        let hidden =
            self.open.iter().filter_map(|(_, open)| if let Open::Dip(value) = open { Some(value) } else { None });
        self.locals.iter().chain(hidden)
    }

    /// Starts the block that `instr`, which was the last to be fetched, opens.
    pub(super) fn open(&mut self, instr: &Instr, module: &Module, stack: &mut Vec<Value>) {
        let extent = module.layout(self.function).extent(self.position - 1);
        let open = match instr {
            Instr::Dip => Open::Dip(pop(stack)),
            Instr::While => Open::While,
            Instr::Repeat => return self.repeat(extent, natural(pop(stack))),
            Instr::Block(block) => {
                let (inputs, outputs) = (block.signature().inputs(), block.signature().outputs());
                Open::Block { label: block.label(), floor: stack.len() - inputs.len(), carried: outputs.len() }
            }
            _ => {
                if pop(stack) == Value::Bool(false) {
                    self.position = extent.end.min(extent.middle + 1);
                }
                Open::Arm
            }
        };
        self.open.push((extent, open));
    }

    /// Starts the arm of a `switch` or `match`.
    pub(super) fn choose(&mut self, module: &Module, stack: &mut Vec<Value>) {
        let (layout, subject) = (module.layout(self.function), pop(stack));
        let extent = layout.extent(self.position - 1);
        let (key, fields) = match &subject {
            Value::Data(variant) => (variant.constructor().index() as i64, data::items(&subject)),
            number => (integer(number), &[][..]),
        };
        let case = layout.cases(extent.start).by_key.get(&key);
        stack.extend(fields.iter().rev().filter(|_| case.is_some()).cloned());
        self.position = extent.end.min(case.unwrap_or(&extent.middle) + 1);
        self.open.push((extent, Open::Arm));
    }

    pub(super) fn leave_block(&mut self) {
        self.position = self.open.pop().expect(VERIFIED).0.end + 1;
    }

    pub(super) fn end(&mut self, stack: &mut Vec<Value>) {
        match self.open.pop().expect(VERIFIED) {
            (_, Open::Arm | Open::Block { .. }) => {}
            (_, Open::Dip(hidden)) => stack.push(hidden),
            (extent, Open::While) => self.position = extent.start,
            (extent, Open::Repeat { rounds_left }) => self.repeat(extent, rounds_left),
        }
    }

    pub(super) fn break_to(&mut self, target: u64, stack: &mut Vec<Value>) {
        loop {
            if let (extent, Open::Block { label, floor, carried }) = self.open.pop().expect(VERIFIED)
                && label == target
            {
                stack.drain(floor..stack.len() - carried);
                return self.position = extent.end + 1;
            }
        }
    }

    fn repeat(&mut self, extent: Extent, rounds: Nat) {
        self.position = 1 + if rounds.is_zero() { extent.end } else { extent.start };
        if !rounds.is_zero() {
            self.open.push((extent, Open::Repeat { rounds_left: rounds - Nat::ONE }));
        }
    }
}
