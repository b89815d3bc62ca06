//! From a tree to code, in one pass.
//!
//! Each method is given `dst`, the first free register. It may use that and any above it.

mod expression;
mod function;
mod pattern;

use foldhash::HashMap;

use super::code::{Address, Code, Instr, Label, Layout, PRELUDE, Reg};
use super::heap::Word;
use crate::lang::ml::Strategy;
use crate::lang::ml::ast::Expr;
use crate::syntax::Span;
use crate::{Limit, LimitError, Limits, Name};

pub(super) fn compile(program: &Expr, strategy: Strategy, limits: &Limits) -> Result<Code, LimitError> {
    let is_lazy = strategy == Strategy::Lazy;
    let (instrs, spans) = (PRELUDE.to_vec(), vec![program.span(); PRELUDE.len()]);
    let mut compiler = Compiler {
        code: Code { instrs, spans, is_lazy, ..Code::default() },
        limits,
        variables: Vec::new(),
        functions: vec![function::Open::default()],
        captured: 0,
        labels: HashMap::default(),
        layouts: HashMap::default(),
        label_sets: HashMap::default(),
    };
    compiler.expression(program, 0, Then::Return)?;
    Ok(compiler.code)
}

type Compiled<T = ()> = Result<T, LimitError>;

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq)]
enum Then {
    /// It stays in `dst`, and the code that follows runs.
    Continue,
    /// The function returns it: the expression is in tail position.
    Return,
}

struct Compiler<'l> {
    code: Code,
    limits: &'l Limits,
    /// The variables in scope, the innermost last.
    variables: Vec<function::Variable>,
    /// The functions that have been begun and not finished, the innermost last.
    functions: Vec<function::Open>,
    /// How many slots all the closures have together.
    captured: u64,
    labels: HashMap<Name, Label>,
    layouts: HashMap<Box<[Label]>, u32>,
    label_sets: HashMap<Box<[Label]>, u32>,
}

/// An index or a count in the code. The tree that would make one too large does not fit in memory.
fn narrow(index: usize) -> u32 {
    u32::try_from(index).expect("code has fewer than 2^32 parts")
}

impl Compiler<'_> {
    fn emit(&mut self, instr: Instr, span: Span) -> Address {
        self.code.instrs.push(instr);
        self.code.spans.push(span);
        self.here() - 1
    }

    fn here(&self) -> Address {
        narrow(self.code.instrs.len())
    }

    /// Points the jump at `from` to the next instruction.
    fn land(&mut self, from: Address) {
        let here = self.here();
        match &mut self.code.instrs[from as usize] {
            Instr::Jump { to } | Instr::Unless { to, .. } | Instr::UnlessConst { to, .. } => *to = here,
            Instr::UnlessTrue { to, .. } | Instr::UnlessTag { to, .. } => *to = here,
            other => unreachable!("{other:?} is not a jump"),
        }
    }

    /// Makes every frame large enough for `register`, and for the one above it, to which a thunk returns.
    fn reserve(&mut self, register: Reg) {
        self.code.frame_size = self.code.frame_size.max(register as usize + 2);
    }

    /// Does with the value in `src` what `then` says.
    fn deliver(&mut self, src: Reg, dst: Reg, then: Then, span: Span) {
        if then == Then::Return {
            self.emit(Instr::Return { src }, span);
        } else if src != dst {
            self.emit(Instr::Move { dst, src }, span);
        }
    }

    fn force(&mut self, dst: Reg, src: Reg, span: Span) {
        self.emit(Instr::Force { dst, src }, span);
        self.emit(Instr::Update { dst }, span);
    }

    /// Whether arithmetic on small integers needs no check against the limit on bits.
    fn any_small_is_allowed(&self) -> bool {
        self.limits.get(Limit::Bits) >= Word::INT_BITS
    }

    fn label(&mut self, name: &Name) -> Label {
        *self.labels.entry(name.clone()).or_insert_with(|| {
            self.code.labels.push(name.clone());
            narrow(self.code.labels.len() - 1)
        })
    }

    fn layout<T>(&mut self, fields: &[(Name, T)]) -> u32 {
        let labels: Box<[Label]> = fields.iter().map(|(name, _)| self.label(name)).collect();
        *self.layouts.entry(labels.clone()).or_insert_with(|| {
            let index = narrow(self.code.layouts.len());
            let mut slots: Box<[(Label, u32)]> = labels.iter().copied().zip(0..).collect();
            slots.sort_unstable();
            let set = *self.label_sets.entry(slots.iter().map(|&(label, _)| label).collect()).or_insert(index);
            self.code.layouts.push(Layout { labels, slots, set });
            index
        })
    }
}
