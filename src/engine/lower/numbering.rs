//! Numbers what a module's functions share: variables, constants, failures and entries.

use std::hash::Hash;
use std::sync::Arc;

use foldhash::HashMap;

use crate::code::Instr;
use crate::data::Bytes;
use crate::engine::failure::Problem;
use crate::engine::ir::{FailureId, Kind, Origin, Tables};
use crate::engine::shapes::{FormId, Lane, Shapes};
use crate::{Module, Name, Nat, Position, Type, Value};

/// Gives each distinct item the next number.
struct Numbered<T> {
    numbers: HashMap<T, u32>,
    items: Vec<T>,
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    fn new() -> Self {
        Numbered { numbers: HashMap::default(), items: Vec::new() }
    }

    #[inline]
    fn number(&mut self, item: &T) -> u32 {
        self.numbers.get(item).copied().unwrap_or_else(|| {
            self.numbers.insert(item.clone(), self.items.len() as u32);
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }
}

/// One lane of a constant.
#[derive(Clone)]
pub(super) enum Known {
    Word(Nat),
    Object(u32),
}

pub(super) struct Numbering {
    pub shapes: Shapes,
    pub entries: Vec<Origin>,
    pub first_entries: Vec<Option<u32>>,
    /// The first variable of each global, and its form.
    globals: Vec<(u32, FormId)>,
    global_lanes: Vec<Kind>,
    store: Numbered<Name>,
    constants: Numbered<Value>,
    /// A flat constant can be deep, so each is taken apart once.
    lanes: HashMap<Value, Vec<Known>>,
    failures: Numbered<(Problem, Option<Position>)>,
}

impl Numbering {
    pub fn new(module: &Module) -> Numbering {
        let (mut shapes, mut globals, mut global_lanes) = (Shapes::new(), Vec::new(), Vec::new());
        for global in module.globals() {
            let form = shapes.add(global.ty());
            globals.push((global_lanes.len() as u32, form));
            global_lanes.extend(&shapes.form(form).kinds);
        }
        let (mut entries, mut first_entries) = (Vec::new(), vec![None; module.functions().len()]);
        for instr in module.functions().iter().filter_map(|function| function.code()).flatten() {
            if let Instr::Ref(function) = *instr
                && first_entries[function].is_none()
            {
                first_entries[function] = Some(entries.len() as u32);
                let inputs = module.functions()[function].signature().inputs().len();
                entries.extend((0..=inputs).map(|bound| Origin { function, bound: Some(bound) }));
            }
        }
        let (store, constants, failures, lanes) =
            (Numbered::new(), Numbered::new(), Numbered::new(), HashMap::default());
        Numbering { shapes, entries, first_entries, globals, global_lanes, store, constants, lanes, failures }
    }

    pub fn finish(self) -> Tables {
        Tables {
            shapes: Arc::new(self.shapes),
            constants: self.constants.items,
            failures: self.failures.items,
            global_lanes: self.global_lanes,
            store: self.store.items,
            first_entries: self.first_entries,
        }
    }

    /// The kinds of the lanes of these types, in a row.
    pub fn kinds(&mut self, types: &[Type]) -> Vec<Kind> {
        let mut kinds = Vec::new();
        for &ty in types {
            let form = self.shapes.add(ty);
            kinds.extend(&self.shapes.form(form).kinds);
        }
        kinds
    }

    /// The first variable that `instr` reads or writes, and the form of the value there.
    #[inline]
    pub fn variable(&mut self, instr: &Instr) -> Option<(u32, FormId)> {
        if let Instr::Load(name) | Instr::Store(name) = instr {
            return Some((self.global_lanes.len() as u32 + self.store.number(name), Shapes::NAT));
        }
        if let Instr::GetGlobal(global) | Instr::SetGlobal(global) = instr { Some(self.globals[*global]) } else { None }
    }

    /// Numbers the variables of code that is not lowered because it never runs: a run still reports them.
    #[inline]
    pub fn note(&mut self, code: &[Instr]) {
        code.iter().for_each(|instr| _ = self.variable(instr));
    }

    pub fn failure(&mut self, problem: Problem, position: Option<Position>) -> FailureId {
        self.failures.number(&(problem, position))
    }

    /// The constant that fills a lane of a sum that no field is in.
    pub fn unused(&mut self) -> u32 {
        self.constants.number(&Bytes::default().into())
    }

    pub fn lanes(&mut self, value: &Value) -> Vec<Known> {
        if let Some(known) = self.lanes.get(value) {
            return known.clone();
        }
        let mut lanes = Vec::new();
        self.shapes.add(value.ty());
        self.shapes.split(value, &mut lanes);
        let known = Vec::from_iter(lanes.into_iter().map(|lane| match lane {
            Lane::Word(word) => Known::Word(word),
            Lane::Object(Some(object)) => Known::Object(self.constants.number(object)),
            Lane::Object(None) => Known::Object(self.unused()),
        }));
        self.lanes.insert(value.clone(), known.clone());
        known
    }
}
