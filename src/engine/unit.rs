//! What the VM and the JIT compile, and how the runtime calls the result.
//!
//! A unit is one function or loop with every function that it can call. Compiled, it works on words alone. When it
//! cannot go on — a number outgrows a word, an instruction fails, fuel or call depth runs out, the loop ends — it
//! *leaves*: it reports the instruction that each of its frames is at, and the runtime carries on from there. So an
//! instruction has no effect before it leaves, unless the run is over.

#![allow(unsafe_code)]

use std::ops::Range;

use foldhash::HashMap;

use super::RunError;
use super::ir::{Callee, Ins, Label, Program, Reg};
use super::world::World;
use crate::{Limit, LimitError};

pub(super) struct Unit {
    /// The first is where the unit starts; the rest are whole functions.
    pub pieces: Vec<Piece>,
    /// The piece that a call to each function enters.
    pub by_proc: HashMap<usize, usize>,
    /// The registers whose values the first piece takes from outside.
    pub inputs: Vec<Reg>,
    /// The slots of the first piece's other registers.
    pub overwritten: Vec<usize>,
    pub uses_variables: bool,
    /// Whether it runs function values, and so has every entry among its pieces.
    pub uses_entries: bool,
    /// The most slots that one frame touches, those that it passes to a callee included.
    pub widest: usize,
}

pub(super) struct Piece {
    pub proc: usize,
    pub range: Range<usize>,
    /// A loop leaves when its function ends, since the frame may hold more than the loop knows of.
    pub is_loop: bool,
}

impl Unit {
    /// The unit for a whole function, or for one of its loops.
    pub fn new(program: &Program, function: usize, head: Option<Label>) -> Unit {
        let proc = &program.procs[function];
        let (pieces, by_proc, inputs, overwritten) = Default::default();
        let mut unit =
            Unit { pieces, by_proc, inputs, overwritten, uses_variables: false, uses_entries: false, widest: 0 };
        if let Some(range) = head.map(|head| proc.loop_range(head)) {
            let mut sort = |reg| match proc.is_born_before(reg, range.start) {
                true => unit.inputs.push(reg),
                false => unit.overwritten.push(proc.slot(reg)),
            };
            for ins in &proc.code[range.clone()] {
                ins.reads(&mut sort);
                ins.writes().iter().copied().for_each(&mut sort);
            }
            unit.inputs.sort_unstable();
            unit.inputs.dedup();
            unit.pieces.push(Piece { proc: function, range, is_loop: true });
        } else {
            unit.inputs.extend(0..proc.params as Reg);
            unit.include(program, function);
        }
        let (mut scanned, mut widest) = (0, proc.frame());
        while let Some(piece) = unit.pieces.get(scanned) {
            for ins in &program.procs[piece.proc].code[piece.range.clone()] {
                unit.uses_variables |= matches!(ins, Ins::Load { .. } | Ins::Store { .. });
                let (Ins::Call(call) | Ins::TailCall(call)) = ins else { continue };
                let callees = match call.callee {
                    Callee::Proc(callee) => callee..callee + 1,
                    Callee::Entry(_) if std::mem::replace(&mut unit.uses_entries, true) => 0..0,
                    Callee::Entry(_) => program.entries(),
                };
                widest = callees.clone().map(|callee| program.procs[callee].frame()).fold(widest, usize::max);
                widest = widest.max(call.args.len()).max(call.results.len());
                callees.for_each(|callee| unit.include(program, callee));
            }
            scanned += 1;
        }
        Unit { widest: 2 * widest + 2, ..unit }
    }

    fn include(&mut self, program: &Program, proc: usize) {
        if !program.procs[proc].is_import() && !self.by_proc.contains_key(&proc) {
            self.by_proc.insert(proc, self.pieces.len());
            self.pieces.push(Piece { proc, range: 0..program.procs[proc].code.len(), is_loop: false });
        }
    }

    /// The number of instructions.
    pub fn size(&self) -> usize {
        self.pieces.iter().map(|piece| piece.range.len()).sum()
    }
}

/// An instruction of the program, packed into the word that compiled code reports.
#[derive(Clone, Copy, Debug, Default)]
#[repr(transparent)]
pub(super) struct Site(pub u64);

impl Site {
    pub fn new(proc: usize, pc: usize) -> Site {
        Site((proc as u64) << 32 | pc as u64)
    }

    pub fn proc(self) -> usize {
        (self.0 >> 32) as usize
    }

    pub fn pc(self) -> usize {
        self.0 as u32 as usize
    }
}

/// What a compiled unit runs in.
pub(super) struct Context<'c, 'a, 's> {
    pub world: &'c mut World<'a, 's>,
    /// The unit's own frame starts at `base`, after at least one spare slot, and has its inputs.
    pub frames: &'c mut Vec<u64>,
    pub base: usize,
    pub variables: &'c mut [u64],
    /// The frames that are waiting, to which a unit that leaves adds its own, outermost first.
    pub callers: &'c mut Vec<Site>,
    /// Metered code takes this in slices, and gives back what it has not used.
    pub fuel: u64,
    /// Set by what compiled code cannot carry on from: an error, or a host function whose results are too big for words.
    pub unfinished: Option<Result<(), RunError>>,
    /// Whether native code has as much machine stack as it will get, or else how much it would like.
    #[cfg_attr(not(feature = "jit"), expect(dead_code))]
    pub stack: &'c mut Stack,
}

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "jit"), expect(dead_code))]
pub(super) enum Stack {
    Thread,
    Wanted(usize),
    Own,
}

/// How a compiled unit stopped.
pub(super) enum Outcome {
    /// The function returned, with its results at the start of its frame.
    Returned,
    Left,
}

impl Context<'_, '_, '_> {
    /// How many more calls may nest.
    #[inline]
    pub fn calls_left(&self) -> u64 {
        self.world.limits.get(Limit::Calls) - self.callers.len() as u64
    }

    /// The next slice of fuel. The code looks at the interrupt between slices.
    #[cold]
    pub fn slice(&mut self) -> u64 {
        let slice = self.fuel.min(1 << 14);
        self.fuel -= slice;
        slice
    }

    /// Gives `None`, on which the code must leave, for an error.
    #[inline(always)]
    pub fn or_stop<T>(&mut self, result: Result<T, LimitError>) -> Option<T> {
        result.map_err(|limit| self.stop(limit)).ok()
    }

    #[cold]
    fn stop(&mut self, limit: LimitError) {
        self.unfinished = Some(Err(limit.into()));
    }

    /// Calls the import `callee`, whose results replace its arguments in `words`. On `None`, the code must leave.
    ///
    /// # Safety
    ///
    /// `words` must start with the lanes of its inputs.
    pub unsafe fn call_host(&mut self, callee: usize, words: &mut [u64]) -> Option<()> {
        self.world.lanes.clear();
        self.world.lanes.extend(words[..self.world.program.procs[callee].params].iter().map(|&word| word.into()));
        // SAFETY: the caller answers for them.
        let outcome = unsafe { self.world.call_host(callee) };
        let mut results = self.world.lanes.iter().zip(words);
        let finished = outcome.is_ok() && results.all(|(lane, slot)| lane.to_u64().map(|word| *slot = word).is_some());
        if !finished {
            self.unfinished = Some(outcome);
        }
        finished.then_some(())
    }
}
