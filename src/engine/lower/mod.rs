//! Lowers verified stack code to the register form, by running it on a stack of operands.
//!
//! Constants and shuffles emit nothing. Neither does reading a variable: its register goes on the stack as an *alias*,
//! and is copied only if it is still there when that variable is written or control flow splits.
//!
//! References are copied here as freely as numbers are. Their counts come later, once each one's last use is known.

mod arms;
mod calls;
mod control;
mod data;
mod entry;
mod numbering;
mod sequences;
mod variables;

use control::Open;
use entry::Entry;
use numbering::Numbering;
use variables::Locals;

use super::failure::Problem;
use super::ir::{Draft, FailureId, Ins, Kind, Label, Operation, Origin, Reg, Routine, Src, Tables};
use super::shapes::Shapes;
use crate::code::{Binop, Instr, Layout, Unop};
use crate::{Module, Type};

/// What the code is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    /// The runtime. A run that stops leaves the store as it was, and the runtime keeps an export's arguments alive.
    Runtime,
    /// Another runtime, which sees the store's variables after a trap, and gives an export its arguments.
    WebAssembly,
}

/// The module's functions and then their entries, with what they refer to.
pub(super) fn module(module: &Module, target: Target) -> (Vec<Draft>, Tables) {
    let mut numbering = Numbering::new(module);
    let functions = (0..module.functions().len()).map(|function| Origin { function, bound: None });
    let origins = Vec::from_iter(functions.chain(numbering.entries.iter().copied()));
    let drafts = origins.into_iter().map(|origin| {
        let mut lowering = Lowering::new(module, origin, target, &mut numbering);
        match origin.bound {
            Some(bound) => lowering.entry(bound),
            None => lowering.function(),
        }
        lowering.draft
    });
    (drafts.collect(), numbering.finish())
}

struct Lowering<'a> {
    module: &'a Module,
    target: Target,
    code: &'a [Instr],
    layout: &'a Layout,
    numbering: &'a mut Numbering,
    locals: Locals,
    draft: Draft,
    stack: Vec<Entry>,
    /// The lanes of the entries that have several.
    wide: Vec<Src>,
    /// There is no alias below this height.
    settled: usize,
    reachable: bool,
    position: usize,
    open: Vec<Open>,
    /// For each label of the stack code, the open blocks that have it.
    targets: foldhash::HashMap<u64, Vec<usize>>,
    /// How many arms, tests and bodies have been started.
    parts: usize,
    /// The loop round a function that makes a tail call to itself, and the parameters that it carries.
    again: Option<(Label, Vec<Entry>)>,
}

impl<'a> Lowering<'a> {
    fn new(module: &'a Module, origin: Origin, target: Target, numbering: &'a mut Numbering) -> Lowering<'a> {
        let function = &module.functions()[origin.function];
        let results = numbering.kinds(function.signature().outputs());
        Lowering {
            module,
            target,
            code: function.code().filter(|_| origin.bound.is_none()).unwrap_or_default(),
            layout: module.layout(origin.function),
            numbering,
            locals: Locals::default(),
            draft: Draft { origin, params: 0, results, kinds: Vec::new(), labels: 0, code: Vec::new() },
            stack: Vec::new(),
            wide: Vec::new(),
            settled: 0,
            reachable: true,
            position: 0,
            open: Vec::new(),
            targets: Default::default(),
            parts: 0,
            again: None,
        }
    }

    /// Lowers the instruction at `self.position`, and says which is next.
    #[inline]
    fn instr(&mut self) -> usize {
        let (code, position) = (self.code, self.position);
        match &code[position] {
            Instr::Push(value) => {
                let entry = self.constant(value);
                self.stack.push(entry);
            }
            Instr::Binop(op) => self.binop(*op),
            Instr::Unop(op) => {
                let a = self.pop();
                let (form, ty) = (self.shapes().form(a.form), self.kinds(a)[0]);
                let dst = self.push_number(op.result_type(form.ty));
                self.emit(Ins::Unary { dst, op: *op, ty, a: a.src });
            }
            Instr::Checked(op) => {
                let (a, b, failure) = (self.pop().src, self.pop().src, self.failure(Problem::Overflow(*op)));
                let dst = self.push_number(Type::I64);
                self.emit(Ins::Checked { dst, op: *op, a, b, failure });
            }
            Instr::Dup => self.pick(0),
            Instr::Drop => drop(self.pop()),
            Instr::Swap => self.top_mut(2).swap(0, 1),
            Instr::Pick(slot) => self.pick(*slot),
            Instr::Put(slot) => self.top_mut(slot + 1)[0] = self.pop(),
            Instr::Dig(slot) => self.top_mut(slot + 1).rotate_left(1),
            Instr::Dug(slot) => self.top_mut(slot + 1).rotate_right(1),
            Instr::Load(_) | Instr::GetGlobal(_) => self.load(&code[position]),
            Instr::Store(_) | Instr::SetGlobal(_) => self.store(&code[position]),
            Instr::Get(local) => self.get(*local),
            Instr::Set(local) => self.set(*local),
            Instr::Array(op) => self.sequence(*op),
            Instr::Make(constructor) => self.make(*constructor),
            Instr::Field(field) => self.field(*field),
            Instr::With(field) => self.with(*field),
            Instr::Ref(function) => self.reference(*function),
            Instr::Bind => self.bind(),
            Instr::Call(callee) => self.call(*callee),
            Instr::TailCall(callee) => self.tail_call(*callee),
            Instr::Exec => self.exec(false),
            Instr::TailExec => self.exec(true),
            Instr::Fail(message) => {
                let failure = self.failure(Problem::Stated(message.clone()));
                self.end_path(Ins::Fail(failure));
            }
            Instr::Dip => self.open_dip(),
            Instr::If => self.open_if(),
            Instr::Switch | Instr::Match(_) => self.open_cases(),
            Instr::While => self.open_while(),
            Instr::Repeat => self.open_repeat(),
            Instr::Block(block) => self.open_labelled(block),
            Instr::Break(label) => self.jump(*self.targets[label].last().expect("the code is verified")),
            Instr::Return => self.jump(0),
            Instr::Else | Instr::Case(_) | Instr::Arm(_) | Instr::Do | Instr::End => return self.close(),
        }
        position + 1
    }

    #[inline]
    fn binop(&mut self, op: Binop) {
        let (a, b) = (self.pop(), self.pop());
        let (canonical, a, b) = match op {
            Binop::Greater => (Binop::Less, b, a),
            Binop::GreaterEq => (Binop::LessEq, b, a),
            Binop::NotEqual => (Binop::Equal, a, b),
            _ => (op, a, b),
        };
        let (ty, kind) = (self.shapes().form(a.form).ty, self.kinds(a)[0]);
        let result = self.numbering.shapes.add(op.result_type(ty));
        let mut src = match canonical {
            _ if a.form <= Shapes::FLOAT => self.binary(Operation { op: canonical, ty: kind, a: a.src, b: b.src }),
            Binop::Equal => self.equal(a, b),
            _ => {
                let order = self.apply(Routine::Compare, a.src, &[b.src]);
                self.binary(Operation::on_ints(canonical, Src::Reg(order), Src::Word(0)))
            }
        };
        if op == Binop::NotEqual {
            let dst = self.draft.fresh(Kind::Bool);
            self.emit(Ins::Unary { dst, op: Unop::Not, ty: Kind::Bool, a: src });
            src = Src::Reg(dst);
        }
        self.stack.push(Entry::new(result, src));
    }

    #[inline]
    fn binary(&mut self, of: Operation) -> Src {
        let dst = self.draft.fresh(if of.is_comparison() { Kind::Bool } else { of.ty });
        self.emit(Ins::Binary { dst, of });
        Src::Reg(dst)
    }

    fn failure(&mut self, problem: Problem) -> FailureId {
        self.numbering.failure(problem, self.module.functions()[self.draft.origin.function].position(self.position))
    }

    #[inline]
    fn shapes(&self) -> &Shapes {
        &self.numbering.shapes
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

    /// Emits an instruction that nothing follows.
    fn end_path(&mut self, ins: Ins) {
        self.emit(ins);
        self.reachable = false;
    }

    /// The operand in a register, where it may not be a constant.
    fn reg(&mut self, src: Src) -> Reg {
        src.reg().unwrap_or_else(|| self.copy(src, Kind::Int))
    }

    fn copy(&mut self, src: Src, kind: Kind) -> Reg {
        let dst = self.draft.fresh(kind);
        self.emit(Ins::Copy { dst, src });
        dst
    }
}
