//! Operators, applications and atoms.

use dashu_int::IBig;

use super::{Parsed, Parser};
use crate::lang::ml::ast::{Expr, Prefix, Term};
use crate::lang::ml::operator::{Level, Op};
use crate::syntax::Kind;

/// What starts an argument, besides a name or a number. A `-` does not: `f -1` subtracts.
#[rustfmt::skip]
const ARGUMENT_STARTERS: [&str; 19] = [
    "(", "{", "[", "~", "true", "false", "#", "?", "%", "!", "ref", "unfold",
    "lambda", "fn", "if", "let", "rec", "case", "fold",
];

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let target = self.disjunction()?;
        if !self.cursor.eat(":=") {
            return Ok(target);
        }
        let value = self.nested(Self::expression)?;
        self.finish(Term::Assign(target, value), start)
    }

    fn disjunction(&mut self) -> Parsed<Expr> {
        self.chain("orelse", Self::conjunction, |a, b| Term::If(a.clone(), a.with(Term::Bool(true)), b))
    }

    fn conjunction(&mut self) -> Parsed<Expr> {
        let comparison = |parser: &mut Self| parser.operations(Level::Comparison);
        self.chain("andalso", comparison, |a, b| Term::If(a, b.clone(), b.with(Term::Bool(false))))
    }

    /// Operands joined by `operator`, which nests to the right.
    fn chain(
        &mut self,
        operator: &str,
        operand: fn(&mut Self) -> Parsed<Expr>,
        join: fn(Expr, Expr) -> Term,
    ) -> Parsed<Expr> {
        let mut earlier = Vec::new();
        loop {
            let start = self.start();
            let last = operand(self)?;
            if !self.cursor.eat(operator) {
                return earlier.into_iter().try_rfold(last, |rest, (left, start)| self.finish(join(left, rest), start));
            }
            earlier.push((last, start));
        }
    }

    /// Arithmetic and comparisons that bind at least as tightly as `least`, by precedence climbing.
    fn operations(&mut self, least: Level) -> Parsed<Expr> {
        let start = self.start();
        let mut left = self.application()?;
        while let Some(op) = self.operator().filter(|op| op.level() >= least) {
            self.cursor.advance();
            let right = self.operations(op.operand_levels().1)?;
            if let (Op::Comparison(_), Some(Op::Comparison(_))) = (op, self.operator()) {
                let error = self.cursor.error(self.cursor.peek().span, "comparisons do not chain");
                return Err(error.with_help("write `a < b andalso b < c`, or bracket one comparison").into());
            }
            left = self.finish(Term::Binary(op, left, right), start)?;
        }
        Ok(left)
    }

    fn operator(&self) -> Option<Op> {
        let token = self.cursor.peek();
        Op::from_symbol(token.text).filter(|_| token.kind != Kind::Quoted)
    }

    fn application(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let mut function = self.operand()?;
        while self.at_argument() {
            let argument = self.operand()?;
            function = self.finish(Term::Apply(function, argument), start)?;
        }
        Ok(function)
    }

    fn at_argument(&self) -> bool {
        let at_variable = self.at_name() && !self.at_closer();
        at_variable || self.cursor.peek().kind == Kind::Number || self.cursor.at_any(&ARGUMENT_STARTERS)
    }

    fn operand(&mut self) -> Parsed<Expr> {
        if let Some((operand, _)) = self.first_operand.take() {
            return Ok(operand);
        }
        let token = self.cursor.peek();
        let term = match token.kind {
            Kind::Number => Term::Int(self.natural()?),
            Kind::Word if self.at_name() => self.variable()?,
            Kind::Symbol if self.cursor.eat("(") => return self.enclosed(")", Self::expression),
            Kind::Word if self.cursor.at("let") => return self.nested(Self::lets),
            _ => self.compound()?,
        };
        self.finish(term, token.span)
    }

    fn compound(&mut self) -> Parsed<Term> {
        if let Some(prefix) = self.prefix()? {
            Ok(Term::Prefix(prefix, self.nested(Self::operand)?))
        } else if let Some(read) = self.keyword_form() {
            self.nested(read)
        } else if self.cursor.eat("{") {
            self.fields(["=", "}"], Self::expression).map(Term::Record)
        } else if self.cursor.eat("[") {
            self.tagged(Self::expression).map(|(label, contents)| Term::Union(label, contents))
        } else if self.cursor.at_any(&["true", "false"]) {
            Ok(Term::Bool(self.cursor.advance().text == "true"))
        } else if self.cursor.eat("~") || self.cursor.eat("-") {
            if self.cursor.peek().kind != Kind::Number {
                return Err(self.cursor.expected("a number").with_help("to negate `e`, write `0 - e`").into());
            }
            Ok(Term::Int(-self.natural()?))
        } else {
            Err(self.cursor.expected("an expression").into())
        }
    }

    fn prefix(&mut self) -> Parsed<Option<Prefix>> {
        if !self.cursor.at_any(&["#", "?", "%", "!", "ref", "unfold"]) {
            return Ok(None);
        }
        Ok(Some(match self.cursor.advance().text {
            "#" => Prefix::Field(self.label()?),
            "?" => Prefix::Is(self.label()?),
            "%" => Prefix::Contents(self.label()?),
            "!" => Prefix::Read,
            "ref" => Prefix::Ref,
            _ => Prefix::Unfold,
        }))
    }

    fn natural(&mut self) -> Parsed<IBig> {
        Ok(self.cursor.number()?.as_big().into_owned().into())
    }
}
