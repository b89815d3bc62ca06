//! Expressions, by precedence climbing.

use super::{Parsed, Parser};
use crate::Type;
use crate::lang::imp::ast::{Expr, Level, Op};
use crate::syntax::Kind;

/// What an unbracketed `||` means here.
#[derive(Clone, Copy, PartialEq)]
enum Bars {
    Or,
    Parallel,
}

impl Parser<'_> {
    pub(super) fn whole_expression(&mut self) -> Parsed<Expr> {
        self.expression(Level::Or, Bars::Or)
    }

    /// The right side of an assignment.
    pub(super) fn assigned_value(&mut self) -> Parsed<Expr> {
        self.typed(Type::Nat, |parser| parser.expression(Level::Or, Bars::Parallel))
    }

    /// An expression that binds at least as tightly as `least`.
    fn expression(&mut self, least: Level, bars: Bars) -> Parsed<Expr> {
        let (start, chain) = (self.cursor.peek().span, self.gauge.open());
        let mut left = self.operand(least, bars)?;
        while let Some(op) = self.operator(bars).filter(|op| op.level() >= least) {
            let operands = op.operand_type(&left);
            self.require(&left, start, operands)?;
            self.cursor.advance();
            let right = self.typed(operands, |parser| parser.expression(op.operand_levels().1, bars))?;
            if op.level() == Level::Comparison && self.operator(bars).is_some_and(|next| next.level() == op.level()) {
                let error = self.cursor.error(self.cursor.peek().span, "comparisons do not chain");
                return Err(error.with_help("write `a < b && b < c`, or bracket one comparison").into());
            }
            self.gauge.link().map_err(|limit| self.cursor.past(limit))?;
            if matches!(op, Op::And | Op::Or) {
                // It compiles to a conditional, which takes twice the memory of an operator.
                self.gauge.link().map_err(|limit| self.cursor.past(limit))?;
            }
            left = Expr::binary(op, left, right);
        }
        self.gauge.close(chain);
        Ok(left)
    }

    fn operator(&self, bars: Bars) -> Option<Op> {
        let token = self.cursor.peek();
        match token.kind {
            Kind::Symbol if token.text == "||" && bars == Bars::Parallel => None,
            Kind::Symbol if token.text != "∨" => Op::ALL.into_iter().find(|op| op.symbol() == token.text),
            _ if self.cursor.at("and") => Some(Op::And),
            _ => self.cursor.at_any(&["or", "∨"]).then_some(Op::Or),
        }
    }

    fn operand(&mut self, least: Level, bars: Bars) -> Parsed<Expr> {
        if !(self.cursor.at("~") || (self.cursor.at("not") && self.expression_at(self.cursor.ahead()))) {
            return self.expression_constructor().unwrap_or_else(|| self.atom());
        }
        if least > Level::Not {
            let help = "a negation binds more loosely than this operator, so put brackets round it";
            return Err(self.cursor.expected("an operand").with_help(help).into());
        }
        self.cursor.advance();
        let operand = self.nested(|parser| parser.typed(Type::Bool, |parser| parser.expression(Level::Not, bars)))?;
        self.counted(Expr::Not(operand.into()))
    }

    pub(super) fn atom(&mut self) -> Parsed<Expr> {
        let token = self.cursor.peek();
        let truth =
            |keyword, constructor| self.cursor.at(keyword) || (token.kind, token.text) == (Kind::Word, constructor);
        let (is_true, is_false) = (truth("true", "BTrue"), truth("false", "BFalse"));
        let leaf = if token.kind == Kind::Number {
            Expr::Num(self.cursor.number()?)
        } else if is_true || is_false {
            self.cursor.advance();
            Expr::Bool(is_true)
        } else if self.cursor.at_name() {
            self.named_expression()?
        } else if self.at_bracket() {
            return self.bracketed(Self::whole_expression);
        } else {
            return Err(self.cursor.expected("an expression").into());
        };
        self.counted(leaf)
    }
}
