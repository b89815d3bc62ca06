//! The typing rules for expressions.

use super::table::{Shape, Sort, Ty};
use super::{Checked, Checker};
use crate::base::grow;
use crate::lang::ml::Strategy;
use crate::lang::ml::ast::{self, Expr, Pattern, Prefix, Term};
use crate::lang::ml::operator::Op;
use crate::lang::ml::stuck::Reason;
use crate::{Name, Node};

impl Checker<'_> {
    pub(super) fn infer(&mut self, expr: &Expr) -> Checked<Ty> {
        self.limits.poll()?;
        let ty = grow(|| match &**expr {
            Term::Int(_) => Ok(self.int),
            Term::Bool(_) => Ok(self.bool),
            Term::Var(var) => Ok(self.scope.variables[self.scope.variables.len() - 1 - var.index]),
            Term::Location(_) => unreachable!("only steps make locations, and a program has taken none"),
            Term::Binary(..) | Term::Apply(..) => self.operations(expr),
            Term::Prefix(prefix, operand) => self.prefix(prefix, operand),
            Term::Assign(target, value) => self.assignment(target, value),
            Term::Lambda(pattern, body) => self.lambda(pattern, body),
            Term::If(..) => self.conditionals(expr),
            Term::Let(..) | Term::LetType(..) => self.lets(expr),
            Term::Rec(_, annotation, body) => self.recursion(expr, annotation.as_ref(), body),
            Term::Case(subject, arms) => self.case(subject, arms),
            Term::Record(fields) => self.record(fields),
            Term::Union(label, contents) => self.union(expr, label, contents),
            Term::Fold(inner, ty) => self.fold(expr, inner, ty),
        })?;
        self.inferred.iter_mut().for_each(|inferred| inferred.push((&raw const **expr, ty)));
        Ok(ty)
    }

    fn expect(&mut self, expected: Ty, expr: &Expr) -> Checked<Ty> {
        let found = self.infer(expr)?;
        self.require(expected, found, expr.span()).map(|()| expected)
    }

    /// A run of operators and applications, which leans left, without recursing down that side.
    fn operations(&mut self, mut first: &Expr) -> Checked<Ty> {
        let mut rest = Vec::new();
        while let Term::Binary(_, left, right) | Term::Apply(left, right) = &**first {
            rest.push((if let Term::Binary(op, ..) = **first { Some(op) } else { None }, left, right));
            first = left;
        }
        let first = self.infer(first)?;
        rest.into_iter().try_rfold(first, |ty, (op, left, right)| match op {
            Some(op) => self.binary(op, ty, left, right),
            None => self.application(ty, left, right),
        })
    }

    fn binary(&mut self, op: Op, left_type: Ty, left: &Expr, right: &Expr) -> Checked<Ty> {
        if op.is_equality() {
            self.require_comparable(left_type, left.span())?;
        } else {
            self.require(self.int, left_type, left.span())?;
        }
        self.expect(left_type, right)?;
        Ok(if let Op::Arithmetic(_) = op { self.int } else { self.bool })
    }

    fn application(&mut self, function_type: Ty, function: &Expr, argument: &Expr) -> Checked<Ty> {
        let (from, to) = if let Shape::Function(from, to) = *self.table.shape(function_type) {
            (from, to)
        } else {
            let (from, to) = (self.unknown(argument.span()), self.unknown(function.span()));
            let outline = self.table.add(Shape::Function(from, to));
            self.require_like(outline, "a function", function_type, function.span()).map(|()| (from, to))?
        };
        self.expect(from, argument).map(|_| to)
    }

    fn prefix(&mut self, prefix: &Prefix, operand: &Expr) -> Checked<Ty> {
        let (ty, span) = (self.infer(operand)?, operand.span());
        match prefix {
            Prefix::Field(label) => self.part(Sort::Record, label, ty, span),
            Prefix::Is(label) => self.part(Sort::Union, label, ty, span).map(|_| self.bool),
            Prefix::Contents(label) => self.part(Sort::Union, label, ty, span),
            Prefix::Ref => Ok(self.table.add(Shape::Ref(ty))),
            Prefix::Read => self.referent(ty, operand),
            Prefix::Unfold => self.unfold(ty, span),
        }
    }

    fn referent(&mut self, ty: Ty, reference: &Expr) -> Checked<Ty> {
        let referent = self.unknown(reference.span());
        let outline = self.table.add(Shape::Ref(referent));
        self.require_like(outline, "a reference", ty, reference.span()).map(|()| referent)
    }

    fn assignment(&mut self, target: &Expr, value: &Expr) -> Checked<Ty> {
        let reference = self.infer(target)?;
        let referent = self.referent(reference, target)?;
        self.expect(referent, value)
    }

    fn lambda(&mut self, pattern: &Pattern, body: &Expr) -> Checked<Ty> {
        let from = self.parameter_type(pattern)?;
        let to = self.arm(pattern, from, body)?;
        Ok(self.table.add(Shape::Function(from, to)))
    }

    fn arm(&mut self, pattern: &Pattern, subject: Ty, body: &Expr) -> Checked<Ty> {
        self.bind(pattern, subject)?;
        let ty = self.infer(body)?;
        self.scope.variables.truncate(self.scope.variables.len() - pattern.names);
        Ok(ty)
    }

    /// An `if`, and those that are its arms. They are taken from a list, since `andalso` and `orelse` make long runs.
    fn conditionals(&mut self, whole: &Expr) -> Checked<Ty> {
        let (result, mut arms) = (self.unknown(whole.span()), vec![whole]);
        while let Some(arm) = arms.pop() {
            match &**arm {
                Term::If(test, yes, no) => {
                    self.expect(self.bool, test)?;
                    // The `false` of an `andalso` has the place of the operand, which is the one to blame.
                    arms.extend(if no.span() == yes.span() { [yes, no] } else { [no, yes] });
                }
                _ => self.expect(result, arm).map(drop)?,
            }
        }
        Ok(result)
    }

    fn lets(&mut self, mut expr: &Expr) -> Checked<Ty> {
        let (outer_variables, mut aliases) = (self.scope.variables.len(), Vec::new());
        loop {
            match &**expr {
                Term::Let(pattern, bound, body) => {
                    let ty = match &pattern.annotation {
                        // Blame the expression, not its annotation.
                        Some(written) => self.written(written).and_then(|ty| self.expect(ty, bound))?,
                        None => self.infer(bound)?,
                    };
                    self.bind(pattern, ty)?;
                    expr = body;
                }
                Term::LetType(name, ty, body) => {
                    self.define_alias(name, ty)?;
                    aliases.push(name);
                    expr = body;
                }
                _ => break,
            }
        }
        let ty = self.infer(expr)?;
        self.scope.variables.truncate(outer_variables);
        aliases.into_iter().for_each(|name| self.forget_type_name(name));
        Ok(ty)
    }

    fn recursion(&mut self, whole: &Expr, annotation: Option<&Node<ast::Type>>, body: &Expr) -> Checked<Ty> {
        let Some(annotation) = annotation else {
            let error = self.program.diagnostic(whole.span(), "this `rec` needs a type to be checked");
            return Err(error.with_help("write it after the name, as in `rec f:int -> int = …`").into());
        };
        if self.strategy == Strategy::Eager && !body.is_eager_value() {
            let error = self.program.diagnostic(body.span(), Reason::RecOfNonValue.to_string());
            return Err(error.with_help("a lazy `rec` takes any body").into());
        }
        let ty = self.written(annotation)?;
        self.scope.variables.push(ty);
        self.expect(ty, body)?;
        self.scope.variables.pop();
        Ok(ty)
    }

    fn case(&mut self, subject: &Expr, arms: &[(Pattern, Expr)]) -> Checked<Ty> {
        let (subject, result) = (self.infer(subject)?, self.unknown(subject.span()));
        for (pattern, body) in arms {
            let ty = self.arm(pattern, subject, body)?;
            self.require(result, ty, body.span())?;
        }
        Ok(result)
    }

    fn record(&mut self, fields: &[(Name, Expr)]) -> Checked<Ty> {
        let fields = fields.iter().map(|(label, field)| Ok((label.clone(), self.infer(field)?)));
        let fields = fields.collect::<Checked<_>>()?;
        Ok(self.table.closed(Sort::Record, fields))
    }

    fn union(&mut self, whole: &Expr, label: &Name, contents: &Expr) -> Checked<Ty> {
        let contents = self.infer(contents)?;
        let ty = self.table.open(Sort::Union, label, contents);
        Ok(self.flexible(ty, whole.span()))
    }

    fn fold(&mut self, whole: &Expr, inner: &Expr, written: &ast::Type) -> Checked<Ty> {
        let ty = self.written(written)?;
        let unfolded = self.unfold(ty, whole.span())?;
        self.expect(unfolded, inner).map(|_| ty)
    }
}
