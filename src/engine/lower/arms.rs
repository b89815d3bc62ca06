//! `if`, `switch` and `match`.

use super::control::State;
use super::{Entry, Lowering};
use crate::code::{Binop, Extent, Instr};
use crate::engine::ir::{Ins, Kind, Label, Operation, Src};

/// Fewer keys than this are quicker to compare one by one.
const SMALLEST_TABLE: usize = 4;
/// Well under the size of table that a WebAssembly runtime takes.
const LARGEST_TABLE: u64 = 1 << 15;

pub(super) struct Arms {
    subject: Entry,
    entered_with: Vec<Entry>,
    /// The labels of the arms that are still to come, last first.
    ahead: Vec<Label>,
    /// What each arm left that did not jump away, and where room was kept for copying it.
    finished: Vec<(Vec<Entry>, usize)>,
    end: Label,
}

impl Lowering<'_> {
    pub(super) fn open_if(&mut self) {
        let (condition, otherwise) = (self.pop(), self.draft.label());
        self.settle();
        self.branch(Operation::is_zero(Kind::Bool, condition.src), true, otherwise);
        self.open_arms(condition, vec![otherwise]);
    }

    pub(super) fn open_cases(&mut self) {
        let (extent, subject, cases) = (self.extent(), self.pop(), self.layout.cases(self.position));
        self.settle();
        let is_switch = self.code[extent.start] == Instr::Switch;
        let has_else = is_switch || extent.middle < extent.end;
        let labels = Vec::from_iter((0..cases.starts.len() + usize::from(has_else)).map(|_| self.draft.label()));
        let (index, first) = if is_switch { (subject.src, 0) } else { self.tag(subject) };
        // Where there is no `else`, the last arm needs no test.
        let otherwise = labels[labels.len() - 1];
        let label = |start: &usize| labels[cases.starts.partition_point(|other| other < start)];
        let mut keys = Vec::from_iter(cases.by_key.iter().map(|(key, start)| (key + first, label(start))));
        keys.retain(|&(_, label)| label != otherwise);
        keys.sort_unstable();
        self.dispatch(index, &runs(&keys), otherwise);
        self.open_arms(subject, labels.into_iter().rev().collect());
    }

    fn open_arms(&mut self, subject: Entry, ahead: Vec<Label>) {
        let (extent, end) = (self.extent(), self.draft.label());
        let floor = self.stack.len() - extent.reach;
        let arms = Arms { subject, entered_with: self.stack[floor..].to_vec(), ahead, finished: Vec::new(), end };
        self.enter(extent, floor, State::Arms(arms));
    }

    /// Finds the run that `index` is in by halving, and its key by a table or a comparison.
    fn dispatch(&mut self, index: Src, runs: &[&[(i64, Label)]], otherwise: Label) {
        let key = |key: i64| Src::Word(key.cast_unsigned());
        match *runs {
            [run @ &[(low, _), .., (high, _)]] => {
                let mut targets = vec![otherwise; high.abs_diff(low) as usize + 2];
                run.iter().for_each(|&(key, label)| targets[key.abs_diff(low) as usize] = label);
                let index = self.reg(index);
                self.end_path(Ins::Table { index, low, targets: targets.into() });
            }
            _ if runs.len() < SMALLEST_TABLE && runs.iter().all(|run| run.len() == 1) => {
                for &(number, target) in runs.iter().map(|run| &run[0]) {
                    self.emit(Ins::Branch {
                        test: Operation::on_ints(Binop::Equal, index, key(number)),
                        when: true,
                        target,
                    });
                }
                self.end_path(Ins::Jump(otherwise));
            }
            _ => {
                let ((below, above), target) = (runs.split_at(runs.len() / 2), self.draft.label());
                self.emit(Ins::Branch {
                    test: Operation::on_ints(Binop::Less, index, key(above[0][0].0)),
                    when: false,
                    target,
                });
                self.dispatch(index, below, otherwise);
                self.emit(Ins::Label(target));
                self.dispatch(index, above, otherwise);
            }
        }
    }

    /// Ends an arm at a `case`, `else` or `end`.
    pub(super) fn close_arm(&mut self, extent: Extent, floor: usize, mut arms: Arms) {
        loop {
            if self.reachable {
                let left = self.stack[floor..].to_vec();
                let (room, lanes) = (self.draft.code.len(), self.all_lanes(&left).len());
                self.emit_all((0..lanes).map(|_| Ins::Nop));
                self.end_path(Ins::Jump(arms.end));
                arms.finished.push((left, room));
            }
            let Some(label) = arms.ahead.pop() else { return self.merge(floor, &arms) };
            self.resume_at(label, floor, &arms.entered_with);
            match self.code[self.position] {
                // The `else` that was left out is empty.
                Instr::End => continue,
                Instr::Arm(constructor) => self.push_fields(arms.subject, constructor),
                _ => {}
            }
            return self.enter(extent, floor, State::Arms(arms));
        }
    }

    /// Gives a register of its own to each lane on which the arms differ.
    fn merge(&mut self, floor: usize, Arms { finished, end, .. }: &Arms) {
        let Some((first, _)) = finished.first() else { return };
        let (mut merged, mut offset) = (Vec::new(), 0);
        for (index, entry) in first.iter().enumerate() {
            let (mut lanes, mut alias) = (self.lanes(entry).to_vec(), false);
            for (lane, src) in lanes.iter_mut().enumerate() {
                if finished.iter().all(|(left, _)| self.lanes(&left[index])[lane] == *src) {
                    alias |= finished.iter().any(|(left, _)| left[index].alias);
                    continue;
                }
                let dst = self.draft.fresh(self.kinds(*entry)[lane]);
                for (left, room) in finished {
                    self.draft.code[room + offset + lane] = Ins::Copy { dst, src: self.lanes(&left[index])[lane] };
                }
                *src = Src::Reg(dst);
            }
            offset += lanes.len();
            merged.push(Entry { alias, ..self.of_lanes(entry.form, &lanes) });
        }
        self.resume_at(*end, floor, &merged);
    }
}

/// Splits sorted keys into runs that are dense enough for a table, and single keys.
fn runs(mut keys: &[(i64, Label)]) -> Vec<&[(i64, Label)]> {
    let mut runs = Vec::new();
    while let [(low, _), ..] = *keys {
        let is_dense = |&(count, (key, _)): &(u64, &(i64, Label))| key.abs_diff(low) < LARGEST_TABLE.min(4 * count + 8);
        let length = (0..).zip(keys).take_while(is_dense).count();
        let (run, rest) = keys.split_at(if length < SMALLEST_TABLE { 1 } else { length });
        runs.push(run);
        keys = rest;
    }
    runs
}
