//! Functions and modules in register form.

use std::sync::Arc;

use super::{Ins, Kind, Label, Proc, Reg};
use crate::engine::failure::Problem;
use crate::engine::shapes::Shapes;
use crate::{Module, Name, Position, Value};

/// A function in register form, while it is being optimised. An import has no code.
#[derive(Debug)]
pub(in crate::engine) struct Draft {
    pub origin: Origin,
    /// The first registers are the parameters' lanes, top first.
    pub params: usize,
    pub results: Vec<Kind>,
    pub kinds: Vec<Kind>,
    pub labels: u32,
    pub code: Vec<Ins>,
}

/// Where a function in register form came from.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Origin {
    pub function: usize,
    /// For an entry, how many of the function's inputs are bound.
    pub bound: Option<usize>,
}

/// How often a register is written and read in the code, counting no further than "many". Entry writes a parameter.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine) struct Uses {
    pub writes: u8,
    pub reads: u8,
}

impl Uses {
    pub fn forget_read(&mut self) {
        self.reads -= u8::from(self.reads < u8::MAX);
    }
}

impl Draft {
    pub fn uses(&self) -> Vec<Uses> {
        let mut uses = vec![Uses::default(); self.kinds.len()];
        uses[..self.params].fill(Uses { writes: 1, reads: 0 });
        let count = |count: &mut u8| *count = count.saturating_add(1);
        for ins in &self.code {
            ins.reads(|reg| count(&mut uses[reg as usize].reads));
            ins.writes().iter().for_each(|&reg| count(&mut uses[reg as usize].writes));
        }
        uses
    }

    #[inline]
    pub fn kind(&self, reg: Reg) -> Kind {
        self.kinds[reg as usize]
    }

    #[inline]
    pub fn fresh(&mut self, kind: Kind) -> Reg {
        self.kinds.push(kind);
        Reg::try_from(self.kinds.len() - 1).expect("fewer than 2^32 registers")
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        self.labels - 1
    }

    #[inline]
    pub fn is_import(&self) -> bool {
        self.code.is_empty()
    }
}

/// What instructions refer to by number.
#[derive(Debug)]
pub(in crate::engine) struct Tables {
    pub shapes: Arc<Shapes>,
    /// Each is one object.
    pub constants: Vec<Value>,
    pub failures: Vec<(Problem, Option<Position>)>,
    /// The variables are the globals' lanes, which are these, and then the store's.
    pub global_lanes: Vec<Kind>,
    pub store: Vec<Name>,
    /// For each function that is used as a value, its first entry.
    pub first_entries: Vec<Option<u32>>,
}

impl Tables {
    pub fn variables(&self) -> usize {
        self.global_lanes.len() + self.store.len()
    }

    pub fn variable_kind(&self, variable: u32) -> Kind {
        self.global_lanes.get(variable as usize).copied().unwrap_or(Kind::Nat)
    }
}

/// A module in register form.
#[derive(Debug)]
pub(in crate::engine) struct Program {
    pub module: Module,
    /// The module's functions, and then the entries.
    pub procs: Vec<Proc>,
    pub tables: Tables,
}

impl Program {
    /// The code that running a function value enters. A function has one for each number of its inputs that may be
    /// bound, in a row. Each takes the function value and the other inputs, and makes a tail call.
    pub fn entries(&self) -> std::ops::Range<usize> {
        self.module.functions().len()..self.procs.len()
    }

    pub fn uses_heap(&self) -> bool {
        !self.tables.shapes.all.is_empty()
    }
}
