//! Variables, closures, thunks and calls.
//!
//! `lambda x. lambda y. e` becomes one function of two arguments. Where a variable is known to hold it, a call that
//! gives both goes straight in. Anywhere else it takes them one at a time.

use super::{Compiled, Compiler, Then, narrow};
use crate::Limit;
use crate::lang::ml::ast::{Expr, Pattern, Term, Var};
use crate::lang::ml::eval::code::{Address, Failure, Function, Instr, Reg, Source};
use crate::lang::ml::eval::heap::Word;
use crate::syntax::Span;

/// How many slots of closures count as one node, for [`Limit::Nodes`]. Their number can be quadratic in the text.
const SLOTS_PER_NODE: u64 = 5;

pub(super) struct Variable {
    /// The function in whose frame it is, as an index into the open ones.
    owner: usize,
    register: Reg,
    holds: Holds,
    /// Each open function that has captured it, innermost last, with the slot.
    captors: Vec<(usize, u32)>,
}

#[derive(Clone, Copy)]
pub(super) enum Holds {
    /// A value or, in the lazy language, a thunk.
    Anything,
    /// A closure of a known function.
    Function { entry: Address, arity: u8 },
    /// A reference to what the variable stands for, by which `rec` ties its knot.
    Knot,
}

/// A function that is being compiled.
#[derive(Default)]
pub(super) struct Open {
    /// The register of its own closure, which is just after its arguments.
    closure: Reg,
    /// The variable for each slot of its closure.
    captures: Vec<usize>,
}

impl Compiler<'_> {
    pub(super) fn declare(&mut self, register: Reg, holds: Holds) {
        self.variables.push(Variable { owner: self.functions.len() - 1, register, holds, captors: Vec::new() });
    }

    fn position(&self, var: &Var) -> usize {
        self.variables.len() - 1 - var.index
    }

    fn current(&mut self) -> &mut Open {
        self.functions.last_mut().expect("the main program is always open")
    }

    /// Where the current function finds a variable, which it captures if it must.
    fn source(&mut self, position: usize) -> Source {
        let (current, variable) = (self.functions.len() - 1, &mut self.variables[position]);
        match variable.captors.last() {
            _ if variable.owner == current => Source::Register(variable.register),
            Some(&(captor, slot)) if captor == current => Source::Captured(slot),
            _ => {
                let captures = &mut self.functions[current].captures;
                variable.captors.push((current, narrow(captures.len())));
                captures.push(position);
                Source::Captured(narrow(captures.len() - 1))
            }
        }
    }

    /// The register that holds what `var` stands for, evaluated or not: its own, or else `dst`.
    pub(super) fn fetch(&mut self, var: &Var, dst: Reg, span: Span) -> Reg {
        self.reserve(dst);
        let mut register = match self.source(self.position(var)) {
            Source::Register(register) => register,
            Source::Captured(slot) => {
                let object = self.current().closure;
                self.emit(Instr::Load { dst, object, slot }, span);
                dst
            }
        };
        if let Holds::Knot = self.variables[self.position(var)].holds {
            self.emit(Instr::Load { dst, object: register, slot: 0 }, span);
            register = dst;
        }
        register
    }

    pub(super) fn is_evaluated(&self, var: &Var) -> bool {
        !self.code.is_lazy || matches!(self.variables[self.position(var)].holds, Holds::Function { .. })
    }

    pub(super) fn variable(&mut self, var: &Var, dst: Reg, then: Then, span: Span) {
        let src = self.fetch(var, dst, span);
        self.deliver_lazily(src, !self.is_evaluated(var), dst, then, span);
    }

    pub(super) fn deliver_lazily(&mut self, src: Reg, may_be_thunk: bool, dst: Reg, then: Then, span: Span) {
        match then {
            _ if !may_be_thunk => self.deliver(src, dst, then, span),
            Then::Continue => self.force(dst, src, span),
            Then::Return => drop(self.emit(Instr::TailForce { src }, span)),
        }
    }

    /// Prepares an argument, a field or a subject of matching, and gives its register. The eager language evaluates
    /// it. The lazy one delays it, unless it is as good as a value.
    pub(super) fn part(&mut self, expr: &Expr, dst: Reg) -> Compiled<Reg> {
        let expr = expr.essence();
        match &**expr {
            Term::Var(var) => Ok(self.fetch(var, dst, expr.span())),
            Term::Int(_) | Term::Bool(_) | Term::Record(_) | Term::Union(..) => self.operand(expr, dst),
            _ if !self.code.is_lazy || as_lambda(expr).is_some() => self.operand(expr, dst),
            _ => self.thunk(expr, dst).map(|()| dst),
        }
    }

    pub(super) fn part_into(&mut self, expr: &Expr, dst: Reg) -> Compiled {
        self.part(expr, dst).map(|src| self.deliver(src, dst, Then::Continue, expr.span()))
    }

    /// What a variable bound to `expr` will be known to hold, if `expr` is compiled next.
    pub(super) fn foresee(&self, expr: &Expr) -> Holds {
        match &**expr.essence() {
            Term::Var(var) => match self.variables[self.position(var)].holds {
                Holds::Knot => Holds::Anything,
                holds => holds,
            },
            _ => as_lambda(expr.essence()).map_or(Holds::Anything, |lambda| Holds::Function {
                entry: self.here() + 1,
                arity: parameters(lambda).0.len() as u8,
            }),
        }
    }

    fn thunk(&mut self, expr: &Expr, dst: Reg) -> Compiled {
        self.function(0, dst, expr.span(), |compiler| compiler.expression(expr, 1, Then::Return))?;
        self.emit(Instr::Delay { dst }, expr.span());
        Ok(())
    }

    /// Makes a closure of `lambda`, in which the innermost variable is itself if it `is_recursive`.
    pub(super) fn lambda(&mut self, lambda: &Expr, is_recursive: bool, dst: Reg) -> Compiled {
        let (itself, (patterns, body)) = (self.foresee(lambda), parameters(lambda));
        let arity = patterns.len() as u8;
        self.function(arity, dst, lambda.span(), |compiler| {
            if is_recursive {
                compiler.declare(arity.into(), itself);
            }
            let mut free = Reg::from(arity) + 1;
            for (pattern, argument) in patterns.into_iter().zip(0..) {
                free = compiler.bind(pattern, argument, Holds::Anything, free);
            }
            compiler.expression(body, free, Then::Return)
        })
    }

    fn function(&mut self, arity: u8, dst: Reg, span: Span, body: impl FnOnce(&mut Self) -> Compiled) -> Compiled {
        self.reserve(dst);
        let (start, outer_variables) = (self.emit(Instr::Halt, span), self.variables.len());
        self.functions.push(Open { closure: arity.into(), captures: Vec::new() });
        body(self)?;
        self.variables.truncate(outer_variables);
        let captured = self.functions.pop().expect("it was pushed above").captures;
        self.captured += captured.len() as u64;
        self.limits.check(Limit::Nodes, self.captured / SLOTS_PER_NODE)?;
        let source_in_maker = |position: usize| {
            self.variables[position].captors.pop();
            self.source(position)
        };
        let captures = captured.into_iter().map(source_in_maker).collect();
        let function = Function { entry: start + 1, end: self.here(), arity, captures, maker: self.current().closure };
        self.code.instrs[start as usize] = Instr::Closure { dst, function: narrow(self.code.functions.len()) };
        self.code.functions.push(function);
        Ok(())
    }

    pub(super) fn recursion(&mut self, body: &Expr, dst: Reg, then: Then, span: Span) -> Compiled {
        if let Term::Lambda(..) = **body {
            return self.lambda(body, true, dst).map(|()| self.deliver(dst, dst, then, span));
        } else if !self.code.is_lazy && !body.is_eager_value() {
            self.emit(Instr::Fail { failure: Failure::RecOfNonValue }, span);
            return Ok(());
        }
        // Nothing reads the knot before it is tied: in a value it is under a lambda, and otherwise under the thunk.
        self.emit(Instr::Const { dst, word: Word::ZERO }, span);
        self.emit(Instr::Ref { dst, src: dst }, span);
        self.declare(dst, Holds::Knot);
        if self.code.is_lazy {
            self.thunk(body, dst + 1)?
        } else {
            self.part_into(body, dst + 1)?
        }
        self.variables.pop();
        self.emit(Instr::Assign { dst, target: dst, src: dst + 1 }, span);
        self.deliver_lazily(dst, self.code.is_lazy, dst, then, span);
        Ok(())
    }

    /// A function and all the arguments that follow it.
    pub(super) fn application(&mut self, whole: &Expr, dst: Reg, then: Then) -> Compiled {
        let (mut head, mut arguments) = (whole, Vec::new());
        while let Term::Apply(function, argument) = &**head {
            arguments.push((argument, head.span()));
            head = function;
        }
        let is_last = |left: &[_]| left.is_empty() && then == Then::Return;
        let mut function = match (&**head, self.foresee(head)) {
            (Term::Var(var), Holds::Function { entry, arity }) if usize::from(arity) <= arguments.len() => {
                let taken = arguments.split_off(arguments.len() - usize::from(arity));
                taken.iter().rev().zip(dst..).try_for_each(|((argument, _), to)| self.part_into(argument, to))?;
                let closure = self.fetch(var, dst + Reg::from(arity), head.span());
                let call = match is_last(&arguments) {
                    true => Instr::TailCall { arity, dst, closure, entry },
                    false => Instr::Call { arity, dst, closure, entry },
                };
                self.emit(call, whole.span());
                dst
            }
            _ => self.operand(head, dst)?,
        };
        while let Some((argument, span)) = arguments.pop() {
            let argument = self.part(argument, dst.max(function + 1))?;
            let apply = match is_last(&arguments) {
                true => Instr::TailApply { dst, function, argument },
                false => Instr::Apply { dst, function, argument },
            };
            self.emit(apply, span);
            function = dst;
        }
        Ok(())
    }
}

/// The lambda that `expr` is, or is the `rec` of.
fn as_lambda(expr: &Expr) -> Option<&Expr> {
    let inner = if let Term::Rec(_, _, body) = &**expr { body } else { expr };
    matches!(**inner, Term::Lambda(..)).then_some(inner)
}

/// The patterns of nested lambdas that can wait for all their arguments, and the body inside them. A pattern that
/// inspects its argument must be the last, since it can be stuck or can evaluate something.
fn parameters(mut body: &Expr) -> (Vec<&Pattern>, &Expr) {
    let mut patterns = Vec::new();
    while let Term::Lambda(pattern, inner) = &**body {
        patterns.push(pattern);
        body = inner;
        if pattern.inspects() || patterns.len() == usize::from(u8::MAX) {
            break;
        }
    }
    (patterns, body)
}
