//! Locals, globals, and the store's variables.
//!
//! A global or store variable that a loop uses becomes one more local, loaded on entry and stored on exit, unless the
//! function makes a call, which could see it.

use foldhash::HashMap;

use super::numbering::Known;
use super::{Entry, Lowering, Target};
use crate::code::Instr;
use crate::engine::ir::{Ins, Reg, Src};
use crate::engine::shapes::FormId;
use crate::{Type, Value};

/// Well under the number of locals that a WebAssembly runtime takes.
const MOST_PROMOTED: usize = 2_000;

#[derive(Default)]
pub(super) struct Locals {
    all: Vec<Local>,
    /// The local that stands for each promoted variable.
    promoted: HashMap<u32, usize>,
}

struct Local {
    home: Entry,
    variable: Option<u32>,
    /// The depth and number of a part of the code in which it has been written. Until that part ends, it is sure to be.
    written_in: Option<(usize, usize)>,
    needs_first_value: bool,
}

impl Known {
    pub(super) fn assign_to(self, dst: Reg) -> Ins {
        match self {
            Known::Word(value) => {
                value.to_u64().map_or(Ins::Big { dst, value }, |it| Ins::Copy { dst, src: Src::Word(it) })
            }
            Known::Object(index) => Ins::Constant { dst, index },
        }
    }
}

impl Lowering<'_> {
    pub(super) fn declare_locals(&mut self, types: &[Type]) {
        self.fresh_all(types).into_iter().for_each(|home| self.declare(home, None));
        let (code, mut scanned) = (self.code, 0);
        let loops = self.layout.extents().iter().filter(|it| matches!(code[it.start], Instr::While | Instr::Repeat));
        let calls = |instr: &Instr| match instr {
            Instr::Call(callee) => self.target == Target::WebAssembly || !self.is_import(*callee),
            _ => matches!(instr, Instr::TailCall(_) | Instr::Exec | Instr::TailExec),
        };
        if loops.clone().next().is_none() || code.iter().any(calls) {
            return;
        }
        for extent in loops {
            for instr in code.get(scanned.max(extent.start)..extent.end).unwrap_or_default() {
                if let Some((variable, form)) = self.numbering.variable(instr) {
                    self.promote(variable, form);
                }
            }
            scanned = scanned.max(extent.end);
        }
    }

    fn promote(&mut self, variable: u32, form: FormId) {
        if self.locals.promoted.len() < MOST_PROMOTED && !self.locals.promoted.contains_key(&variable) {
            self.locals.promoted.insert(variable, self.locals.all.len());
            let home = self.fresh(form);
            self.declare(home, Some(variable));
        }
    }

    fn declare(&mut self, home: Entry, variable: Option<u32>) {
        self.locals.all.push(Local { home, variable, written_in: None, needs_first_value: false });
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
        self.stack.push(Entry { alias: true, ..self.locals.all[local].home });
    }

    #[inline]
    pub(super) fn set(&mut self, local: usize) {
        let (value, home) = (self.pop(), self.locals.all[local].home);
        self.settle_for(home);
        self.assign(&[home], &[value], None);
        if !self.is_written(local) {
            self.locals.all[local].written_in = self.open.last().map(|open| (self.open.len() - 1, open.part));
        }
    }

    pub(super) fn load(&mut self, instr: &Instr) {
        let (first, form) = self.numbering.variable(instr).expect("it names a variable");
        if let Some(&local) = self.locals.promoted.get(&first) {
            return self.get(local);
        }
        let entry = self.fresh(form);
        self.stack.push(entry);
        for (variable, lane) in (first..).zip(0..self.kinds(entry).len()) {
            self.emit_all(self.lanes(&entry)[lane].reg().map(|dst| Ins::Load { dst, variable }));
        }
    }

    pub(super) fn store(&mut self, instr: &Instr) {
        let (first, _) = self.numbering.variable(instr).expect("it names a variable");
        let Some(&local) = self.locals.promoted.get(&first) else {
            let value = self.pop();
            return self.store_lanes(first, value);
        };
        self.set(local);
        if self.target == Target::WebAssembly && matches!(instr, Instr::Store(_)) {
            self.store_lanes(first, self.locals.all[local].home);
        }
    }

    fn store_lanes(&mut self, first: u32, value: Entry) {
        for (variable, lane) in (first..).zip(0..self.kinds(value).len()) {
            self.emit(Ins::Store { variable, src: self.lanes(&value)[lane] });
        }
    }

    /// Stores the promoted variables that have been written.
    pub(super) fn store_promoted(&mut self) {
        for local in 0..self.locals.all.len() {
            if let Local { home, variable: Some(variable), written_in: Some(_), .. } = self.locals.all[local] {
                self.locals.all[local].needs_first_value |= !self.is_written(local);
                self.store_lanes(variable, home);
            }
        }
    }

    /// Gives a first value to each local that may be read before it is written.
    pub(super) fn prologue(&mut self) -> Vec<Ins> {
        let mut prologue = Vec::new();
        for Local { home, variable, .. } in
            std::mem::take(&mut self.locals.all).into_iter().filter(|it| it.needs_first_value)
        {
            let regs = self.regs([&home]).into_iter();
            match variable {
                Some(first) => prologue.extend(regs.zip(first..).map(|(dst, variable)| Ins::Load { dst, variable })),
                None => {
                    let zero = self.numbering.lanes(&Value::zero(self.shapes().form(home.form).ty));
                    prologue.extend(regs.zip(zero).map(|(dst, lane)| lane.assign_to(dst)));
                }
            }
        }
        prologue
    }
}
