//! Functions, blocks and loops.
//!
//! The verifier has measured how far down the stack each block reaches. Those entries, and no others, get registers of
//! their own where two paths meet. So nothing here may change an entry that its instruction does not take.

use super::arms::Arms;
use super::{Entry, Lowering};
use crate::code::{Block, Extent, Instr};
use crate::engine::ir::{Ins, Kind, Label, Operation, Reg, Src};

/// A longer test is not worth writing twice to save one jump a round.
const LONGEST_REPEATED_TEST: usize = 48;

pub(super) struct Open {
    extent: Extent,
    /// Tells this arm, test or body from every other.
    pub part: usize,
    /// The height of the stack under the entries that the block reaches.
    floor: usize,
    state: State,
}

pub(super) enum State {
    Dip(Entry),
    Arms(Arms),
    Loop(Loop, Stage),
    Block { end: Label, carried: Vec<Entry>, jumped_to: bool },
}

pub(super) struct Loop {
    head: Label,
    exit: Label,
    /// Consecutive registers, which hold the reached entries between rounds.
    carried: Vec<Entry>,
}

/// A `while` with a short test is rotated: its test comes once before the loop, and again at the bottom.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    Test { rotated: bool },
    Body { rotated: bool },
    BottomTest,
    Counting(Reg),
}

impl Lowering<'_> {
    /// The function's code is a block that `return` leaves.
    pub(super) fn function(&mut self) {
        let (index, end) = (self.draft.origin.function, self.code.len());
        let function = &self.module.functions()[index];
        let params = self.take_params(function.signature().inputs());
        if function.code().is_none() {
            return self.draft.kinds.iter_mut().filter(|kind| kind.is_reference()).for_each(|kind| *kind = Kind::Lent);
        }
        self.again = self
            .code
            .iter()
            .any(|instr| matches!(*instr, Instr::TailCall(callee) if callee == index))
            .then(|| (self.draft.label(), params));
        self.declare_locals(function.locals());
        self.open_block(Extent { start: usize::MAX, middle: end, end, reach: 0 }, 0, function.signature().outputs());
        while self.position < end {
            let next = self.instr();
            let innermost = self.open.last().expect("the function's block is open");
            self.position = if self.reachable { next } else { self.layout.closer_after(innermost.extent, next - 1) };
            self.numbering.note(&self.code[next..self.position]);
        }
        if let State::Block { end, ref carried, jumped_to: true } = self.open[0].state {
            self.join(0, end, &carried.clone());
            // An early return may have skipped any write.
            self.open.clear();
        } else if self.draft.labels == 1 {
            // Nothing jumps at all, which spares the passes that look for jumps.
            self.draft.labels = 0;
        }
        if self.reachable {
            self.store_promoted();
            self.emit(Ins::Return(self.all_lanes(self.stack.iter().rev()).into()));
        }
        let again = self.again.as_ref().map(|(head, _)| *head);
        self.emit_all(again.map(Ins::LoopEnd));
        let prologue = Vec::from_iter(again.map(Ins::Loop).into_iter().chain(self.prologue()));
        self.draft.code.reserve_exact(prologue.len());
        self.draft.code.splice(..0, prologue);
    }

    pub(super) fn extent(&self) -> Extent {
        self.layout.extent(self.position)
    }

    pub(super) fn enter(&mut self, extent: Extent, floor: usize, state: State) {
        self.parts += 1;
        self.open.push(Open { extent, part: self.parts, floor, state });
    }

    /// The label that follows lets jump threading send another path to where this one falls through.
    pub(super) fn branch(&mut self, test: Operation, when: bool, target: Label) {
        let next = self.draft.label();
        self.emit_all([Ins::Branch { test, when, target }, Ins::Label(next)]);
    }

    pub(super) fn open_dip(&mut self) {
        self.settle();
        let hidden = self.pop();
        self.enter(self.extent(), 0, State::Dip(hidden));
    }

    fn open_loop(&mut self, extent: Extent) -> (usize, Loop) {
        self.settle();
        let floor = self.stack.len() - extent.reach;
        let carried: Vec<Entry> = (floor..self.stack.len()).map(|index| self.copied(self.stack[index])).collect();
        self.replace_above(floor, &carried);
        (floor, Loop { head: self.draft.label(), exit: self.draft.label(), carried })
    }

    pub(super) fn open_while(&mut self) {
        let extent = self.extent();
        let test = &self.code[extent.start + 1..extent.middle];
        let rotated = test.len() <= LONGEST_REPEATED_TEST
            && !test.iter().any(|instr| matches!(instr, Instr::While | Instr::Repeat));
        let (floor, the_loop) = self.open_loop(extent);
        if !rotated {
            self.emit(Ins::Loop(the_loop.head));
        }
        self.enter(extent, floor, State::Loop(the_loop, Stage::Test { rotated }));
    }

    pub(super) fn open_repeat(&mut self) {
        let (extent, rounds) = (self.extent(), self.pop().src);
        let (floor, the_loop) = self.open_loop(extent);
        self.branch(Operation::is_zero(Kind::Nat, rounds), true, the_loop.exit);
        let counter = self.copy(rounds, Kind::Nat);
        self.emit_all([Ins::Loop(the_loop.head), Ins::Tick]);
        self.enter(extent, floor, State::Loop(the_loop, Stage::Counting(counter)));
    }

    pub(super) fn open_labelled(&mut self, block: &Block) {
        self.targets.entry(block.label()).or_default().push(self.open.len());
        self.open_block(
            self.extent(),
            self.stack.len() - block.signature().inputs().len(),
            block.signature().outputs(),
        );
    }

    fn open_block(&mut self, extent: Extent, floor: usize, outputs: &[crate::Type]) {
        self.settle();
        let (carried, end) = (self.fresh_all(&Vec::from_iter(outputs.iter().rev().copied())), self.draft.label());
        self.enter(extent, floor, State::Block { end, carried, jumped_to: false });
    }

    pub(super) fn jump(&mut self, block: usize) {
        let State::Block { end, carried, jumped_to } = &mut self.open[block].state else { unreachable!() };
        *jumped_to = true;
        let (end, carried) = (*end, carried.clone());
        self.carry(&carried, None);
        self.end_path(Ins::Jump(end));
    }

    /// Ends a block that jumps also end.
    fn join(&mut self, floor: usize, end: Label, carried: &[Entry]) {
        if self.reachable {
            self.carry(carried, None);
            self.emit(Ins::Jump(end));
        }
        self.resume_at(end, floor, carried);
    }

    /// Goes on from `label`, where the stack above `floor` is `entries`.
    pub(super) fn resume_at(&mut self, label: Label, floor: usize, entries: &[Entry]) {
        self.emit(Ins::Label(label));
        self.replace_above(floor, entries);
        self.reachable = true;
    }

    /// Copies the top entries into `carried`. They stay as they are on the stack, where another path may need them.
    fn carry(&mut self, carried: &[Entry], spared: Option<&mut Src>) {
        let values = self.stack[self.stack.len() - carried.len()..].to_vec();
        self.assign(carried, &values, spared);
    }

    /// Ends the innermost part at a `case`, `else`, `do` or `end`, and says which instruction is next.
    pub(super) fn close(&mut self) -> usize {
        let Open { extent, floor, state, .. } = self.open.pop().expect("the code is verified");
        match state {
            State::Dip(hidden) => self.stack.push(hidden),
            State::Arms(arms) => self.close_arm(extent, floor, arms),
            State::Loop(the_loop, stage) => return self.close_loop_part(extent, floor, the_loop, stage),
            State::Block { end, carried, jumped_to } => {
                if let Instr::Block(block) = &self.code[extent.start] {
                    self.targets.entry(block.label()).or_default().pop();
                }
                if jumped_to {
                    self.join(floor, end, &carried);
                }
            }
        }
        self.position + 1
    }

    fn close_loop_part(&mut self, extent: Extent, floor: usize, the_loop: Loop, stage: Stage) -> usize {
        let Loop { head, exit, ref carried } = the_loop;
        match stage {
            Stage::Test { rotated } if !self.reachable => {
                self.emit_all((!rotated).then_some(Ins::LoopEnd(head)));
                self.numbering.note(&self.code[extent.middle..extent.end]);
                return extent.end + 1;
            }
            _ if !self.reachable => {}
            Stage::Test { rotated } => {
                self.end_test(carried, false, exit);
                self.emit_all(rotated.then_some(Ins::Loop(head)).into_iter().chain([Ins::Tick]));
                self.replace_above(floor, carried);
                self.enter(extent, floor, State::Loop(the_loop, Stage::Body { rotated }));
                return extent.middle + 1;
            }
            Stage::Body { rotated: true } => {
                self.carry(carried, None);
                self.replace_above(floor, carried);
                self.enter(extent, floor, State::Loop(the_loop, Stage::BottomTest));
                return extent.start + 1;
            }
            Stage::Body { rotated: false } => {
                self.carry(carried, None);
                self.emit(Ins::Jump(head));
            }
            Stage::BottomTest => self.end_test(carried, true, head),
            Stage::Counting(counter) => {
                self.carry(carried, None);
                self.emit(Ins::CountDown { counter, target: head });
            }
        }
        self.emit(Ins::LoopEnd(head));
        self.resume_at(exit, floor, carried);
        extent.end + 1
    }

    fn end_test(&mut self, carried: &[Entry], when: bool, target: Label) {
        let mut condition = self.pop().src;
        self.carry(carried, Some(&mut condition));
        self.branch(Operation::is_zero(Kind::Bool, condition), !when, target);
    }
}
