//! Constants, operators, data and conditionals.

use dashu_int::IBig;

use super::{Compiled, Compiler, Then, narrow};
use crate::Name;
use crate::base::grow;
use crate::lang::ml::ast::{Expr, Prefix, Term};
use crate::lang::ml::eval::code::{Address, Instr, Reg};
use crate::lang::ml::eval::heap::Word;
use crate::lang::ml::operator::{Arithmetic, Op};
use crate::syntax::Span;

impl Expr {
    /// This expression without the `fold`, `unfold` and `let type` round it, which only steps and types can see.
    pub(super) fn essence(&self) -> &Expr {
        let mut expr = self;
        while let Term::Fold(inner, _) | Term::Prefix(Prefix::Unfold, inner) | Term::LetType(_, _, inner) = &**expr {
            expr = inner;
        }
        expr
    }

    fn as_immediate(&self) -> Option<i32> {
        if let Term::Int(n) = &**self { i32::try_from(n).ok() } else { None }
    }
}

impl Compiler<'_> {
    /// Evaluates `expr` to a value.
    pub(super) fn expression(&mut self, expr: &Expr, dst: Reg, then: Then) -> Compiled {
        self.reserve(dst);
        self.limits.poll()?;
        let expr = expr.essence();
        grow(|| match &**expr {
            Term::Var(var) => {
                self.variable(var, dst, then, expr.span());
                Ok(())
            }
            Term::Apply(..) => self.application(expr, dst, then),
            Term::If(..) => self.conditionals(expr, dst, then),
            Term::Let(..) => self.lets(expr, dst, then),
            Term::Case(subject, arms) => self.case(subject, arms, dst, then, expr.span()),
            Term::Rec(_, _, body) => self.recursion(body, dst, then, expr.span()),
            other => {
                let takes_part = matches!(other, Term::Prefix(Prefix::Field(_) | Prefix::Contents(_), _));
                self.operation(expr, dst)?;
                self.deliver_lazily(dst, self.code.is_lazy && takes_part, dst, then, expr.span());
                Ok(())
            }
        })
    }

    /// Evaluates `expr`, and gives the register that holds its value: `dst`, unless a variable's own will do.
    pub(super) fn operand(&mut self, expr: &Expr, dst: Reg) -> Compiled<Reg> {
        match &**expr.essence() {
            Term::Var(var) if self.is_evaluated(var) => Ok(self.fetch(var, dst, expr.span())),
            _ => self.expression(expr, dst, Then::Continue).map(|()| dst),
        }
    }

    /// As [`Compiler::operand`] for a second operand, the first being in `first`.
    fn second_operand(&mut self, expr: &Expr, first: Reg, dst: Reg) -> Compiled<Reg> {
        self.operand(expr, dst.max(first + 1))
    }

    /// The forms that have no part in tail position.
    fn operation(&mut self, expr: &Expr, dst: Reg) -> Compiled {
        let instr = match &**expr {
            Term::Binary(..) => return self.operators(expr, dst),
            Term::Lambda(..) => return self.lambda(expr, false, dst),
            Term::Int(n) => self.integer(n, dst),
            Term::Bool(truth) => Instr::Const { dst, word: Word::bool(*truth) },
            Term::Record(fields) => self.record(fields, dst)?,
            Term::Union(label, contents) => {
                Instr::Union { dst, label: self.label(label), src: self.part(contents, dst)? }
            }
            Term::Prefix(prefix, operand) => self.prefix(prefix, operand, dst)?,
            Term::Assign(target, value) => self.assignment(target, value, dst, expr.span())?,
            _ => unreachable!("`expression` compiles the other forms, and a program has no locations"),
        };
        self.emit(instr, expr.span());
        Ok(())
    }

    fn integer(&mut self, n: &IBig, dst: Reg) -> Instr {
        Word::small(n).map(|word| Instr::Const { dst, word }).unwrap_or_else(|| {
            self.code.bigs.push(n.clone());
            Instr::BigConst { dst, index: narrow(self.code.bigs.len() - 1) }
        })
    }

    fn record(&mut self, fields: &[(Name, Expr)], dst: Reg) -> Compiled<Instr> {
        fields.iter().zip(dst..).try_for_each(|((_, field), register)| self.part_into(field, register))?;
        Ok(Instr::Record { dst, layout: self.layout(fields) })
    }

    fn prefix(&mut self, prefix: &Prefix, operand: &Expr, dst: Reg) -> Compiled<Instr> {
        let src = self.operand(operand, dst)?;
        Ok(match prefix {
            Prefix::Field(label) => Instr::Field { dst, src, label: self.label(label) },
            Prefix::Is(label) => Instr::Is { dst, src, label: self.label(label) },
            Prefix::Contents(label) => Instr::Contents { dst, src, label: self.label(label) },
            Prefix::Ref => Instr::Ref { dst, src },
            Prefix::Read => Instr::Read { dst, src },
            Prefix::Unfold => Instr::Move { dst, src },
        })
    }

    /// Call by name never substitutes a location, so each is used once, and nothing can read what `:=` stores. Lazy
    /// code therefore only checks that it has a reference. That leaves it pure, so its thunks may keep their values.
    fn assignment(&mut self, target: &Expr, value: &Expr, dst: Reg, span: Span) -> Compiled<Instr> {
        let target = self.operand(target, dst)?;
        let src = self.second_operand(value, target, dst)?;
        if !self.code.is_lazy {
            return Ok(Instr::Assign { dst, target, src });
        }
        self.emit(Instr::Read { dst: dst.max(src + 1), src: target }, span);
        Ok(Instr::Move { dst, src })
    }

    /// A run of operators, which leans left, without recursing down that side.
    fn operators(&mut self, mut first: &Expr, dst: Reg) -> Compiled {
        let mut rest = Vec::new();
        while let Term::Binary(op, left, right) = &**first {
            rest.push((*op, right, first));
            first = left;
        }
        let mut a = self.operand(first, dst)?;
        for (op, right, whole) in rest.into_iter().rev() {
            self.binary(op, a, right, dst, whole.span())?;
            a = dst;
        }
        Ok(())
    }

    fn binary(&mut self, op: Op, a: Reg, right: &Expr, dst: Reg, span: Span) -> Compiled {
        let quick = if let (Op::Arithmetic(op), true) = (op, self.any_small_is_allowed()) { Some(op) } else { None };
        let instr = match (quick, right.as_immediate()) {
            (Some(Arithmetic::Plus), Some(n)) => Instr::AddConst { dst, a, n },
            (Some(Arithmetic::Minus), Some(n)) => Instr::SubConst { dst, a, n },
            _ => match (quick, self.second_operand(right, a, dst)?) {
                (Some(Arithmetic::Plus), b) => Instr::Add { dst, a, b },
                (Some(Arithmetic::Minus), b) => Instr::Sub { dst, a, b },
                (Some(Arithmetic::Times), b) => Instr::Mul { dst, a, b },
                (_, b) => Instr::Binary { op, dst, a, b },
            },
        };
        self.emit(instr, span);
        Ok(())
    }

    /// An `if`, and those that are its arms. They are taken from a list, since `andalso` and `orelse` make long runs.
    fn conditionals(&mut self, whole: &Expr, dst: Reg, then: Then) -> Compiled {
        let (mut arms, mut exits) = (vec![(None, whole)], Vec::new());
        while let Some((entry, arm)) = arms.pop() {
            entry.into_iter().for_each(|jump| self.land(jump));
            if let Term::If(test, yes, no) = &**arm {
                arms.extend([(Some(self.jump_unless(test, dst, arm.span())?), no), (None, yes)]);
                continue;
            }
            self.expression(arm, dst, then)?;
            if then == Then::Continue && !arms.is_empty() {
                exits.push(self.emit(Instr::Jump { to: 0 }, arm.span()));
            }
        }
        exits.into_iter().for_each(|jump| self.land(jump));
        Ok(())
    }

    /// Evaluates `test`, and gives the jump that is taken if it is false.
    fn jump_unless(&mut self, test: &Expr, dst: Reg, conditional: Span) -> Compiled<Address> {
        let Term::Binary(Op::Comparison(comparison), left, right) = &**test else {
            let src = self.operand(test, dst)?;
            return Ok(self.emit(Instr::UnlessTrue { src, to: 0 }, conditional));
        };
        let a = self.operand(left, dst)?;
        let jump = match right.as_immediate() {
            Some(n) => Instr::UnlessConst { test: *comparison, a, n, to: 0 },
            None => Instr::Unless { test: *comparison, a, b: self.second_operand(right, a, dst)?, to: 0 },
        };
        Ok(self.emit(jump, test.span()))
    }
}
