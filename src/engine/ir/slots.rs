//! Gives each register a slot in its function's frame, by linear scan. Registers of one kind share slots.
//!
//! A frame holds the parameters, then the other slots, then three for an engine's own use. A callee's frame starts where
//! its caller's ends, and its results replace its parameters. The runtime and the VM run in these frames, and native
//! code fills them in when it leaves, which is what lets any of them carry on where another stopped.

use std::ops::Deref;

use super::{Draft, Ins, Kind, Label, Reg};

/// A function in register form, ready for an engine. An import has no code.
#[derive(Debug)]
pub(in crate::engine) struct Proc {
    draft: Draft,
    lives: Vec<Life>,
    /// The kind of each slot after the parameters.
    pub slot_kinds: Vec<Kind>,
    /// Where each label is, and for a loop, where it ends.
    places: Vec<[u32; 2]>,
    #[cfg(feature = "jit")]
    pub(super) liveness: std::sync::OnceLock<super::Liveness>,
}

impl Deref for Proc {
    type Target = Draft;

    #[inline]
    fn deref(&self) -> &Draft {
        &self.draft
    }
}

/// Positions count from 1 here, so that a parameter is born at 0.
#[derive(Clone, Copy, Debug)]
struct Life {
    born: u32,
    dies: u32,
    slot: u32,
    rewritten: bool,
    ends_in_a_write: bool,
    released: bool,
}

const UNBORN: u32 = u32::MAX;

impl Proc {
    const SPARE_SLOTS: usize = 3;

    pub fn allocate(mut draft: Draft) -> Proc {
        draft.code.shrink_to_fit();
        let unborn = Life { born: UNBORN, dies: 0, slot: 0, rewritten: false, ends_in_a_write: false, released: false };
        let (mut lives, params, labels) = (vec![unborn; draft.kinds.len()], draft.params, draft.labels);
        for (slot, life) in (0..).zip(&mut lives[..params]) {
            (life.born, life.slot) = (0, slot);
        }
        let places = vec![[0; 2]; labels as usize];
        let mut proc = Proc {
            draft,
            lives,
            slot_kinds: Vec::new(),
            places,
            #[cfg(feature = "jit")]
            liveness: Default::default(),
        };
        proc.place_labels();
        let held = proc.measure_lives();
        proc.assign_slots(held);
        proc
    }

    fn place_labels(&mut self) {
        if self.places.is_empty() {
            return;
        }
        for (pc, ins) in (0..).zip(&self.draft.code) {
            match ins {
                Ins::Label(label) | Ins::Loop(label) => self.places[*label as usize][0] = pc,
                Ins::LoopEnd(label) => self.places[*label as usize][1] = pc,
                _ => {}
            }
        }
    }

    /// A register from outside a loop that is used inside it lives to the loop's end. Returns those, with that end.
    fn measure_lives(&mut self) -> Vec<(u32, Reg)> {
        let (mut loops, mut held): (Vec<[u32; 2]>, _) = (Vec::new(), Vec::new());
        for (now, ins) in (1..).zip(&self.draft.code) {
            match ins {
                Ins::Loop(label) => loops.push(self.places[*label as usize].map(|pc| pc + 1)),
                Ins::LoopEnd(_) => drop(loops.pop()),
                _ => {}
            }
            let mut mention = |reg: Reg, written: bool| {
                let life = &mut self.lives[reg as usize];
                life.rewritten |= written && life.born != UNBORN;
                life.ends_in_a_write = written;
                life.born = life.born.min(now);
                life.dies = life.dies.max(now);
                if let Some(&[_, end]) = loops.get(loops.partition_point(|&[start, _]| start < life.born))
                    && end > life.dies
                {
                    life.dies = end;
                    held.push((end, reg));
                }
            };
            ins.reads(|reg| mention(reg, false));
            ins.writes().iter().for_each(|&reg| mention(reg, true));
        }
        held.sort_unstable_by(|a, b| b.cmp(a));
        held
    }

    fn assign_slots(&mut self, mut held: Vec<(u32, Reg)>) {
        let first = self.params as u32;
        let mut free: [Vec<u32>; Kind::STORED.len()] = Default::default();
        for (now, ins) in (1..).zip(&self.draft.code) {
            let release = |reg: Reg, lives: &mut [Life], free: &mut [Vec<u32>]| {
                let life = &mut lives[reg as usize];
                if life.dies == now && life.slot >= first && !std::mem::replace(&mut life.released, true) {
                    free[self.draft.kind(reg).stored() as usize].push(life.slot);
                }
            };
            // Operands go first, so that a result can take the slot of one, unless that is a result too.
            ins.reads(|reg| {
                if !self.lives[reg as usize].ends_in_a_write {
                    release(reg, &mut self.lives, &mut free);
                }
            });
            for &reg in ins.writes() {
                let (life, ty) = (&mut self.lives[reg as usize], self.draft.kind(reg).stored());
                if life.born == now {
                    life.slot = free[ty as usize].pop().unwrap_or_else(|| {
                        self.slot_kinds.push(ty);
                        first + self.slot_kinds.len() as u32 - 1
                    });
                }
            }
            ins.writes().iter().for_each(|&reg| release(reg, &mut self.lives, &mut free));
            while let Some((_, reg)) = held.pop_if(|(end, _)| *end == now) {
                release(reg, &mut self.lives, &mut free);
            }
        }
    }

    /// Checks the slots afresh: whenever a register is read, it is the last that was written to its slot. No two results
    /// of one instruction share a slot, so an engine may write them in any order.
    pub fn check_slots(&self) -> Result<(), (usize, &'static str)> {
        let mut holders = Vec::from_iter((0..self.params as Reg).map(|reg| (reg, 0)));
        holders.resize(self.params + self.slot_kinds.len(), (Reg::MAX, 0));
        let mut last_written = vec![usize::MAX; holders.len()];
        // For each open loop, its start, and what it reads from before that, which every round needs.
        let mut loops: Vec<(usize, Vec<Reg>)> = Vec::new();
        for (pc, ins) in self.code.iter().enumerate() {
            let mut is_right = true;
            let holder = |reg: Reg| holders.get(self.slot(reg)).filter(|(holder, _)| *holder == reg);
            ins.reads(|reg| match holder(reg) {
                Some(&(_, since)) => {
                    let outermost = loops.partition_point(|(start, _)| *start < since);
                    loops.get_mut(outermost).into_iter().for_each(|(_, needed)| needed.push(reg));
                }
                None => is_right = false,
            });
            match ins {
                Ins::Loop(_) => loops.push((pc, Vec::new())),
                Ins::LoopEnd(_) => {
                    is_right &= loops.pop().is_some_and(|it| it.1.iter().all(|&reg| holder(reg).is_some()))
                }
                _ => {}
            }
            for &reg in ins.writes() {
                let held = holders.get_mut(self.slot(reg)).ok_or((pc, "a slot is outside the frame"))?;
                *held = if held.0 == reg { *held } else { (reg, pc + 1) };
                is_right &= std::mem::replace(&mut last_written[self.slot(reg)], pc) != pc;
            }
            is_right.then_some(()).ok_or((pc, "two registers that are alive at once share a slot"))?;
        }
        Ok(())
    }

    /// The number of slots in a frame.
    #[inline]
    pub fn frame(&self) -> usize {
        self.results.len().max(self.params + self.slot_kinds.len()) + Proc::SPARE_SLOTS
    }

    #[inline]
    pub fn slot(&self, reg: Reg) -> usize {
        self.lives[reg as usize].slot as usize
    }

    /// Whether `reg` has its first value before the instruction at `pc`.
    pub fn is_born_before(&self, reg: Reg, pc: usize) -> bool {
        self.lives[reg as usize].born as usize <= pc
    }

    /// For a register that is written once, the last instruction that needs it.
    #[inline]
    pub fn last_use(&self, reg: Reg) -> Option<usize> {
        let life = self.lives[reg as usize];
        (!life.rewritten).then_some((life.dies as usize).saturating_sub(1))
    }

    #[inline]
    pub fn place(&self, label: Label) -> usize {
        self.places[label as usize][0] as usize
    }

    /// The instructions of a loop, from its `Loop` to its `LoopEnd`.
    pub fn loop_range(&self, label: Label) -> std::ops::Range<usize> {
        self.place(label)..self.places[label as usize][1] as usize + 1
    }
}
