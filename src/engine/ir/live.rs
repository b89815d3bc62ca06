//! Which registers hold a value that may yet be read.

use super::{Ins, RegSet};

#[derive(Debug)]
pub(in crate::engine) struct Liveness {
    pub at_labels: Vec<RegSet>,
}

impl Liveness {
    /// `step` takes what is live after an instruction to what is live before it, and so decides what is tracked.
    pub fn of(code: &[Ins], labels: usize, empty: &RegSet, step: impl Fn(&Ins, &mut RegSet)) -> Liveness {
        let mut liveness = Liveness { at_labels: vec![empty.clone(); labels] };
        // Only a jump back to a loop looks at a set that this round has yet to bring up to date.
        let mut settled = labels == 0;
        while !std::mem::replace(&mut settled, true) {
            let mut live = empty.clone();
            for ins in code.iter().rev() {
                if let Ins::Label(label) | Ins::Loop(label) = ins {
                    let known = &mut liveness.at_labels[*label as usize];
                    settled &= matches!(ins, Ins::Label(_)) || live.without(known).is_empty();
                    *known = live.clone();
                }
                liveness.after(ins, &mut live);
                step(ins, &mut live);
            }
        }
        liveness
    }

    /// Takes what is live before the next instruction to what is live after `ins`, wherever it goes.
    pub fn after(&self, ins: &Ins, live: &mut RegSet) {
        match ins {
            // The two are equal. Taking this one keeps the sets sharing their memory, and so quick to combine.
            Ins::Label(label) | Ins::Loop(label) => live.clone_from(&self.at_labels[*label as usize]),
            _ if !ins.falls_through() => live.clear(),
            _ => {}
        }
        ins.targets().iter().for_each(|&target| live.unite(&self.at_labels[target as usize]));
    }
}

#[cfg(feature = "jit")]
impl super::Proc {
    /// The liveness of every register, which is worked out when it is first needed.
    pub fn liveness(&self) -> &Liveness {
        let empty = RegSet::new(self.kinds.len());
        self.liveness.get_or_init(|| Liveness::of(&self.code, self.labels as usize, &empty, Self::step_back))
    }

    pub fn step_back(ins: &Ins, live: &mut RegSet) {
        ins.writes().iter().for_each(|&reg| _ = live.remove(reg));
        ins.reads(|reg| _ = live.insert(reg));
    }

    /// What is live before the instruction at `pc`, found from the next label or the end of the path.
    pub fn live_at(&self, pc: usize) -> RegSet {
        let (liveness, mut live, ahead) = (self.liveness(), RegSet::new(self.kinds.len()), &self.code[pc..]);
        let is_known = |ins: &Ins| matches!(ins, Ins::Label(_) | Ins::Loop(_)) || !ins.falls_through();
        for ins in ahead[..ahead.iter().position(is_known).map_or(0, |last| last + 1)].iter().rev() {
            liveness.after(ins, &mut live);
            Self::step_back(ins, &mut live);
        }
        live
    }
}
