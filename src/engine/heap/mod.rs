//! The objects of a run, which the runtime, the VM and native code share. `shapes` has their layout.
//!
//! Each counts its references, and is changed in place when it has one. There can be no cycle, so a run that ends well
//! leaves nothing behind; one that does not is freed whole. Nothing here recurses.

#![allow(unsafe_code)]

mod blocks;
mod compare;
mod convert;
#[cfg(feature = "wasm")]
mod image;
mod loans;
mod naturals;
mod object;
mod sequence;

use std::sync::Arc;

use blocks::Blocks;
#[cfg(feature = "jit")]
pub(super) use blocks::LARGEST_SMALL;
#[cfg(feature = "wasm")]
pub(super) use image::Image;
use naturals::Naturals;
pub(super) use object::{Address, Object};

use super::ir::{Kind, Program, Routine};
use super::shapes::{Shape, ShapeId, Shapes, offset};
use crate::{LimitError, Limits};

/// The entry of the zero of a function type.
pub(super) const ZERO_ENTRY: i64 = -1;

type Allocated<T = Object> = Result<T, LimitError>;

/// It starts with the free lists, which native code uses.
#[repr(C)]
pub(super) struct Heap {
    pub blocks: Blocks,
    /// The program's, and more if the host gives it a function value whose bound values have other types.
    pub shapes: Arc<Shapes>,
    /// The address of each constant, or 0 until it is first needed. This table owns one reference to each.
    pub constants: Vec<u64>,
    pub naturals: Naturals,
    /// The live sequences whose elements began as the host's.
    loans: Vec<Object>,
    /// Objects that have lost their last reference, and are yet to be freed.
    dying: Vec<Object>,
}

impl Heap {
    pub fn new(program: &Program, limits: &Limits) -> Heap {
        let (blocks, constants, naturals, loans, dying) = Default::default();
        let mut heap = Heap { blocks, shapes: program.tables.shapes.clone(), constants, naturals, loans, dying };
        heap.start(program, limits);
        heap
    }

    /// Gets an empty heap ready for another run.
    pub fn start(&mut self, program: &Program, limits: &Limits) {
        self.shapes.clone_from(&program.tables.shapes);
        self.constants.resize(program.tables.constants.len(), 0);
        (self.blocks.limits, self.blocks.elsewhere) = (limits.clone(), 0);
    }

    /// Releases the constants, after which nothing may be left.
    pub fn finish(&mut self) {
        while let Some(constant) = self.constants.pop() {
            // SAFETY: the table owns a reference to each constant that has been made.
            (constant != 0).then(|| self.release(unsafe { Object::at(constant) }));
        }
        debug_assert!(self.blocks.are_all_free() && self.naturals.is_empty(), "a count has not reached zero");
    }

    #[inline(always)]
    pub fn shape(&self, object: Object) -> &Shape {
        &self.shapes.all[object.shape() as usize]
    }

    #[inline(always)]
    pub fn constant(&mut self, index: usize, program: &Program) -> Allocated<u64> {
        if self.constants[index] == 0 {
            self.constants[index] = self.import_object(&program.tables.constants[index], program)?.word();
        }
        Ok(self.constants[index])
    }

    /// A cell whose `lanes` are yet to be written.
    #[inline(always)]
    pub fn cell(&mut self, shape: ShapeId, lanes: u32) -> Allocated {
        Ok(Object::start(self.blocks.take(1 + u64::from(lanes))?, shape))
    }

    #[inline(always)]
    pub fn release(&mut self, object: Object) {
        if object.forget() {
            self.destroy(object);
        }
    }

    /// Frees an object that has lost its last reference, and all that only it refers to.
    #[inline(never)]
    pub fn destroy(&mut self, mut object: Object) {
        loop {
            let (shape, mut next) = (&self.shapes.all[object.shape() as usize], None);
            if shape.is_sequence() || shape.has_naturals {
                self.destroy_by_rows(object);
            } else {
                for inner in shape.references.iter().map(|&lane| object.field(offset::LANES).lane(lane).object()) {
                    // A chain of cells never touches the list.
                    inner
                        .forget()
                        .then(|| next.replace(inner))
                        .flatten()
                        .into_iter()
                        .for_each(|it| self.dying.push(it));
                }
                self.blocks.give_back(object.word(), 1 + shape.kinds.len() as u64);
            }
            let Some(next) = next.or_else(|| self.dying.pop()) else { return };
            object = next;
        }
    }

    /// Frees any object, and leaves dying what only it refers to.
    #[inline(never)]
    fn destroy_by_rows(&mut self, object: Object) {
        let Heap { blocks, shapes, naturals, loans, dying, .. } = self;
        let shape = &shapes.all[object.shape() as usize];
        if !shape.is_plain() {
            let (first, rows) = object.rows(shape);
            forget_rows(shape, first, rows, naturals, dying);
        }
        if shape.is_sequence() {
            loans.retain(|&loan| loan != object);
            sequence::free_elements(blocks, object, shape);
            blocks.give_back(object.word(), Object::SEQUENCE_WORDS as u64);
        } else {
            blocks.give_back(object.word(), 1 + shape.kinds.len() as u64);
        }
    }

    /// Gives up a cell, whose references have been read out and are now owned apart from it.
    #[inline(always)]
    pub fn dismantle(&mut self, cell: Object, lanes: u32) {
        if cell.forget() {
            return self.blocks.give_back(cell.word(), 1 + u64::from(lanes));
        }
        self.shape(cell).references.iter().for_each(|&lane| cell.field(offset::LANES).lane(lane).object().retain());
    }

    /// Adds to the count of all that `rows` rows of lanes, which have just been copied, refer to.
    #[inline]
    fn retain_rows(&mut self, shape: ShapeId, first: Address, rows: u64) {
        let shape = &self.shapes.all[shape as usize];
        if !shape.is_plain() {
            each_counted(shape, first, rows, !self.naturals.is_empty(), Object::retain, |lane| {
                self.naturals.retain(lane)
            });
        }
    }

    /// Runs a routine, whose operands and result are as in registers.
    ///
    /// # Safety
    ///
    /// `b` and `c` must be what `routine` takes, and any index among them must have been checked.
    pub unsafe fn apply(&mut self, routine: Routine, object: Object, b: u64, c: u64) -> Allocated<u64> {
        // SAFETY: it is used only by the routines that take a second object.
        let other = unsafe { Object::at(b) };
        Ok(match routine {
            Routine::Own => self.own(object)?.word(),
            Routine::Extend => self.extend(object)?.word(),
            Routine::Repeat => self.repeat(object, b)?.word(),
            Routine::Concat => self.concat(object, other)?.word(),
            Routine::Slice => self.slice(object, b, c)?.word(),
            Routine::Equal => self.equal(object, other)?.into(),
            Routine::Compare => (compare::order(object, other) as i64).cast_unsigned(),
        })
    }

    #[inline]
    pub fn own(&mut self, object: Object) -> Allocated {
        if object.count() == 1 { Ok(object) } else { self.copy(object) }
    }

    #[cold]
    fn copy(&mut self, object: Object) -> Allocated {
        if self.shape(object).is_sequence() {
            return self.copy_part(object, 0, object.length(), 0);
        }
        let lanes = self.shape(object).kinds.len() as u32;
        let copy = self.cell(object.shape(), lanes)?;
        copy.field(offset::LANES).copy_from(object.field(offset::LANES), 8 * u64::from(lanes));
        self.retain_rows(object.shape(), copy.field(offset::LANES), 1);
        self.release(object);
        Ok(copy)
    }
}

/// Visits each reference in these rows, and if some natural is large, each natural.
#[inline(always)]
fn each_counted(
    shape: &Shape,
    first: Address,
    rows: u64,
    any_large: bool,
    mut reference: impl FnMut(Object),
    mut natural: impl FnMut(u64),
) {
    let (naturals, stride) = (any_large && shape.has_naturals, 8 * shape.kinds.len() as u64);
    for row in
        (0..if naturals || !shape.references.is_empty() { rows } else { 0 }).map(|row| first.offset(row * stride))
    {
        shape.references.iter().for_each(|&lane| reference(row.lane(lane).object()));
        if naturals {
            (0..)
                .zip(&shape.kinds)
                .filter(|(_, kind)| **kind == Kind::Nat)
                .for_each(|(lane, _)| natural(row.lane(lane).get()));
        }
    }
}

#[inline(always)]
fn forget_rows(shape: &Shape, first: Address, rows: u64, naturals: &mut Naturals, dying: &mut Vec<Object>) {
    let forget = |object: Object| {
        if object.forget() {
            dying.push(object);
        }
    };
    each_counted(shape, first, rows, !naturals.is_empty(), forget, |lane| naturals.release(lane));
}
