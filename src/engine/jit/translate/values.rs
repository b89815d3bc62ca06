//! Where Cranelift finds the value of a register, a constant or a word of memory.

use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Value, types};
use cranelift_frontend::Variable;

use super::{Translator, machine_type, offset};
use crate::engine::ir::{Kind, Operation, Reg, Src};

/// Only a register that is written twice needs Cranelift to build SSA for it.
#[derive(Clone, Copy)]
pub(super) enum Home {
    Value(Value),
    Variable(Variable),
}

impl Translator<'_, '_, '_> {
    pub(super) fn word(&mut self, word: u64) -> Value {
        self.builder.ins().iconst(types::I64, word.cast_signed())
    }

    pub(super) fn reg(&mut self, reg: Reg) -> Value {
        match self.homes[&reg] {
            Home::Value(value) => value,
            Home::Variable(variable) => self.builder.use_var(variable),
        }
    }

    pub(super) fn read(&mut self, src: Src, kind: Kind) -> Value {
        match src {
            Src::Word(word) if kind == Kind::Float => {
                self.builder.ins().f64const(ir::immediates::Ieee64::with_bits(word))
            }
            Src::Word(word) => self.word(word),
            Src::Reg(reg) => self.reg(reg),
        }
    }

    pub(super) fn read_all(&mut self, srcs: &[Src], kinds: &[Kind]) -> Vec<Value> {
        srcs.iter().zip(kinds).map(|(src, kind)| self.read(*src, *kind)).collect()
    }

    pub(super) fn operands(&mut self, operation: Operation) -> (Operation, Value, Value) {
        let of = operation.on_words();
        (of, self.read(of.a, of.ty), self.read(of.b, of.ty))
    }

    pub(super) fn assign(&mut self, reg: Reg, value: Value) {
        let home = self.homes.entry(reg).or_insert_with(|| match self.proc.last_use(reg) {
            Some(_) => Home::Value(value),
            None => Home::Variable(self.builder.declare_var(machine_type(self.proc.kind(reg)))),
        });
        if let Home::Variable(variable) = *home {
            self.builder.def_var(variable, value);
        }
    }

    pub(super) fn load(&mut self, kind: Kind, base: Value, index: usize) -> Value {
        self.builder.ins().load(machine_type(kind), MemFlagsData::trusted(), base, offset(index))
    }

    pub(super) fn store(&mut self, value: Value, base: Value, index: usize) {
        self.builder.ins().store(MemFlagsData::trusted(), value, base, offset(index));
    }

    /// A field of [`Shared`].
    pub(super) fn field(&mut self, bytes: usize) -> Value {
        let shared = self.builder.ins().get_pinned_reg(types::I64);
        self.load(Kind::Int, shared, bytes / 8)
    }
}
