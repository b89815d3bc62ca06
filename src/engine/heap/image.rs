//! A program's constants and first globals as the bytes of a 32-bit memory, laid out as they are in the heap.

use foldhash::HashMap;

use super::{Heap, Object};
use crate::engine::ir::{Kind, Program};
use crate::engine::shapes::{Shapes, offset};
use crate::{LimitError, Limits, Nat, Value};

/// The objects that a module starts with. Each has one reference more than it is given, so none is changed or freed.
pub(in crate::engine) struct Image {
    heap: Heap,
    /// The constants, and then the lanes of the globals.
    roots: Vec<(Kind, Nat)>,
}

impl Image {
    pub fn new(program: &Program) -> Result<Image, LimitError> {
        let (mut heap, mut lanes) = (Heap::new(program, &Limits::none()), Vec::new());
        let zeros = program.module.globals().iter().map(|global| Value::zero(global.ty()));
        program
            .tables
            .constants
            .iter()
            .cloned()
            .chain(zeros)
            .try_for_each(|value| heap.import(&value, program, &mut lanes))?;
        let kinds =
            program.tables.constants.iter().map(|_| Kind::Owned).chain(program.tables.global_lanes.iter().copied());
        Ok(Image { heap, roots: kinds.zip(lanes).collect() })
    }

    /// The program's shapes, and any more that its constants need.
    pub fn shapes(&self) -> &Shapes {
        &self.heap.shapes
    }

    /// Appends the objects to `memory`, which starts at address 0, and gives the constants and then the globals' lanes.
    /// It fails with a natural that does not fit a word.
    pub fn write(&self, memory: &mut Vec<u8>) -> Result<Vec<u64>, Nat> {
        let mut writer = Writer { heap: &self.heap, memory, placed: HashMap::default(), ahead: Vec::new() };
        let mut root = |(kind, lane): &(Kind, Nat)| match kind.is_reference() {
            // SAFETY: importing gave this reference, and nothing has been released.
            true => writer.place(unsafe { Object::at(lane.low_word()) }),
            false => lane.low_word(),
        };
        let roots = self.roots.iter().map(&mut root).collect();
        while let Some(object) = writer.ahead.pop() {
            writer.fill(object)?;
        }
        Ok(roots)
    }
}

struct Writer<'a> {
    heap: &'a Heap,
    memory: &'a mut Vec<u8>,
    placed: HashMap<Object, u64>,
    ahead: Vec<Object>,
}

impl Writer<'_> {
    /// Makes room for an object, with a sequence's elements just after it.
    fn place(&mut self, object: Object) -> u64 {
        *self.placed.entry(object).or_insert_with(|| {
            let (shape, address) = (self.heap.shape(object), self.memory.len().next_multiple_of(8));
            self.memory.resize(address, 0);
            self.memory.extend([object.count() + 1, object.shape()].into_iter().flat_map(u32::to_le_bytes));
            if shape.is_sequence() {
                let elements = (address + 8 * Object::SEQUENCE_WORDS) as u64;
                self.memory.extend([object.length(), elements, 0].into_iter().flat_map(u64::to_le_bytes));
            }
            self.memory.resize(self.memory.len() + object.rows(shape).1 as usize * shape.stride, 0);
            self.ahead.push(object);
            address as u64
        })
    }

    fn fill(&mut self, object: Object) -> Result<(), Nat> {
        let shape = self.heap.shape(object);
        let header = if shape.is_sequence() { 8 * Object::SEQUENCE_WORDS } else { offset::LANES as usize };
        let ((first, rows), start) = (object.rows(shape), self.placed[&object] as usize + header);
        if shape.stride == 1 {
            self.memory[start..][..rows as usize].copy_from_slice(first.items(rows));
            return Ok(());
        }
        for (index, kind) in (0..rows as usize * shape.kinds.len()).zip(shape.kinds.iter().cycle()) {
            let lane = first.offset(8 * index as u64);
            let word = match kind {
                Kind::Nat => {
                    let n = self.heap.naturals.get(lane.get());
                    n.to_u64().ok_or(n)?
                }
                Kind::Bool | Kind::Int | Kind::Float => lane.get(),
                Kind::Owned | Kind::Lent | Kind::Peek => self.place(lane.object()),
            };
            self.memory[start + 8 * index..][..8].copy_from_slice(&word.to_le_bytes());
        }
        Ok(())
    }
}
