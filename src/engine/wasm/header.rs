//! Keeps the length of each sequence that is indexed, and the address of its elements, in locals of their own. A runtime
//! cannot know that no store changes them, and would load them at every access.

use foldhash::HashMap;
use wasm_encoder::ValType;

use super::LOCALS;
use super::data::at;
use super::function::Body;
use crate::engine::ir::{Ins, Proc, Reg};
use crate::engine::shapes::offset;

/// For each such register, the local for its length. The next is for its elements.
pub(super) struct Headers {
    by_reg: HashMap<Reg, u32>,
    count: usize,
}

impl Headers {
    /// They take the locals from `first` on, as far as there are any. Registers that share a slot share these too.
    pub fn new(proc: &Proc, first: usize) -> Headers {
        let (mut by_slot, mut by_reg) = (HashMap::default(), HashMap::default());
        for reg in proc.code.iter().filter_map(Ins::indexed) {
            let next = first + 2 * by_slot.len();
            if next + 2 <= LOCALS.0 {
                by_reg.insert(reg, *by_slot.entry(proc.slot(reg)).or_insert(next as u32));
            }
        }
        Headers { by_reg, count: by_slot.len() }
    }

    pub fn types(&self) -> impl Iterator<Item = ValType> {
        std::iter::repeat_n([ValType::I64, ValType::I32], self.count).flatten()
    }

    #[inline]
    pub fn of(&self, reg: Reg) -> Option<u32> {
        if self.count == 0 { None } else { self.by_reg.get(&reg).copied() }
    }
}

impl Body<'_, '_> {
    #[inline]
    pub fn load_header(&mut self, reg: Reg) {
        if let Some(length) = self.headers.of(reg) {
            self.get(reg).i64_load(at(offset::LENGTH)).local_set(length);
            self.get(reg).i32_load(at(offset::ELEMENTS)).local_set(length + 1);
        }
    }

    pub fn length(&mut self, sequence: Reg) {
        match self.headers.of(sequence) {
            Some(length) => _ = self.sink().local_get(length),
            None => _ = self.get(sequence).i64_load(at(offset::LENGTH)),
        }
    }

    pub fn elements(&mut self, sequence: Reg) {
        match self.headers.of(sequence) {
            Some(length) => _ = self.sink().local_get(length + 1),
            None => _ = self.get(sequence).i32_load(at(offset::ELEMENTS)),
        }
    }
}
