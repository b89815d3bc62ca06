//! The layout of an object, and all of the heap's unchecked access to one.

use std::ptr::with_exposed_provenance_mut;

use crate::code::Format;
use crate::engine::shapes::{Shape, ShapeId, offset};

/// The address of a live object. Each access rests on the promise made to [`Object::at`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::engine) struct Object(u64);

/// The address of a word, or of a row of lanes, inside a live object.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::engine) struct Address(u64);

impl Address {
    #[inline(always)]
    pub fn offset(self, bytes: u64) -> Address {
        Address(self.0.wrapping_add(bytes))
    }

    #[inline(always)]
    pub fn lane(self, lane: u32) -> Address {
        self.offset(8 * u64::from(lane))
    }

    #[inline(always)]
    pub fn pointer<T>(self) -> *mut T {
        with_exposed_provenance_mut(self.0 as usize)
    }

    #[inline(always)]
    pub fn get<T: Copy>(self) -> T {
        // SAFETY: an address comes from a live object, at an offset that its shape or a checked index allows.
        unsafe { self.pointer::<T>().read_unaligned() }
    }

    #[inline(always)]
    pub fn set<T: Copy>(self, value: T) {
        // SAFETY: as for `get`; and contents are written only by their one owner, so never in a read-only loan.
        unsafe { self.pointer::<T>().write_unaligned(value) }
    }

    /// The bits of the number that is here in `format`.
    #[inline]
    pub fn read(self, format: Format) -> u64 {
        format.decode(self.items(format.width() as u64))
    }

    #[inline]
    pub fn write(self, format: Format, word: u64) {
        // SAFETY: as for `set`.
        format.encode(word, unsafe { std::slice::from_raw_parts_mut(self.pointer(), format.width()) });
    }

    /// The object that this lane refers to.
    #[inline(always)]
    pub fn object(self) -> Object {
        Object(self.get())
    }

    /// The `count` items from here on. The slice must not outlast the next change to the heap.
    pub fn items<'a, T>(self, count: u64) -> &'a [T] {
        // SAFETY: they are a sequence's elements, which are aligned and written, and whose address is never null.
        unsafe { std::slice::from_raw_parts(self.pointer(), count as usize) }
    }

    #[inline]
    pub fn copy_from(self, source: Address, bytes: u64) {
        // SAFETY: both are within sequences or cells that have that many bytes there, and they never overlap.
        unsafe { self.pointer::<u8>().copy_from_nonoverlapping(source.pointer(), bytes as usize) }
    }
}

impl Object {
    /// The words in a sequence's own object.
    pub const SEQUENCE_WORDS: usize = 4;
    /// Where the elements are when there is no room for any: aligned, and not null.
    pub const NOWHERE: u64 = 8;

    /// # Safety
    ///
    /// `word` must be the address of an object of a heap, and this must not be used once that has been freed. A register
    /// that holds a reference is one, since the register form has been checked.
    #[inline(always)]
    pub unsafe fn at(word: u64) -> Object {
        Object(word)
    }

    /// Starts an object, with one owner, in a block that the allocator has just given.
    #[inline(always)]
    pub(super) fn start(block: u64, shape: ShapeId) -> Object {
        Address(block).set([1, shape]);
        Object(block)
    }

    #[inline(always)]
    pub fn word(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub fn field(self, offset: u32) -> Address {
        Address(self.0).offset(offset.into())
    }

    #[inline(always)]
    pub fn count(self) -> u32 {
        self.field(0).get()
    }

    #[inline(always)]
    pub fn retain(self) {
        self.field(0).set(self.count() + 1);
    }

    /// Takes one from the count, and says whether that was the last.
    #[inline(always)]
    pub fn forget(self) -> bool {
        let left = self.count() - 1;
        self.field(0).set(left);
        left == 0
    }

    #[inline(always)]
    pub fn shape(self) -> ShapeId {
        self.field(offset::SHAPE).get()
    }

    #[inline(always)]
    pub fn length(self) -> u64 {
        self.field(offset::LENGTH).get()
    }

    /// How many elements a sequence has room for. It is 0 if they are on loan.
    #[inline(always)]
    pub fn capacity(self) -> u64 {
        self.field(offset::CAPACITY).get()
    }

    #[inline(always)]
    pub fn elements(self) -> Address {
        Address(self.field(offset::ELEMENTS).get())
    }

    /// Where the first row of lanes is, and how many there are: a cell's one, or a sequence's elements.
    #[inline]
    pub fn rows(self, shape: &Shape) -> (Address, u64) {
        if shape.is_sequence() { (self.elements(), self.length()) } else { (self.field(offset::LANES), 1) }
    }
}
