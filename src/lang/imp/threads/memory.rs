//! Stores as single integers.
//!
//! A store is a balanced tree with a number at each leaf, and every subtree is interned. So a write adds a few pairs
//! however many variables there are, and equal stores have equal ids. At every height, id 0 is the tree of zeros.

use crate::semantics::{Id, Interner, Scales};
use crate::{LimitError, Name, Nat, Store};

pub(super) struct Memory {
    /// In order. A variable is known by its index here.
    names: Vec<Name>,
    height: u32,
    pub numbers: Interner<Nat>,
    pairs: Interner<[Id; 2]>,
}

impl Memory {
    pub const ZEROS: Id = 0;

    pub fn new(names: Vec<Name>, scales: &mut Scales<'_>) -> Result<Memory, LimitError> {
        let height = names.len().next_power_of_two().ilog2();
        let mut memory = Memory { names, height, numbers: Interner::default(), pairs: Interner::default() };
        memory.numbers.intern(&Nat::ZERO, scales)?;
        memory.pairs.intern(&[Memory::ZEROS; 2], scales)?;
        Ok(memory)
    }

    pub fn variable(&self, name: &Name) -> u32 {
        self.names.binary_search(name).expect("every name of the program has an index") as u32
    }

    /// The id of the number in `variable`.
    pub fn read(&self, store: Id, variable: u32) -> Id {
        (0..self.height).rev().fold(store, |tree, level| self.pairs[tree][side(variable, level)])
    }

    pub fn write(&mut self, store: Id, variable: u32, number: Id, scales: &mut Scales<'_>) -> Result<Id, LimitError> {
        self.write_below(self.height, store, (variable, number), scales)
    }

    fn write_below(
        &mut self,
        height: u32,
        tree: Id,
        new: (u32, Id),
        scales: &mut Scales<'_>,
    ) -> Result<Id, LimitError> {
        let Some(level) = height.checked_sub(1) else { return Ok(new.1) };
        let (mut pair, side) = (self.pairs[tree], side(new.0, level));
        pair[side] = self.write_below(level, pair[side], new, scales)?;
        self.pairs.intern(&pair, scales)
    }

    pub fn to_store(&self, store: Id) -> Store {
        self.names
            .iter()
            .zip(0..)
            .map(|(name, variable)| (name, self.numbers[self.read(store, variable)].clone()))
            .collect()
    }
}

fn side(variable: u32, level: u32) -> usize {
    (variable >> level & 1) as usize
}
