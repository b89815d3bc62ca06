//! Lowers verified stack code to the register form, by running it on a stack of operands.
//!
//! Constants and shuffles emit nothing. Neither does reading a variable: its register goes on the stack as an *alias*,
//! and is copied only if it is still there when a variable is written or control flow splits.

mod control;
mod variables;

use control::Open;
use variables::Locals;
pub(super) use variables::Variables;

use super::ir::{Call, Draft, Ins, Label, Operation, Reg, Src};
use crate::code::{Instr, Layout};
use crate::{Module, Type, Value};

pub(super) fn function(module: &Module, index: usize, variables: &mut Variables) -> Draft {
    let function = &module.functions()[index];
    let (inputs, outputs) = (function.signature().inputs(), function.signature().outputs());
    let draft = Draft { params: inputs.len(), results: outputs.len(), types: inputs.to_vec(), ..Draft::default() };
    let Some(code) = function.code() else { return draft };
    let stack = inputs.iter().enumerate().rev().map(|(reg, &ty)| Entry::new(Src::Reg(reg as Reg), ty)).collect();
    let mut lowering = Lowering {
        module,
        code,
        layout: module.layout(index),
        variables,
        locals: Locals::default(),
        draft,
        stack,
        settled: 0,
        reachable: true,
        open: Vec::new(),
        targets: Default::default(),
        parts: 0,
    };
    lowering.declare_locals(function.locals());
    lowering.body(outputs);
    lowering.draft
}

struct Lowering<'a> {
    module: &'a Module,
    code: &'a [Instr],
    layout: &'a Layout,
    variables: &'a mut Variables,
    locals: Locals,
    draft: Draft,
    stack: Vec<Entry>,
    /// There is no alias below this height.
    settled: usize,
    reachable: bool,
    open: Vec<Open>,
    /// For each label of the stack code, the open blocks that have it.
    targets: foldhash::HashMap<u64, Vec<usize>>,
    /// How many arms, tests and bodies have been started.
    parts: usize,
}

#[derive(Clone, Copy, PartialEq)]
struct Entry {
    src: Src,
    ty: Type,
    alias: bool,
}

impl Entry {
    fn new(src: Src, ty: Type) -> Entry {
        Entry { src, ty, alias: false }
    }
}

impl Lowering<'_> {
    /// Lowers an instruction that is not control flow.
    #[inline]
    fn straight(&mut self, instr: &Instr) {
        match instr {
            Instr::Push(value) => self.constant(value),
            Instr::Binop(op) => {
                let (a, b) = (self.pop(), self.pop());
                let dst = self.push_fresh(op.result_type(a.ty));
                self.emit(Ins::Binary { dst, of: Operation { op: *op, ty: a.ty, a: a.src, b: b.src } });
            }
            Instr::Unop(op) => {
                let a = self.pop();
                let dst = self.push_fresh(op.result_type(a.ty));
                self.emit(Ins::Unary { dst, op: *op, ty: a.ty, a: a.src });
            }
            Instr::Dup => self.pick(0),
            Instr::Drop => drop(self.pop()),
            Instr::Swap => self.top_mut(2).swap(0, 1),
            Instr::Pick(slot) => self.pick(*slot),
            Instr::Put(slot) => self.top_mut(slot + 1)[0] = self.pop(),
            Instr::Dig(slot) => self.top_mut(slot + 1).rotate_left(1),
            Instr::Dug(slot) => self.top_mut(slot + 1).rotate_right(1),
            Instr::Load(name) => self.load(name),
            Instr::Store(name) => self.store(name),
            Instr::Get(local) => self.get(*local),
            Instr::Set(local) => self.set(*local),
            Instr::Call(callee) => self.call(*callee),
            _ => unreachable!("`{instr}` is control flow"),
        }
    }

    #[inline]
    fn constant(&mut self, value: &Value) {
        match value.to_word() {
            Ok(word) => self.stack.push(Entry::new(Src::Word(word), value.ty())),
            Err(big) => {
                let dst = self.push_fresh(Type::Nat);
                self.emit(Ins::Big { dst, value: big.clone() });
            }
        }
    }

    fn call(&mut self, callee: usize) {
        let signature = self.module.functions()[callee].signature();
        let args = signature.inputs().iter().map(|_| self.pop().src).collect();
        let mut results: Vec<Reg> = signature.outputs().iter().rev().map(|&ty| self.push_fresh(ty)).collect();
        results.reverse();
        self.emit(Ins::Tick);
        self.emit(Ins::Call(Box::new(Call { callee, args, results })));
    }

    #[inline]
    fn emit(&mut self, ins: Ins) {
        // This is the largest thing in memory, and doubling it could take a program near the limits past 2 GiB.
        if self.draft.code.len() == self.draft.code.capacity() {
            self.draft.code.reserve_exact(self.draft.code.len() / 8 + self.code.len() / 8 + 16);
        }
        self.draft.code.push(ins);
    }

    fn emit_all(&mut self, code: impl IntoIterator<Item = Ins>) {
        code.into_iter().for_each(|ins| self.emit(ins));
    }

    #[inline]
    fn fresh(&mut self, ty: Type) -> Reg {
        self.draft.types.push(ty);
        Reg::try_from(self.draft.types.len() - 1).expect("fewer than 2^32 registers")
    }

    fn label(&mut self) -> Label {
        self.draft.labels += 1;
        self.draft.labels - 1
    }

    #[inline]
    fn push_fresh(&mut self, ty: Type) -> Reg {
        let reg = self.fresh(ty);
        self.stack.push(Entry::new(Src::Reg(reg), ty));
        reg
    }

    /// The same value in a register of its own.
    fn copied(&mut self, entry: Entry) -> Entry {
        let dst = self.fresh(entry.ty);
        self.emit(Ins::Copy { dst, src: entry.src });
        Entry::new(Src::Reg(dst), entry.ty)
    }

    #[inline]
    fn pick(&mut self, slot: usize) {
        self.stack.push(self.stack[self.stack.len() - 1 - slot]);
    }

    #[inline]
    fn pop(&mut self) -> Entry {
        self.top_mut(1);
        self.stack.pop().expect("the code is verified")
    }

    #[inline]
    fn top_mut(&mut self, count: usize) -> &mut [Entry] {
        let height = self.stack.len() - count;
        self.settled = self.settled.min(height);
        &mut self.stack[height..]
    }

    /// Makes `entries` the stack above `height`.
    fn replace_above(&mut self, height: usize, entries: &[Entry]) {
        self.settled = self.settled.min(height);
        self.stack.truncate(height);
        self.stack.extend(entries);
    }

    /// Replaces every alias with a copy.
    #[inline]
    fn settle(&mut self) {
        for index in self.settled..self.stack.len() {
            if self.stack[index].alias {
                self.stack[index] = self.copied(self.stack[index]);
            }
        }
        self.settled = self.stack.len();
    }
}
