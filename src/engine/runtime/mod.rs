//! Runs the register form exactly, and as much of it as it can on a faster engine.
//!
//! `exact` interprets one instruction at a time, on numbers of any size, and is the only place where a failure is
//! reported. At each function and loop, `tiers` tries to hand over to compiled code, which knows only words. So a
//! loop over small numbers is fast even in a program that has big ones, and compiled code has no tags to check.

#![allow(unsafe_code)]

mod boundary;
mod exact;
mod registers;
mod tiers;

use std::cell::Cell;

use registers::Registers;
use tiers::Tiers;

use super::heap::Heap;
use super::host::Imports;
use super::ir::Program;
use super::linked::Setting;
use super::unit::{Site, Stack};
use super::world::World;
use super::{Engine, RunError};
use crate::base::Meter;
use crate::{Limit, Limits, Nat, Value};

pub(super) struct Runtime {
    program: Program,
    pub imports: Imports,
    limits: Limits,
    tiers: Tiers,
}

/// The memory of a run. An instance keeps its own, and each thread keeps one spare, so that a run need not allocate.
pub(super) struct Memory {
    frames: Registers,
    variables: Registers,
    callers: Vec<Site>,
    lanes: Vec<Nat>,
    values: Vec<Value>,
    heap: Heap,
}

thread_local! {
    static SPARE_MEMORY: Cell<Option<Box<Memory>>> = const { Cell::new(None) };
}

/// More words than this are given back after the run.
const MOST_WORDS_KEPT: usize = 1 << 18;

/// The slot before a frame is its caller's to use, and the first frame has one too.
const FIRST_FRAME: usize = 1;

/// One run in progress.
struct Run<'a, 's> {
    world: World<'a, 's>,
    tiers: &'a Tiers,
    frames: &'a mut Registers,
    variables: &'a mut Registers,
    /// The call that each waiting frame is at.
    callers: &'a mut Vec<Site>,
    function: usize,
    pc: usize,
    /// Where the current frame starts.
    base: usize,
    fuel_used: u64,
    /// The big numbers in registers.
    meter: Meter,
    /// Instructions interpreted, less the size of the units made: it keeps compiling in proportion to running.
    credit: isize,
    stack: Stack,
    finished: bool,
}

impl Runtime {
    pub fn new(program: Program, imports: Imports, engine: Engine, limits: Limits) -> Runtime {
        Runtime { tiers: Tiers::new(&program, engine, &limits), program, imports, limits }
    }

    /// After an error the memory is dropped, which frees the heap whole.
    #[inline]
    pub fn run<R>(
        &self,
        function: usize,
        mut setting: Setting<'_, '_>,
        put: impl FnOnce(&mut Vec<Value>),
        take: impl FnOnce(&mut Vec<Value>) -> R,
    ) -> Result<R, RunError> {
        let kept = setting.kept.as_mut().and_then(|kept| kept.memory.take());
        let is_first = kept.is_none();
        let mut memory = kept.unwrap_or_else(|| self.empty_memory());
        put(&mut memory.values);
        self.run_in(&mut memory, function, &mut setting, is_first)?;
        let outputs = take(&mut memory.values);
        let words = memory.frames.words.len() + memory.variables.words.len() + memory.heap.blocks.held() as usize / 8;
        match setting.kept {
            Some(kept) => kept.memory = Some(memory),
            None if words <= MOST_WORDS_KEPT => _ = SPARE_MEMORY.try_with(|spare| spare.set(Some(memory))),
            None => {}
        }
        Ok(outputs)
    }

    #[inline]
    fn empty_memory(&self) -> Box<Memory> {
        // A host function may start another run, or this may be called while the thread is ending: both find none.
        let spare = SPARE_MEMORY.try_with(Cell::take).ok().flatten();
        // What an earlier run left free counts as held, and must not bring this one near its limit.
        match spare.filter(|spare| spare.heap.blocks.held() <= self.limits.get(Limit::Memory) / 64) {
            Some(mut spare) => {
                // Programs of numbers alone never look at the heap, and their calls are often short.
                if self.program.tables.shapes.has_data() {
                    spare.heap.start(&self.program, &self.limits);
                }
                spare
            }
            None => {
                let (frames, variables, callers, lanes, values) = Default::default();
                Box::new(Memory {
                    frames,
                    variables,
                    callers,
                    lanes,
                    values,
                    heap: Heap::new(&self.program, &self.limits),
                })
            }
        }
    }

    /// Replaces the inputs in `memory.values` with the outputs, and on success leaves the rest of `memory` reusable.
    fn run_in(
        &self,
        memory: &mut Memory,
        function: usize,
        setting: &mut Setting<'_, '_>,
        is_first: bool,
    ) -> Result<(), RunError> {
        let Memory { frames, variables, callers, lanes, values, heap } = memory;
        let Runtime { program, imports, limits, tiers } = self;
        let world = World { program, imports, limits, scoped: setting.scoped, heap, lanes, values };
        let (credit, meter) = (program.procs[function].code.len() as isize, Meter::default());
        let (pc, base, fuel_used, stack, finished) = (0, FIRST_FRAME, 0, Stack::Thread, false);
        let mut run = Run {
            world,
            tiers,
            frames,
            variables,
            callers,
            function,
            pc,
            base,
            fuel_used,
            meter,
            credit,
            stack,
            finished,
        };
        run.start_variables(setting.store.as_deref(), is_first)?;
        let held = run.take_inputs(setting.loans)?;
        run.enter(function)?;
        run.go_on()?;
        run.give_outputs(function, held, setting.loans, setting.kept.is_none())?;
        run.end_store(setting.store.as_deref_mut());
        Ok(())
    }
}

impl Run<'_, '_> {
    fn go_on(&mut self) -> Result<(), RunError> {
        while !self.finished {
            if let Stack::Wanted(mut bytes) = self.stack {
                // Making a stack panics if the system refuses, so ask for as much memory first.
                while Vec::<u8>::new().try_reserve_exact(2 * bytes).is_err() {
                    bytes /= 2;
                }
                self.stack = Stack::Own;
                return stacker::maybe_grow(bytes, bytes, || self.go_on());
            }
            self.step()?;
        }
        Ok(())
    }
}
