//! Values as single words, and the objects that they refer to, under a copying collector.
//!
//! An object is a header and then its slots, in one vector. Allocating never collects: the machine stores the new
//! object in a register first, and then asks whether it is time to.

use std::borrow::Cow;
use std::mem;

use dashu_int::IBig;

use crate::lang::ml::operator::words;
use crate::lang::ml::stuck::Shape;
use crate::{Limit, LimitError, Limits};

/// How many words of live objects count as one node, for [`Limit::Nodes`].
const WORDS_PER_NODE: u64 = 4;
/// The least allocation between two collections. It is small enough to stay in the processor's cache.
const NURSERY_WORDS: usize = 1 << 15;

/// A small integer (low bit 0), an object's address (low bits 01) or a boolean (low bits 11).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Word(pub i64);

impl Word {
    pub const ZERO: Word = Word(0);
    pub const FALSE: Word = Word(0b011);
    pub const TRUE: Word = Word(0b111);
    /// The most bits that the magnitude of a small integer has.
    pub const INT_BITS: u64 = 63;
    pub const BYTES: u64 = size_of::<Word>() as u64;

    #[inline]
    pub fn bool(truth: bool) -> Word {
        if truth { Word::TRUE } else { Word::FALSE }
    }

    #[inline]
    pub fn int(n: i32) -> Word {
        Word(i64::from(n) << 1)
    }

    /// `n` as a word, if it fits. An integer that fits is never an object.
    pub fn small(n: &IBig) -> Option<Word> {
        i64::try_from(n).ok()?.checked_mul(2).map(Word)
    }

    #[inline]
    pub fn both_small(self, other: Word) -> bool {
        (self.0 | other.0) & 1 == 0
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 >> 1)
    }

    pub fn as_bool(self) -> Option<bool> {
        (self.0 & 0b11 == 0b11).then_some(self == Word::TRUE)
    }

    #[inline]
    fn is_object(self) -> bool {
        self.0 & 0b11 == 0b01
    }

    #[inline]
    fn object(address: usize) -> Word {
        Word((address as i64) << 2 | 0b01)
    }

    #[inline]
    fn address(self) -> usize {
        (self.0 >> 2) as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Its detail is a function, and its slots are what that captures.
    Closure,
    /// A closure, then fewer arguments than it takes. Its detail is the closure's.
    Partial,
    /// Its detail is a layout.
    Record,
    /// Its detail is the tag.
    Union,
    Ref,
    /// Its detail is an index into the heap's big integers.
    Big,
    /// A thunk that holds its closure.
    Delayed,
    /// A thunk under evaluation, which holds nothing, so that what it captured can be freed.
    Running,
    /// A thunk that holds its value, or another thunk that will have the same one.
    Evaluated,
}

/// From the low end: 4 bits of kind, 28 of length and 32 of detail. During a collection, the header of an object that
/// has been copied is its new word, shifted over the kind `MOVED`.
#[derive(Clone, Copy)]
pub(super) struct Header(u64);

impl Header {
    const MOVED: u64 = 0b1111;
    /// What a word that is not an object has for a header.
    const NONE: Header = Header(Header::MOVED);

    #[inline]
    fn new(kind: Kind, length: usize, detail: u32) -> Header {
        assert!(length < 1 << 28, "no input is long enough to give an object so many slots");
        Header(kind as u64 | (length as u64) << 4 | u64::from(detail) << 32)
    }

    #[inline]
    pub fn is(self, kind: Kind) -> bool {
        self.0 & 0b1111 == kind as u64
    }

    #[inline]
    pub fn len(self) -> usize {
        (self.0 as u32 >> 4) as usize
    }

    #[inline]
    pub fn detail(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

pub(super) struct Heap {
    space: Space,
    /// The space that the next collection copies into.
    spare: Space,
    /// The size at which to collect.
    threshold: usize,
}

#[derive(Default)]
struct Space {
    words: Vec<Word>,
    bigs: Vec<IBig>,
    /// The words that `bigs` takes up.
    big_words: usize,
}

impl Heap {
    pub fn new(limits: &Limits) -> Heap {
        let threshold = (limits.get(Limit::Memory) / Word::BYTES).min(NURSERY_WORDS as u64) as usize;
        let space = Space { words: Vec::with_capacity(NURSERY_WORDS), ..Space::default() };
        Heap { space, spare: Space::default(), threshold }
    }

    /// Makes an object whose `length` slots are then to be given by [`Heap::push`].
    #[inline]
    pub fn begin(&mut self, kind: Kind, detail: u32, length: usize) -> Word {
        self.space.begin(kind, detail, length)
    }

    #[inline]
    pub fn push(&mut self, slot: Word) {
        self.space.words.push(slot);
    }

    #[inline]
    pub fn allocate(&mut self, kind: Kind, detail: u32, slots: &[Word]) -> Word {
        let object = self.begin(kind, detail, slots.len());
        slots.iter().for_each(|&slot| self.push(slot));
        object
    }

    /// A copy of a partial application, with one more argument.
    pub fn extend_partial(&mut self, partial: Word, argument: Word) -> Word {
        let (header, first) = (self.header(partial), partial.address() + 1);
        let copy = self.begin(Kind::Partial, header.detail(), header.len() + 1);
        self.space.words.extend_from_within(first..first + header.len());
        self.push(argument);
        copy
    }

    pub fn int(&mut self, n: IBig) -> Word {
        Word::small(&n).unwrap_or_else(|| self.space.big(n))
    }

    pub fn as_int(&self, word: Word) -> Option<Cow<'_, IBig>> {
        let header = self.header(word);
        let big = || header.is(Kind::Big).then(|| Cow::Borrowed(&self.space.bigs[header.detail() as usize]));
        word.as_small().map(|n| Cow::Owned(n.into())).or_else(big)
    }

    /// The header of `word`, which is of no kind if it is not an object.
    #[inline]
    pub fn header(&self, word: Word) -> Header {
        if word.is_object() { Header(self.space.words[word.address()].0 as u64) } else { Header::NONE }
    }

    #[inline]
    pub fn slot(&self, object: Word, slot: usize) -> Word {
        self.space.words[object.address() + 1 + slot]
    }

    #[inline]
    pub fn set_slot(&mut self, object: Word, slot: usize, value: Word) {
        self.space.words[object.address() + 1 + slot] = value;
    }

    #[inline]
    pub fn set_thunk(&mut self, thunk: Word, state: Kind, contents: Word) {
        self.space.words[thunk.address()] = Word(Header::new(state, 1, 0).0 as i64);
        self.set_slot(thunk, 0, contents);
    }

    /// What `word` stands for, if it is a thunk that has been evaluated, and otherwise itself.
    #[inline]
    pub fn settled(&self, mut word: Word) -> Word {
        while self.header(word).is(Kind::Evaluated) {
            word = self.slot(word, 0);
        }
        word
    }

    /// The shape of a value, which a thunk is not.
    pub fn shape(&self, value: Word) -> Shape {
        match self.header(value) {
            header if header.is(Kind::Closure) || header.is(Kind::Partial) => Shape::Function,
            header if header.is(Kind::Record) => Shape::Record,
            header if header.is(Kind::Union) => Shape::Union,
            header if header.is(Kind::Ref) => Shape::Reference,
            _ if value.as_bool().is_some() => Shape::Bool,
            _ => Shape::Int,
        }
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.space.size() >= self.threshold
    }

    /// Frees all that `roots` do not reach, by Cheney's algorithm, and updates them.
    #[cold]
    pub fn collect(&mut self, roots: &mut [Word], limits: &Limits) -> Result<(), LimitError> {
        self.spare.words.reserve_exact(self.space.words.len());
        roots.iter_mut().for_each(|root| *root = self.copy(*root));
        let mut scanned = 0;
        while let Some(&Word(header)) = self.spare.words.get(scanned) {
            let slots = scanned + 1..scanned + 1 + Header(header as u64).len();
            scanned = slots.end;
            slots.for_each(|slot| self.spare.words[slot] = self.copy(self.spare.words[slot]));
        }
        mem::swap(&mut self.space, &mut self.spare);
        self.spare.words.clear();
        self.spare.bigs.clear();
        self.spare.big_words = 0;

        let live = self.space.size();
        limits.check(Limit::Nodes, (live as u64).div_ceil(WORDS_PER_NODE))?;
        limits.check(Limit::Memory, Word::BYTES * (live + roots.len()) as u64)?;
        // Allocating as much as was traced pays for the next collection. Near the limit, memory matters more.
        let most_room = limits.get(Limit::Nodes).min(limits.get(Limit::Memory) / Word::BYTES);
        let most_room = usize::try_from(most_room).unwrap_or(usize::MAX);
        let room = (live + roots.len()).max(NURSERY_WORDS).min(most_room);
        self.space.words.reserve_exact(room);
        self.threshold = live + room;
        limits.poll()
    }

    /// The word for `word` in the spare space.
    fn copy(&mut self, word: Word) -> Word {
        let word = self.settled(word);
        if !word.is_object() {
            return word;
        }
        let (header, address) = (self.header(word), word.address());
        if header.0 & 0b1111 == Header::MOVED {
            return Word((header.0 >> 4) as i64);
        }
        let copy = if header.is(Kind::Big) {
            self.spare.big(mem::take(&mut self.space.bigs[header.detail() as usize]))
        } else {
            let copy = Word::object(self.spare.words.len());
            self.spare.words.extend_from_slice(&self.space.words[address..=address + header.len()]);
            copy
        };
        self.space.words[address] = Word(copy.0 << 4 | Header::MOVED as i64);
        copy
    }
}

impl Space {
    #[inline]
    fn size(&self) -> usize {
        self.words.len() + self.big_words
    }

    #[inline]
    fn begin(&mut self, kind: Kind, detail: u32, length: usize) -> Word {
        // Only the object that fills the space can lack room, and doubling for its sake would be waste.
        self.words.reserve_exact(1 + length);
        self.words.push(Word(Header::new(kind, length, detail).0 as i64));
        Word::object(self.words.len() - 1)
    }

    fn big(&mut self, n: IBig) -> Word {
        // The six are its place in `bigs`, and the room that the vector and the allocator keep in hand.
        self.big_words += words(&n) as usize + 6;
        self.bigs.push(n);
        self.begin(Kind::Big, u32::try_from(self.bigs.len() - 1).expect("2^32 big integers do not fit in memory"), 0)
    }
}
