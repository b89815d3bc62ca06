//! Runs the register form exactly, and as much of it as it can on a faster engine.
//!
//! `exact` interprets one instruction at a time, on numbers of any size, and is the only place where a limit is
//! reported. At each function and loop, `tiers` tries to hand over to compiled code, which knows only words. So a
//! loop over small numbers is fast even in a program that has big ones, and compiled code has no tags to check.

mod exact;
mod registers;
mod tiers;

use std::cell::Cell;

use registers::Registers;
use tiers::Tiers;

use super::host::Imports;
use super::ir::Program;
use super::unit::Site;
use super::{Engine, RunError};
use crate::{Limits, Store, Type, Value};

pub(super) struct Runtime {
    program: Program,
    imports: Imports,
    limits: Limits,
    tiers: Tiers,
}

/// The memory of a run. Each thread keeps one between runs, so that a run need not allocate.
#[derive(Default)]
struct Memory {
    frames: Registers,
    variables: Registers,
    /// The call that each waiting frame is at.
    callers: Vec<Site>,
    trail: Vec<Site>,
    /// Arguments and results on their way, top last.
    values: Vec<Value>,
}

thread_local! {
    static SPARE_MEMORY: Cell<Option<Box<Memory>>> = const { Cell::new(None) };
}

/// More words than this are given back after the run.
const MOST_WORDS_KEPT: usize = 1 << 18;

/// One run in progress.
struct Run<'a> {
    runtime: &'a Runtime,
    memory: &'a mut Memory,
    function: usize,
    pc: usize,
    /// Where the current frame starts.
    base: usize,
    fuel_used: u64,
    /// Instructions interpreted, less the size of the units made: it keeps compiling in proportion to running.
    credit: isize,
    finished: bool,
}

impl Runtime {
    pub fn new(program: Program, imports: Imports, engine: Engine, limits: Limits) -> Runtime {
        Runtime { tiers: Tiers::new(&program, engine, &limits), program, imports, limits }
    }

    #[inline]
    pub fn run<R>(
        &self,
        function: usize,
        store: Option<&mut Store>,
        put: impl FnOnce(&mut Vec<Value>),
        take: impl FnOnce(&mut Vec<Value>) -> R,
    ) -> Result<R, RunError> {
        // A host function may start another run, or this may be called while the thread is ending: both find none.
        let mut memory = SPARE_MEMORY.try_with(Cell::take).ok().flatten().unwrap_or_default();
        put(&mut memory.values);
        self.run_in(&mut memory, function, store)?;
        let outputs = take(&mut memory.values);
        if memory.frames.words.len().max(memory.variables.words.len()) <= MOST_WORDS_KEPT {
            SPARE_MEMORY.try_with(|spare| spare.set(Some(memory))).ok();
        }
        Ok(outputs)
    }

    /// Replaces the inputs in `memory.values` with the outputs, and on success leaves the rest of `memory` reusable.
    fn run_in(&self, memory: &mut Memory, function: usize, store: Option<&mut Store>) -> Result<(), RunError> {
        let names = &self.program.variables;
        memory.variables.reserve(names.len());
        for (index, name) in names.iter().enumerate() {
            memory.variables.set(index, store.as_ref().map(|store| store.read(name)).unwrap_or_default().into());
        }
        let credit = self.program.procs[function].code.len() as isize;
        let mut run = Run { runtime: self, memory, function, pc: 0, base: 0, fuel_used: 0, credit, finished: false };
        run.enter(function)?;
        while !run.finished {
            run.step()?;
        }
        if let Some(store) = store {
            for (index, name) in names.iter().enumerate() {
                let Value::Nat(value) = memory.variables.get(index, Type::Nat) else { unreachable!() };
                store.set(name, value);
            }
        }
        memory.variables.forget_bigs(0..names.len());
        Ok(())
    }
}
