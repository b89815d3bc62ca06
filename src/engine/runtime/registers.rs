//! Slots that hold a word each, with naturals too big for that kept on the side.

use std::ops::Range;

use crate::Nat;

#[derive(Default)]
pub(super) struct Registers {
    /// All that compiled code sees.
    pub words: Vec<u64>,
    /// Where this has a number, the word is meaningless. It grows only when one is stored.
    bigs: Vec<Option<Nat>>,
    big_count: usize,
}

impl Registers {
    #[inline]
    pub fn reserve(&mut self, slots: usize) {
        if self.words.len() < slots {
            self.words.resize(slots, 0);
        }
    }

    #[inline]
    pub fn any_big(&self) -> bool {
        self.big_count > 0
    }

    #[inline]
    pub fn is_big(&self, slot: usize) -> bool {
        matches!(self.bigs.get(slot), Some(Some(_)))
    }

    pub fn bigs(&self) -> impl Iterator<Item = &Nat> {
        self.bigs.iter().flatten()
    }

    /// The bits in a slot, or its big number.
    #[inline]
    pub fn get(&self, slot: usize) -> Nat {
        match self.bigs.get(slot) {
            Some(Some(big)) => big.clone(),
            _ => self.words[slot].into(),
        }
    }

    /// Moves a number out, so that arithmetic can reuse its digits.
    #[inline]
    pub fn take(&mut self, slot: usize) -> Nat {
        self.take_big(slot).unwrap_or_else(|| self.words[slot].into())
    }

    #[inline]
    pub fn set(&mut self, slot: usize, lane: Nat) {
        self.take_big(slot);
        match lane.to_u64() {
            Some(word) => self.words[slot] = word,
            None => self.set_big(slot, lane),
        }
    }

    fn set_big(&mut self, slot: usize, big: Nat) {
        if self.bigs.len() <= slot {
            self.bigs.resize(slot + 1, None);
        }
        self.bigs[slot] = Some(big);
        self.big_count += 1;
    }

    #[inline]
    fn take_big(&mut self, slot: usize) -> Option<Nat> {
        let big = self.bigs.get_mut(slot)?.take()?;
        self.big_count -= 1;
        Some(big)
    }

    #[inline]
    pub fn forget_bigs(&mut self, slots: Range<usize>) {
        if self.any_big() {
            slots.for_each(|slot| drop(self.take_big(slot)));
        }
    }
}
