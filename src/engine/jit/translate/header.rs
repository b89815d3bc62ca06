//! Keeps the length of each sequence that is indexed, and the address of its elements, in registers of their own.
//!
//! Only an object's one owner can change those, and it does so through the same register. Cranelift cannot know that,
//! and would load them again after every store.

use cranelift_codegen::ir::{Value, types};
use cranelift_frontend::{FunctionBuilder, Variable};
use foldhash::HashMap;

use super::Translator;
use crate::engine::ir::{Ins, Kind, Reg};
use crate::engine::shapes::offset;

#[derive(Clone, Copy)]
pub(super) enum Part {
    Length,
    Elements,
}

pub(super) type Headers = HashMap<Reg, [Variable; 2]>;

pub(super) fn headers(builder: &mut FunctionBuilder<'_>, code: &[Ins]) -> Headers {
    let mut headers = Headers::default();
    for reg in code.iter().filter_map(Ins::indexed) {
        headers.entry(reg).or_insert_with(|| [(); 2].map(|()| builder.declare_var(types::I64)));
    }
    headers
}

impl Translator<'_, '_, '_> {
    fn load_part(&mut self, object: Value, part: Part) -> Value {
        self.load(Kind::Int, object, [offset::LENGTH, offset::ELEMENTS][part as usize] as usize / 8)
    }

    pub(super) fn part(&mut self, sequence: Reg, part: Part) -> Value {
        if let Some(header) = self.headers.get(&sequence) {
            return self.builder.use_var(header[part as usize]);
        }
        let object = self.reg(sequence);
        self.load_part(object, part)
    }

    /// Notes what `part` of `sequence` now is, if that is kept.
    pub(super) fn keep(&mut self, sequence: Reg, part: Part, value: impl FnOnce(&mut Self) -> Value) {
        if let Some(&header) = self.headers.get(&sequence) {
            let value = value(self);
            self.builder.def_var(header[part as usize], value);
        }
    }

    pub(super) fn reload(&mut self, sequence: Reg, part: Part, object: Value) {
        self.keep(sequence, part, |this| this.load_part(object, part));
    }

    /// Writes a value that is new to this function.
    pub(super) fn write(&mut self, reg: Reg, value: Value) {
        [Part::Length, Part::Elements].into_iter().for_each(|part| self.reload(reg, part, value));
        self.assign(reg, value);
    }

    pub(super) fn copy_header(&mut self, dst: Reg, src: Reg) {
        [Part::Length, Part::Elements].into_iter().for_each(|part| self.keep(dst, part, |this| this.part(src, part)));
    }
}
