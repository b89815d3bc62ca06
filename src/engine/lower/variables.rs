//! Locals, and the store's variables.
//!
//! A store variable that a loop uses becomes one more local, loaded on entry and stored on exit, unless the function
//! makes a call, which could see it.

use foldhash::HashMap;

use super::{Entry, Lowering};
use crate::code::Instr;
use crate::engine::ir::{Ins, Reg, Src};
use crate::{Name, Type};

/// Well under the number of locals that a WebAssembly runtime takes.
const MOST_PROMOTED: usize = 10_000;

/// Numbers the store variables of a module.
#[derive(Default)]
pub(in crate::engine) struct Variables {
    indexes: HashMap<Name, u32>,
    names: Vec<Name>,
}

impl Variables {
    fn index(&mut self, name: &Name) -> u32 {
        self.indexes.get(name).copied().unwrap_or_else(|| {
            let index = self.names.len() as u32;
            self.indexes.insert(name.clone(), index);
            self.names.push(name.clone());
            index
        })
    }

    /// Numbers the variables of code that is not lowered because it never runs: a run still reports them.
    pub(super) fn note(&mut self, code: &[Instr]) {
        for instr in code {
            if let Instr::Load(name) | Instr::Store(name) = instr {
                self.index(name);
            }
        }
    }

    pub fn into_names(self) -> Vec<Name> {
        self.names
    }
}

#[derive(Default)]
pub(super) struct Locals {
    all: Vec<Local>,
    /// The local that stands for each promoted variable.
    promoted: HashMap<u32, usize>,
}

struct Local {
    reg: Reg,
    ty: Type,
    variable: Option<u32>,
    /// The depth and number of a part of the code in which it has been written. Until that part ends, it is sure to be.
    written_in: Option<(usize, usize)>,
    needs_first_value: bool,
}

impl Lowering<'_> {
    pub(super) fn declare_locals(&mut self, types: &[Type]) {
        types.iter().for_each(|&ty| self.declare(ty, None));
        let mut scanned = 0;
        let loops = self
            .layout
            .extents()
            .iter()
            .filter(|extent| matches!(self.code[extent.start], Instr::While | Instr::Repeat));
        let mut loops = loops.peekable();
        if loops.peek().is_none() || self.code.iter().any(|instr| matches!(instr, Instr::Call(_))) {
            return;
        }
        for extent in loops {
            for instr in self.code.get(scanned.max(extent.start)..extent.end).unwrap_or_default() {
                if let Instr::Load(name) | Instr::Store(name) = instr {
                    self.promote(name);
                }
            }
            scanned = scanned.max(extent.end);
        }
    }

    fn promote(&mut self, name: &Name) {
        let variable = self.variables.index(name);
        if self.locals.promoted.len() < MOST_PROMOTED && !self.locals.promoted.contains_key(&variable) {
            self.locals.promoted.insert(variable, self.locals.all.len());
            self.declare(Type::Nat, Some(variable));
        }
    }

    fn declare(&mut self, ty: Type, variable: Option<u32>) {
        let reg = self.fresh(ty);
        self.locals.all.push(Local { reg, ty, variable, written_in: None, needs_first_value: false });
    }

    #[inline]
    fn is_written(&self, local: usize) -> bool {
        self.locals.all[local]
            .written_in
            .is_some_and(|(depth, part)| self.open.get(depth).is_some_and(|open| open.part == part))
    }

    #[inline]
    pub(super) fn get(&mut self, local: usize) {
        self.locals.all[local].needs_first_value |= !self.is_written(local);
        let Local { reg, ty, .. } = self.locals.all[local];
        self.stack.push(Entry { src: Src::Reg(reg), ty, alias: true });
    }

    #[inline]
    pub(super) fn set(&mut self, local: usize) {
        let src = self.pop().src;
        self.settle();
        self.emit(Ins::Copy { dst: self.locals.all[local].reg, src });
        if !self.is_written(local) {
            self.locals.all[local].written_in = self.open.last().map(|open| (self.open.len() - 1, open.part));
        }
    }

    pub(super) fn load(&mut self, name: &Name) {
        let variable = self.variables.index(name);
        if let Some(&local) = self.locals.promoted.get(&variable) {
            return self.get(local);
        }
        let dst = self.push_fresh(Type::Nat);
        self.emit(Ins::Load { dst, variable });
    }

    pub(super) fn store(&mut self, name: &Name) {
        let variable = self.variables.index(name);
        if let Some(&local) = self.locals.promoted.get(&variable) {
            return self.set(local);
        }
        let src = self.pop().src;
        self.emit(Ins::Store { variable, src });
    }

    /// Stores the promoted variables, then gives a first value to each local that may be read before it is written.
    pub(super) fn finish_locals(&mut self) {
        let mut prologue = Vec::new();
        for local in 0..self.locals.all.len() {
            let Local { reg: dst, variable, written_in, mut needs_first_value, .. } = self.locals.all[local];
            if let Some(variable) = variable.filter(|_| written_in.is_some()) {
                needs_first_value |= !self.is_written(local);
                self.emit(Ins::Store { variable, src: Src::Reg(dst) });
            }
            if needs_first_value {
                prologue.push(
                    variable.map_or(Ins::Copy { dst, src: Src::Word(0) }, |variable| Ins::Load { dst, variable }),
                );
            }
        }
        self.draft.code.reserve_exact(prologue.len());
        self.draft.code.splice(..0, prologue);
    }
}
