//! Blocks, conditionals and loops.
//!
//! The verifier has measured how far down the stack each block reaches. Those entries, and no others, get registers of
//! their own where two paths meet.

use super::{Entry, Lowering};
use crate::Type;
use crate::code::{Extent, Instr};
use crate::engine::ir::{Ins, Label, Operation, Reg, Src};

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

enum State {
    Dip(Entry),
    FirstArm {
        otherwise: Label,
        entered_with: Vec<Entry>,
    },
    /// `first` is what the first arm left, and where room was kept for copying it.
    SecondArm {
        end: Label,
        first: Option<(Vec<Entry>, usize)>,
    },
    Loop(Loop, Stage),
    Block {
        end: Label,
        carried: Vec<Entry>,
        jumped_to: bool,
    },
}

struct Loop {
    head: Label,
    exit: Label,
    /// Consecutive registers, which hold the reached entries between rounds.
    carried: Vec<Entry>,
}

/// A `while` with a short test is rotated: its test comes once before the loop, and again at the bottom.
#[derive(Clone, Copy)]
enum Stage {
    Test { rotated: bool },
    Body { rotated: bool },
    BottomTest,
    Counting(Reg),
}

impl Lowering<'_> {
    /// The function's code is a block that `return` leaves.
    pub(super) fn body(&mut self, outputs: &[Type]) {
        let end = self.code.len();
        self.open_block(Extent { start: 0, middle: end, end, reach: 0 }, 0, outputs);
        let mut position = 0;
        while position < end {
            let next = self.instr(position);
            position = if self.reachable { next } else { self.innermost().extent.closer_after(next - 1) };
            self.variables.note(&self.code[next..position]);
        }
        let Some(Open { state: State::Block { end, carried, jumped_to }, .. }) = self.open.last() else {
            unreachable!()
        };
        if *jumped_to {
            // An early return may have skipped any write.
            let (end, carried) = (*end, carried.clone());
            self.join(0, end, &carried);
            self.open.clear();
        } else if self.draft.labels == 1 {
            // Nothing jumps at all, which spares the passes that look for jumps.
            self.draft.labels = 0;
        }
        self.finish_locals();
        let values = self.stack.iter().rev().map(|entry| entry.src).collect();
        self.emit(Ins::Return(values));
    }

    /// Lowers one instruction, and says which is next.
    #[inline]
    fn instr(&mut self, position: usize) -> usize {
        let extent = || self.layout.extent(position);
        match &self.code[position] {
            Instr::Dip => {
                let extent = extent();
                self.settle();
                let hidden = self.pop();
                self.enter(extent, 0, State::Dip(hidden));
            }
            Instr::If => self.open_if(extent()),
            Instr::While => self.open_while(extent()),
            Instr::Repeat => self.open_repeat(extent()),
            Instr::Block(block) => {
                let (extent, signature) = (extent(), block.signature());
                self.targets.entry(block.label()).or_default().push(self.open.len());
                self.open_block(extent, self.stack.len() - signature.inputs().len(), signature.outputs());
            }
            Instr::Break(label) => self.jump(*self.targets[label].last().expect("the code is verified")),
            Instr::Return => self.jump(0),
            Instr::Else | Instr::Do | Instr::End => return self.close(position),
            instr => self.straight(instr),
        }
        position + 1
    }

    fn innermost(&self) -> &Open {
        self.open.last().expect("the function's block is open")
    }

    fn enter(&mut self, extent: Extent, floor: usize, state: State) {
        self.parts += 1;
        self.open.push(Open { extent, part: self.parts, floor, state });
    }

    /// The label that follows lets jump threading send another path to where this one falls through.
    fn branch(&mut self, condition: Entry, when: bool, target: Label) {
        self.emit(Ins::Branch { test: Operation::is_zero(condition.ty, condition.src), when: !when, target });
        let next = self.label();
        self.emit(Ins::Label(next));
    }

    fn open_if(&mut self, extent: Extent) {
        let (condition, otherwise) = (self.pop(), self.label());
        self.settle();
        self.branch(condition, false, otherwise);
        let floor = self.stack.len() - extent.reach;
        self.enter(extent, floor, State::FirstArm { otherwise, entered_with: self.stack[floor..].to_vec() });
    }

    fn open_loop(&mut self, extent: Extent) -> (usize, Loop) {
        self.settle();
        let floor = self.stack.len() - extent.reach;
        let carried: Vec<Entry> = (floor..self.stack.len()).map(|index| self.copied(self.stack[index])).collect();
        self.replace_above(floor, &carried);
        (floor, Loop { head: self.label(), exit: self.label(), carried })
    }

    fn open_while(&mut self, extent: Extent) {
        let test = &self.code[extent.start + 1..extent.middle];
        let rotated = test.len() <= LONGEST_REPEATED_TEST
            && !test.iter().any(|instr| matches!(instr, Instr::While | Instr::Repeat));
        let (floor, the_loop) = self.open_loop(extent);
        if !rotated {
            self.emit(Ins::Loop(the_loop.head));
        }
        self.enter(extent, floor, State::Loop(the_loop, Stage::Test { rotated }));
    }

    fn open_repeat(&mut self, extent: Extent) {
        let rounds = self.pop();
        let (floor, the_loop) = self.open_loop(extent);
        self.branch(rounds, false, the_loop.exit);
        let counter = self.fresh(Type::Nat);
        self.emit_all([Ins::Copy { dst: counter, src: rounds.src }, Ins::Loop(the_loop.head), Ins::Tick]);
        self.enter(extent, floor, State::Loop(the_loop, Stage::Counting(counter)));
    }

    fn open_block(&mut self, extent: Extent, floor: usize, outputs: &[Type]) {
        self.settle();
        let carried = outputs.iter().rev().map(|&ty| Entry::new(Src::Reg(self.fresh(ty)), ty)).collect();
        let end = self.label();
        self.enter(extent, floor, State::Block { end, carried, jumped_to: false });
    }

    fn jump(&mut self, block: usize) {
        let State::Block { end, carried, jumped_to } = &mut self.open[block].state else { unreachable!() };
        *jumped_to = true;
        let (end, carried) = (*end, carried.clone());
        self.carry(&carried, None);
        self.emit(Ins::Jump(end));
        self.reachable = false;
    }

    /// Ends a block that jumps also end.
    fn join(&mut self, floor: usize, end: Label, carried: &[Entry]) {
        if self.reachable {
            self.carry(carried, None);
            self.emit(Ins::Jump(end));
        }
        self.emit(Ins::Label(end));
        self.replace_above(floor, carried);
        self.reachable = true;
    }

    /// Copies the top entries into `carried` all at once, keeping the value of `spared` too.
    fn carry(&mut self, carried: &[Entry], spared: Option<&mut Entry>) {
        let Some(first) = carried.first().and_then(|entry| entry.src.reg()) else { return };
        let floor = self.stack.len() - carried.len();
        let overwritten_before = |stack: &[Entry], entry: Entry, turn: usize| {
            let index = entry.src.reg().and_then(|reg| reg.checked_sub(first)).map(|index| index as usize);
            index.is_some_and(|index| index < turn && stack[floor + index].src != entry.src)
        };
        if let Some(spared) = spared.filter(|spared| overwritten_before(&self.stack, **spared, carried.len())) {
            *spared = self.copied(*spared);
        }
        for turn in 0..carried.len() {
            if overwritten_before(&self.stack, self.stack[floor + turn], turn) {
                self.stack[floor + turn] = self.copied(self.stack[floor + turn]);
            }
        }
        for (dst, index) in (first..).zip(floor..self.stack.len()) {
            if self.stack[index].src != Src::Reg(dst) {
                self.emit(Ins::Copy { dst, src: self.stack[index].src });
            }
        }
        self.replace_above(floor, carried);
    }

    /// Ends the innermost part at the `else`, `do` or `end` at `position`, and says which instruction is next.
    fn close(&mut self, position: usize) -> usize {
        let Open { extent, floor, state, .. } = self.open.pop().expect("the code is verified");
        match state {
            State::Dip(hidden) => self.stack.push(hidden),
            State::FirstArm { otherwise, entered_with } => {
                let first = self.reachable.then(|| (self.stack[floor..].to_vec(), self.draft.code.len()));
                let end = self.label();
                if let Some((entries, _)) = &first {
                    self.emit_all(entries.iter().map(|_| Ins::Nop));
                    self.emit(Ins::Jump(end));
                }
                self.emit(Ins::Label(otherwise));
                self.replace_above(floor, &entered_with);
                self.reachable = true;
                self.enter(extent, floor, State::SecondArm { end, first });
                return extent.end.min(position + 1);
            }
            State::SecondArm { end, first: Some((first, room)) } => self.merge_arms(floor, end, first, room),
            State::SecondArm { first: None, .. } => {}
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
        position + 1
    }

    fn merge_arms(&mut self, floor: usize, end: Label, mut merged: Vec<Entry>, room: usize) {
        if self.reachable {
            for (index, first) in merged.iter_mut().enumerate() {
                let second = self.stack[floor + index];
                if *first != second {
                    let dst = self.fresh(second.ty);
                    self.draft.code[room + index] = Ins::Copy { dst, src: first.src };
                    self.emit(Ins::Copy { dst, src: second.src });
                    *first = Entry::new(Src::Reg(dst), second.ty);
                }
            }
            self.emit(Ins::Jump(end));
        }
        self.emit(Ins::Label(end));
        self.replace_above(floor, &merged);
        self.reachable = true;
    }

    fn close_loop_part(&mut self, extent: Extent, floor: usize, the_loop: Loop, stage: Stage) -> usize {
        let Loop { head, exit, ref carried } = the_loop;
        match stage {
            Stage::Test { rotated } if !self.reachable => {
                self.emit_all((!rotated).then_some(Ins::LoopEnd(head)));
                self.variables.note(&self.code[extent.middle..extent.end]);
                return extent.end + 1;
            }
            _ if !self.reachable => {}
            Stage::Test { rotated } => {
                self.end_test(carried, false, exit);
                self.emit_all(rotated.then_some(Ins::Loop(head)).into_iter().chain([Ins::Tick]));
                self.enter(extent, floor, State::Loop(the_loop, Stage::Body { rotated }));
                return extent.middle + 1;
            }
            Stage::Body { rotated: true } => {
                self.carry(carried, None);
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
        self.emit_all([Ins::LoopEnd(head), Ins::Label(exit)]);
        self.replace_above(floor, carried);
        self.reachable = true;
        extent.end + 1
    }

    fn end_test(&mut self, carried: &[Entry], when: bool, target: Label) {
        let mut condition = self.pop();
        self.carry(carried, Some(&mut condition));
        self.branch(condition, when, target);
    }
}
