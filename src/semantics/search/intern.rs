//! Numbering values, so that a search stores each once and compares them as integers.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Index;

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::{Limit, LimitError, Limits};

/// The number of an interned value. They count up from 0.
pub(crate) type Id = u32;

/// Holds everything that one search keeps within [`Limit::Nodes`], since a few huge states fill the memory as surely
/// as many small ones. A value weighs what it feeds to a hasher, which needs no help from its type.
pub(crate) struct Scales<'a> {
    pub limits: &'a Limits,
    bytes: u64,
}

impl<'a> Scales<'a> {
    const BYTES_PER_NODE: u64 = 48;

    pub fn new(limits: &'a Limits) -> Self {
        Scales { limits, bytes: 0 }
    }

    pub fn add_nodes(&mut self, nodes: u64) -> Result<(), LimitError> {
        self.add(nodes * Self::BYTES_PER_NODE)
    }

    fn add(&mut self, bytes: u64) -> Result<(), LimitError> {
        self.bytes += bytes;
        self.limits.check(Limit::Nodes, self.bytes / Self::BYTES_PER_NODE)
    }
}

pub(crate) struct Interner<T> {
    values: Vec<T>,
    /// Each id with its value's hash, so that neither a miss nor growing the table touches a value.
    table: HashTable<(Id, u32)>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { values: Vec::new(), table: HashTable::new() }
    }
}

impl<T> Interner<T> {
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// The id of `value`, which is copied in if it is new.
    pub fn intern<Q>(&mut self, value: &Q, scales: &mut Scales<'_>) -> Result<Id, LimitError>
    where
        Q: ?Sized + Eq + Hash + ToOwned<Owned: Into<T>>,
        T: Borrow<Q>,
    {
        let mut hasher = Weighing { hasher: FixedState::default().build_hasher(), bytes: 0 };
        value.hash(&mut hasher);
        let hash = hasher.finish() as u32;
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_value = |&(id, other): &(Id, u32)| other == hash && self.values[id as usize].borrow() == value;
        match self.table.entry(widen(hash), is_value, |&(_, hash)| widen(hash)) {
            Entry::Occupied(entry) => Ok(entry.get().0),
            Entry::Vacant(entry) => {
                scales.add(hasher.bytes + (size_of::<T>() + 2 * size_of::<(Id, u32)>()) as u64)?;
                let id = Id::try_from(self.values.len()).expect("memory runs out before ids do");
                entry.insert((id, hash));
                self.values.push(value.to_owned().into());
                Ok(id)
            }
        }
    }
}

impl<T> Index<Id> for Interner<T> {
    type Output = T;

    fn index(&self, id: Id) -> &T {
        &self.values[id as usize]
    }
}

struct Weighing<H> {
    hasher: H,
    bytes: u64,
}

impl<H: Hasher> Hasher for Weighing<H> {
    fn finish(&self) -> u64 {
        self.hasher.finish()
    }

    fn write(&mut self, bytes: &[u8]) {
        self.bytes += bytes.len() as u64;
        self.hasher.write(bytes);
    }
}
