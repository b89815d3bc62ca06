//! Gives each register a slot in its function's frame, by linear scan. Registers of one type share slots.
//!
//! A frame holds the parameters, then the results, then the other slots, then two for an engine's own use. A callee's
//! frame starts where its caller's ends. The runtime, the VM and native code all use this one layout, which is what
//! lets any of them carry on where another stopped.

use super::{Draft, Ins, Label, Reg};
use crate::Type;

/// A function in register form, ready for an engine. An import has no code.
#[derive(Debug)]
pub(in crate::engine) struct Proc {
    pub params: usize,
    pub results: usize,
    pub code: Vec<Ins>,
    types: Vec<Type>,
    lives: Vec<Life>,
    /// The type of each slot after the results.
    pub slot_types: Vec<Type>,
    /// Where each label is, and for a loop, where it ends.
    places: Vec<[u32; 2]>,
}

/// Positions count from 1 here, so that a parameter is born at 0.
#[derive(Clone, Copy, Debug)]
struct Life {
    born: u32,
    dies: u32,
    slot: u32,
    rewritten: bool,
    released: bool,
}

const UNBORN: u32 = u32::MAX;

impl Proc {
    pub const SCRATCH_SLOTS: usize = 2;

    pub fn allocate(draft: Draft) -> Proc {
        let Draft { params, results, types, labels, mut code } = draft;
        code.shrink_to_fit();
        let mut lives = vec![Life { born: UNBORN, dies: 0, slot: 0, rewritten: false, released: false }; types.len()];
        for (slot, life) in (0..).zip(&mut lives[..params]) {
            (life.born, life.slot) = (0, slot);
        }
        let places = vec![[0; 2]; labels as usize];
        let mut proc = Proc { params, results, code, types, lives, slot_types: Vec::new(), places };
        proc.place_labels();
        let held = proc.measure_lives();
        proc.assign_slots(held);
        proc
    }

    fn place_labels(&mut self) {
        if self.places.is_empty() {
            return;
        }
        for (pc, ins) in (0..).zip(&self.code) {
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
        for (now, ins) in (1..).zip(&self.code) {
            match ins {
                Ins::Loop(label) => loops.push(self.places[*label as usize].map(|pc| pc + 1)),
                Ins::LoopEnd(_) => drop(loops.pop()),
                _ => {}
            }
            let mut mention = |reg: Reg, written: bool| {
                let life = &mut self.lives[reg as usize];
                life.rewritten |= written && life.born != UNBORN;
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
        let first = (self.params + self.results) as u32;
        let mut free: [Vec<u32>; Type::ALL.len()] = Default::default();
        for (now, ins) in (1..).zip(&self.code) {
            let release = |reg: Reg, lives: &mut [Life], free: &mut [Vec<u32>]| {
                let life = &mut lives[reg as usize];
                if life.dies == now && life.slot >= first && !std::mem::replace(&mut life.released, true) {
                    free[self.types[reg as usize] as usize].push(life.slot);
                }
            };
            // Operands go first, so that a result can take the slot of one.
            ins.reads(|reg| release(reg, &mut self.lives, &mut free));
            for &reg in ins.writes() {
                let (life, ty) = (&mut self.lives[reg as usize], self.types[reg as usize]);
                if life.born == now {
                    life.slot = free[ty as usize].pop().unwrap_or_else(|| {
                        self.slot_types.push(ty);
                        first + self.slot_types.len() as u32 - 1
                    });
                }
            }
            ins.writes().iter().for_each(|&reg| release(reg, &mut self.lives, &mut free));
            while let Some((_, reg)) = held.pop_if(|(end, _)| *end == now) {
                release(reg, &mut self.lives, &mut free);
            }
        }
    }

    pub fn is_import(&self) -> bool {
        self.code.is_empty()
    }

    /// The number of slots in a frame.
    #[inline]
    pub fn frame(&self) -> usize {
        self.params + self.results + self.slot_types.len() + Proc::SCRATCH_SLOTS
    }

    #[inline]
    pub fn slot(&self, reg: Reg) -> usize {
        self.lives[reg as usize].slot as usize
    }

    #[inline]
    pub fn ty(&self, reg: Reg) -> Type {
        self.types[reg as usize]
    }

    /// Whether `reg` has its first value before the instruction at `pc`.
    pub fn is_born_before(&self, reg: Reg, pc: usize) -> bool {
        self.lives[reg as usize].born as usize <= pc
    }

    /// For a register that is written once, the last instruction that needs it.
    #[cfg(any(feature = "jit", feature = "wasm"))]
    #[inline]
    pub fn last_use(&self, reg: Reg) -> Option<usize> {
        let life = self.lives[reg as usize];
        (!life.rewritten).then_some((life.dies as usize).saturating_sub(1))
    }

    pub fn labels(&self) -> usize {
        self.places.len()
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
