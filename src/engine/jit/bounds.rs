//! Upper bounds on naturals, which spare native code many checks for overflow.
//!
//! Two passes go forward through a piece. The first knows nothing of what a loop writes when it comes to its head, and
//! finds what holds at the jumps back regardless. The second starts each loop from that and from what held before it.

use foldhash::{HashMap, HashSet};

use crate::code::Binop;
use crate::engine::ir::{Ins, Kind, Label, Operation, Proc, Reg, Src};
use crate::engine::unit::Piece;

/// A loop that keeps a natural within this many bits may be compiled to start with it so, and to leave if it does not.
pub(super) const ASSUMED_BITS: i64 = 31;
const ASSUMED: u64 = (1 << ASSUMED_BITS) - 1;

#[derive(Default)]
pub(super) struct Bounds {
    /// The sums and products that cannot overflow, and the differences that cannot stop at zero.
    pub plain: HashSet<usize>,
    /// The registers that must be checked before each loop.
    pub assumed: HashMap<Label, Vec<Reg>>,
    /// In a debug build, the most that each result can be. The code checks it, so every test tests this analysis.
    pub claims: HashMap<usize, u64>,
}

/// What holds on every path to a place.
#[derive(Clone)]
struct Known {
    /// The most that each slot holds.
    most: Vec<u64>,
    /// Two slots, of which the first holds no more than the second.
    ordered: Option<[usize; 2]>,
}

struct Pass<'a> {
    proc: &'a Proc,
    /// What the pass before found at the jumps back to each loop.
    rounds: HashMap<Label, Known>,
    jumps: HashMap<Label, Known>,
    bounds: Bounds,
}

impl Bounds {
    /// Leaving is cheap only for the piece that the runtime enters, so no other `may_assume`.
    pub fn new(proc: &Proc, piece: &Piece, may_assume: bool) -> Bounds {
        let mut pass = Pass { proc, rounds: HashMap::default(), jumps: HashMap::default(), bounds: Bounds::default() };
        if proc.code[piece.range.clone()].iter().any(|ins| matches!(ins, Ins::Binary { of, .. } if of.ty == Kind::Nat))
        {
            pass.run(piece, false);
            (pass.rounds, pass.bounds) = (std::mem::take(&mut pass.jumps), Bounds::default());
            pass.run(piece, may_assume);
        }
        pass.bounds
    }
}

impl Pass<'_> {
    fn run(&mut self, piece: &Piece, may_assume: bool) {
        let (mut here, mut open) = (Some(Known { most: vec![u64::MAX; self.proc.frame()], ordered: None }), 0);
        for pc in piece.range.clone() {
            let ins = &self.proc.code[pc];
            if let Ins::Label(label) = ins {
                here.take().into_iter().for_each(|known| self.jump(*label, known));
                here = self.jumps.remove(label);
            }
            open += i32::from(matches!(ins, Ins::Loop(_))) - i32::from(matches!(ins, Ins::LoopEnd(_)));
            let Some(known) = &mut here else { continue };
            match *ins {
                Ins::Loop(label) => self.enter_loop(label, known, may_assume && open == 1),
                Ins::Branch { test, when, target } => {
                    let mut taken = known.clone();
                    self.learn(test, when, &mut taken);
                    self.jump(target, taken);
                    self.learn(test, !when, known);
                }
                _ => {
                    self.execute(pc, ins, known);
                    HashSet::from_iter(ins.targets()).into_iter().for_each(|&target| self.jump(target, known.clone()));
                }
            }
            here = here.filter(|_| ins.falls_through());
        }
    }

    fn jump(&mut self, label: Label, mut known: Known) {
        if let Some(other) = self.jumps.get(&label) {
            known.most.iter_mut().zip(&other.most).for_each(|(most, other)| *most = (*most).max(*other));
            known.ordered = known.ordered.filter(|_| known.ordered == other.ordered);
        }
        self.jumps.insert(label, known);
    }

    fn slot(&self, src: Src) -> Option<usize> {
        src.reg().map(|reg| self.proc.slot(reg))
    }

    fn most(&self, src: Src, known: &Known) -> u64 {
        match src {
            Src::Reg(reg) => known.most[self.proc.slot(reg)],
            Src::Word(word) => word,
        }
    }

    fn execute(&mut self, pc: usize, ins: &Ins, known: &mut Known) {
        let most = match *ins {
            Ins::Copy { dst, src } if self.proc.kind(dst) == Kind::Nat => self.most(src, known),
            Ins::Binary { of: Operation { op, ty: Kind::Nat, a, b }, .. } => {
                let (left, right) = (self.most(a, known), self.most(b, known));
                let is_ordered = known.ordered.is_some_and(|it| it.map(Some) == [self.slot(b), self.slot(a)]);
                let (most, is_plain) = match (op, b) {
                    (Binop::Plus, _) => (left.saturating_add(right), left.checked_add(right).is_some()),
                    (Binop::Times, _) => (left.saturating_mul(right), left.checked_mul(right).is_some()),
                    (Binop::Minus, _) => (left, is_ordered),
                    (Binop::Div, Src::Word(divisor @ 1..)) => (left / divisor, false),
                    (Binop::Rem, Src::Word(divisor @ 1..)) => (left.min(divisor - 1), false),
                    (Binop::Div | Binop::Rem, _) => (left, false),
                    (Binop::Min, _) => (left.min(right), false),
                    (Binop::Max, _) => (left.max(right), false),
                    _ => (u64::MAX, false),
                };
                self.bounds.plain.extend(is_plain.then_some(pc));
                self.bounds.claims.extend((cfg!(debug_assertions) && most < u64::MAX).then_some((pc, most)));
                most
            }
            _ => u64::MAX,
        };
        for slot in ins.writes().iter().map(|&reg| self.proc.slot(reg)) {
            known.most[slot] = most;
            known.ordered = known.ordered.filter(|slots| !slots.contains(&slot));
        }
    }

    fn learn(&self, test: Operation, holds: bool, known: &mut Known) {
        let (less, more, is_strict) = match (test.ty, test.op, holds) {
            (Kind::Nat, Binop::Less | Binop::LessEq, true) => (test.a, test.b, test.op == Binop::Less),
            (Kind::Nat, Binop::Less | Binop::LessEq, false) => (test.b, test.a, test.op == Binop::LessEq),
            _ => return,
        };
        if let Some(slot) = self.slot(less) {
            known.most[slot] = known.most[slot].min(self.most(more, known).saturating_sub(is_strict.into()));
            known.ordered = self.slot(more).map(|more| [slot, more]).or(known.ordered);
        }
    }

    fn enter_loop(&mut self, label: Label, known: &mut Known, may_assume: bool) {
        let (proc, range) = (self.proc, self.proc.loop_range(label));
        let body = &proc.code[range.start + 1..range.end - 1];
        let jumps_back = body.iter().filter(|ins| ins.targets().contains(&label)).count();
        let counter = match body.last() {
            Some(&Ins::CountDown { counter, target }) if target == label && jumps_back == 1 => Some(counter),
            _ => None,
        };
        // For each slot that the loop writes, what it adds to it in a round, if that is all that it does.
        let (mut steps, mut open) = (HashMap::<usize, Option<u64>>::default(), 0);
        for ins in body {
            open += i32::from(matches!(ins, Ins::Loop(_))) - i32::from(matches!(ins, Ins::LoopEnd(_)));
            let step = match *ins {
                Ins::Binary { dst, of: Operation { op: Binop::Plus, ty: Kind::Nat, a, b: Src::Word(step) } } => {
                    (open == 0 && a == Src::Reg(dst)).then_some(step)
                }
                _ => None,
            };
            for &reg in ins.writes() {
                steps.entry(proc.slot(reg)).and_modify(|step| *step = None).or_insert(step);
            }
        }
        let rounds = counter.map_or(u64::MAX, |counter| known.most[proc.slot(counter)]);
        let again = |slot: usize| self.rounds.get(&label).map_or(u64::MAX, |round| round.most[slot]);
        let candidates = if may_assume { proc.liveness().at_labels[label as usize].members() } else { Vec::new() };
        for reg in candidates {
            let slot = proc.slot(reg);
            if steps.contains_key(&slot) && again(slot) <= ASSUMED && known.most[slot] > ASSUMED {
                known.most[slot] = ASSUMED;
                self.bounds.assumed.entry(label).or_default().push(reg);
            }
        }
        for (slot, step) in steps {
            let counted = step.map_or(u64::MAX, |step| known.most[slot].saturating_add(step.saturating_mul(rounds)));
            known.most[slot] = known.most[slot].max(again(slot)).min(counted);
        }
        known.ordered = None;
    }
}
