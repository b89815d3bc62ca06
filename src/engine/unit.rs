//! What the VM and the JIT compile, and how the runtime calls the result.
//!
//! A unit is one function or loop with every function that it can call. Compiled, it works on words alone, in the
//! runtime's own frames. When it cannot go on — a number outgrows a word, fuel or call depth runs out, the loop ends —
//! it *leaves*: it reports the instruction that each of its frames is at, and the runtime carries on from there.

use std::ops::Range;

use foldhash::HashMap;

use super::RunError;
use super::host::Imports;
use super::ir::{Ins, Label, Program, Reg};
use crate::Value;

pub(super) struct Unit {
    /// The first is where the unit starts; the rest are whole functions.
    pub pieces: Vec<Piece>,
    /// The piece that a call to each function enters.
    pub entries: HashMap<usize, usize>,
    /// The registers whose values the first piece takes from outside.
    pub inputs: Vec<Reg>,
    /// The slots of the first piece's other registers.
    pub overwritten: Vec<usize>,
    pub uses_store: bool,
    /// Whether it calls any function but the host's.
    pub calls: bool,
    /// The most slots that one frame touches, the start of a callee's included.
    pub widest: usize,
}

pub(super) struct Piece {
    pub proc: usize,
    pub range: Range<usize>,
}

impl Unit {
    /// The unit for a whole function, or for one of its loops.
    pub fn new(program: &Program, function: usize, head: Option<Label>) -> Unit {
        let whole = |proc: usize| Piece { proc, range: 0..program.procs[proc].code.len() };
        let proc = &program.procs[function];
        let first = head.map_or(whole(function), |head| Piece { proc: function, range: proc.loop_range(head) });
        let (mut inputs, mut overwritten): (Vec<Reg>, _) = (Vec::new(), Vec::new());
        if head.is_some() {
            let mut sort = |reg| {
                if proc.is_born_before(reg, first.range.start) {
                    inputs.push(reg)
                } else {
                    overwritten.push(proc.slot(reg))
                }
            };
            for ins in &proc.code[first.range.clone()] {
                ins.reads(&mut sort);
                ins.writes().iter().copied().for_each(&mut sort);
            }
            inputs.sort_unstable();
            inputs.dedup();
        } else {
            inputs.extend(0..proc.params as Reg);
        }
        let entries = head.is_none().then_some((function, 0)).into_iter().collect();
        let mut unit =
            Unit { pieces: vec![first], entries, inputs, overwritten, uses_store: false, calls: false, widest: 0 };
        let mut scanned = 0;
        while let Some(piece) = unit.pieces.get(scanned) {
            let (proc, mut widest_callee) = (&program.procs[piece.proc], 0);
            for ins in &proc.code[piece.range.clone()] {
                unit.uses_store |= matches!(ins, Ins::Load { .. } | Ins::Store { .. });
                let Ins::Call(call) = ins else { continue };
                widest_callee = widest_callee.max(program.procs[call.callee].frame());
                unit.calls |= !program.procs[call.callee].is_import();
                if !program.procs[call.callee].is_import() && !unit.entries.contains_key(&call.callee) {
                    unit.entries.insert(call.callee, unit.pieces.len());
                    unit.pieces.push(whole(call.callee));
                }
            }
            unit.widest = unit.widest.max(proc.frame() + widest_callee);
            scanned += 1;
        }
        unit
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

/// The memory that a compiled unit runs in.
pub(super) struct Context<'a> {
    /// Starts at the unit's own frame, and has room for a frame for each entry of `trail`.
    pub frames: &'a mut [u64],
    pub variables: &'a mut [u64],
    /// One entry for each frame that may be active at once. The outermost uses the last.
    pub trail: &'a mut [Site],
    /// Code compiled with metering counts this down, and leaves at a `Tick` when there is none.
    pub fuel: u64,
    pub host: HostCalls<'a>,
}

impl Context<'_> {
    /// Panics unless there is the room that compiled code takes for granted.
    #[inline]
    pub fn assert_room(&self, widest: usize, variables: usize) {
        assert!(
            !self.trail.is_empty()
                && self.frames.len() >= self.trail.len() * widest
                && self.variables.len() >= variables
        );
    }
}

/// How a compiled unit stopped.
pub(super) enum Outcome {
    /// The function returned, with its results in its frame.
    Returned,
    /// It left. The trail from this index up says where each frame is, innermost first.
    Left(usize),
}

/// Lets compiled code call the host.
pub(super) struct HostCalls<'a> {
    pub program: &'a Program,
    pub imports: &'a Imports,
    pub values: &'a mut Vec<Value>,
    /// Set by a call that compiled code cannot carry on from: it failed, or `values` has results too big for words.
    pub unfinished: Option<Result<(), RunError>>,
}

impl HostCalls<'_> {
    /// Calls the import `callee`, whose frame is `frame`. If it returns false, the code must leave at the call.
    pub fn call(&mut self, callee: usize, frame: &mut [u64]) -> bool {
        let inputs = self.program.module.functions()[callee].signature().inputs();
        let (args, results) = frame.split_at_mut(inputs.len());
        self.values.clear();
        self.values.extend(inputs.iter().zip(args).rev().map(|(&ty, word)| Value::from_word(ty, *word)));
        let outcome = self.imports.call(callee, self.values);
        let mut results = self.values.iter().rev().zip(results);
        let finished = outcome.is_ok() && results.all(|(value, slot)| value.to_word().map(|word| *slot = word).is_ok());
        if !finished {
            self.unfinished = Some(outcome);
        }
        finished
    }
}
