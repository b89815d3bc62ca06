//! Stores as single integers.
//!
//! A store is a balanced tree with a number at each leaf, and every subtree is interned. So a write adds a few pairs
//! however many variables there are, and equal stores have equal ids. At every height, id 0 is the tree of zeros.

use super::redex::{Redex, redexes};
use crate::lang::imp::{Cmd, Commands};
use crate::semantics::{Config, Id, Interner, Scales, advance};
use crate::{LimitError, Name, Nat, Store};

pub(super) struct Memory {
    /// In order. A variable is known by its index here.
    pub names: Vec<Name>,
    height: u32,
    pub numbers: Interner<Nat>,
    pairs: Interner<[Id; 2]>,
}

impl Memory {
    const ZEROS: Id = 0;

    /// A memory for the variables of `start`, and its store.
    pub fn new(start: &Config<Commands>, scales: &mut Scales<'_>) -> Result<(Memory, Id), LimitError> {
        let mut names = start.term().names();
        names.extend(start.state().iter().map(|(name, _)| name.clone()));
        let (height, names) = (names.len().next_power_of_two().ilog2(), names.into_iter().collect());
        let mut memory = Memory { names, height, numbers: Interner::default(), pairs: Interner::default() };
        memory.numbers.intern(&Nat::ZERO, scales)?;
        let mut store = memory.pairs.intern(&[Memory::ZEROS; 2], scales)?;
        for (name, n) in start.state().iter() {
            let number = memory.numbers.intern(n, scales)?;
            store = memory.write(store, memory.variable(name), number, scales)?;
        }
        Ok((memory, store))
    }

    /// The next step of `thread`, by the real rules, in a store that holds only the number that it may `read`.
    pub fn step(
        &self,
        thread: &Cmd,
        read: Option<Id>,
        scales: &mut Scales<'_>,
    ) -> Result<Config<Commands>, LimitError> {
        let mut seen = Store::empty();
        if let (Some(Redex::Read(name)), Some(number)) = (redexes(thread).next(), read) {
            seen.set(name, self.numbers[number].clone());
        }
        let mut config = Config::new(thread.clone(), seen);
        advance(&Commands, &mut config, 0, scales).map(|_| config)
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
