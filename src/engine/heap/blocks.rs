//! The allocator: a free list for each small size, and the system's for the rest. It knows every block that it has had
//! from the system, so that a run that fails can be freed whole.

use std::alloc::{self, Layout};
use std::ptr::with_exposed_provenance_mut;

use foldhash::HashMap;

use crate::engine::refused;
use crate::engine::shapes::offset;
use crate::{Limit, LimitError, Limits};

/// The most words in a block that has a free list.
pub(in crate::engine) const LARGEST_SMALL: usize = 32;

/// A count is 32 bits, and each reference takes 8 bytes somewhere, so no count can overflow in less memory than this.
const MOST_BYTES: u64 = 24 << 30;

#[repr(C)]
pub(in crate::engine) struct Blocks {
    /// For each number of words, the first free block, which holds the address of the next; or 0. Native code uses it.
    free: [u64; LARGEST_SMALL + 1],
    /// The size of each block from the system.
    from_system: HashMap<u64, usize>,
    /// The bytes in those, and how many of them have been cut into small blocks.
    held: u64,
    cut: u64,
    /// What the run holds outside the heap.
    pub elsewhere: u64,
    pub limits: Limits,
}

impl Default for Blocks {
    fn default() -> Blocks {
        let (free, from_system) = ([0; LARGEST_SMALL + 1], HashMap::default());
        Blocks { free, from_system, held: 0, cut: 0, elsewhere: 0, limits: Limits::none() }
    }
}

/// Native code may read an object as a sequence before it knows that it is one, so each block has room after it for that.
fn layout(bytes: usize) -> Layout {
    Layout::from_size_align(bytes + offset::CAPACITY as usize, 8).expect("the size was admitted")
}

fn link(block: u64) -> *mut u64 {
    with_exposed_provenance_mut(block as usize)
}

impl Blocks {
    pub fn held(&self) -> u64 {
        self.held
    }

    /// Fails if the run may not hold `more` bytes more. Whatever is slow because it is large asks, so it also polls.
    pub fn admit(&self, more: u64) -> Result<(), LimitError> {
        let held = self.held.saturating_add(self.elsewhere);
        self.limits.poll().and(self.limits.check(Limit::Memory, held.saturating_add(more)))?;
        let most = MOST_BYTES.min(isize::MAX as u64 - 64);
        if held.saturating_add(more) > most { Err(refused(most, held.saturating_add(more) - most)) } else { Ok(()) }
    }

    /// A block of `words` words, which must not be 0.
    #[inline(always)]
    pub fn take(&mut self, words: u64) -> Result<u64, LimitError> {
        match self.free.get_mut(words.min(LARGEST_SMALL as u64 + 1) as usize) {
            Some(first) if *first != 0 => {
                // SAFETY: a free block is this allocator's, and starts with the address of the next.
                Ok(std::mem::replace(first, unsafe { *link(*first) }))
            }
            _ => self.take_slowly(words),
        }
    }

    #[cold]
    fn take_slowly(&mut self, words: u64) -> Result<u64, LimitError> {
        if words > LARGEST_SMALL as u64 {
            return self.ask_system(words.saturating_mul(8), false);
        }
        let size = 8 * words;
        let count = (self.cut / 8).clamp(1 << 9, 1 << 18) / size;
        let chunk = self.ask_system(count * size, false)?;
        self.cut += count * size;
        (1..count).rev().for_each(|index| self.give_back(chunk + index * size, words));
        Ok(chunk)
    }

    /// Like [`Blocks::take`] for a large block, which the system can give as zeros without touching it.
    pub fn take_zeroed(&mut self, words: u64) -> Result<u64, LimitError> {
        assert!(words > LARGEST_SMALL as u64);
        self.ask_system(words.saturating_mul(8), true)
    }

    fn ask_system(&mut self, bytes: u64, zeroed: bool) -> Result<u64, LimitError> {
        self.admit(bytes)?;
        let layout = layout(bytes as usize);
        // SAFETY: no block is of size 0.
        let block = unsafe { if zeroed { alloc::alloc_zeroed(layout) } else { alloc::alloc(layout) } };
        self.record(block, bytes)
    }

    fn record(&mut self, block: *mut u8, bytes: u64) -> Result<u64, LimitError> {
        if block.is_null() {
            return Err(refused(self.held + self.elsewhere, bytes));
        }
        self.held += bytes;
        self.from_system.insert(block.expose_provenance() as u64, bytes as usize);
        Ok(block.addr() as u64)
    }

    /// Makes a large block larger, perhaps by moving it.
    pub fn enlarge(&mut self, block: u64, words: u64) -> Result<u64, LimitError> {
        let (old, bytes) = (self.from_system[&block], words.saturating_mul(8));
        self.admit(bytes - old as u64)?;
        // SAFETY: the block is the system's, with that layout, and the new size was admitted.
        let moved = unsafe { alloc::realloc(link(block).cast(), layout(old), layout(bytes as usize).size()) };
        if !moved.is_null() {
            self.from_system.remove(&block);
            self.held -= old as u64;
        }
        self.record(moved, bytes)
    }

    /// Frees a block that was taken with these `words`.
    #[inline(always)]
    pub(super) fn give_back(&mut self, block: u64, words: u64) {
        match self.free.get_mut(words as usize) {
            // SAFETY: the block is this allocator's, has at least a word, and is in use no longer.
            Some(first) => unsafe { *link(block) = std::mem::replace(first, block) },
            None => self.return_to_system(block),
        }
    }

    #[cold]
    fn return_to_system(&mut self, block: u64) {
        let bytes = self.from_system.remove(&block).expect("the block is the system's");
        self.held -= bytes as u64;
        // SAFETY: it was allocated with this layout, and is in use no longer.
        unsafe { alloc::dealloc(link(block).cast(), layout(bytes)) }
    }

    /// Whether every block has been given back, once. It walks the free lists.
    pub fn are_all_free(&self) -> bool {
        let free = (0u64..).zip(self.free).map(|(words, first)| {
            // SAFETY: as in `take`.
            let blocks = std::iter::successors(Some(first), |&block| (block != 0).then(|| unsafe { *link(block) }));
            8 * words * (blocks.take(self.cut as usize / 8 + 2).count() as u64 - 1)
        });
        free.sum::<u64>() == self.held
    }
}

impl Drop for Blocks {
    fn drop(&mut self) {
        Vec::from_iter(self.from_system.keys().copied()).into_iter().for_each(|block| self.return_to_system(block));
    }
}
