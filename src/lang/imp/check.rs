//! The typing rules, one function to a construct. The parser applies the same ones, to report where they fail.

use std::fmt;

use super::ast::{Cmd, Expr, Op, Part};
use crate::Type;
use crate::syntax::excerpt;

/// An expression has the wrong type for its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeError {
    expected: Type,
    found: Type,
    culprit: Box<str>,
}

impl TypeError {
    pub(super) fn new(culprit: &Expr, expected: Type) -> TypeError {
        TypeError { expected, found: culprit.ty(), culprit: excerpt(culprit).into() }
    }

    /// The type that the place needs.
    pub fn expected(&self) -> Type {
        self.expected
    }

    /// The type of the expression there.
    pub fn found(&self) -> Type {
        self.found
    }
}

impl fmt::Display for TypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "expected a {}, found `{}`, which is a {}", self.expected, self.culprit, self.found)
    }
}

impl std::error::Error for TypeError {}

impl Op {
    /// The type that both operands must have, given the left one.
    pub(super) fn operand_type(self, left: &Expr) -> Type {
        match self {
            Op::And | Op::Or => Type::Bool,
            Op::Equal | Op::NotEqual => left.ty(),
            _ => Type::Nat,
        }
    }
}

impl Expr {
    /// The type that the expression has if it has one, which its outermost node decides.
    pub(crate) fn ty(&self) -> Type {
        match self {
            Expr::Num(_) | Expr::Var(_) => Type::Nat,
            Expr::Binary(op, ..) if op.is_arithmetic() => Type::Nat,
            Expr::Bool(_) | Expr::Not(_) | Expr::Binary(..) => Type::Bool,
        }
    }

    pub(super) fn require(&self, expected: Type) -> Result<(), TypeError> {
        if self.ty() == expected { Ok(()) } else { Err(TypeError::new(self, expected)) }
    }

    /// The expression's type.
    pub fn check(&self) -> Result<Type, TypeError> {
        Part::Expr(self).walk().try_for_each(check_node).map(|()| self.ty())
    }
}

impl Cmd {
    /// Checks that every expression in the command has the type that its place needs.
    pub fn check(&self) -> Result<(), TypeError> {
        Part::Cmd(self).walk().try_for_each(check_node)
    }
}

fn check_node(part: Part<'_>) -> Result<(), TypeError> {
    match part {
        Part::Expr(Expr::Not(operand)) => operand.require(Type::Bool),
        Part::Expr(Expr::Binary(op, left, right)) => {
            let operands = op.operand_type(left);
            left.require(operands).and(right.require(operands))
        }
        Part::Cmd(Cmd::Assign(_, number) | Cmd::Repeat(number, _)) => number.require(Type::Nat),
        Part::Cmd(Cmd::If(test, ..) | Cmd::While(test, _)) => test.require(Type::Bool),
        Part::Expr(Expr::Num(_) | Expr::Bool(_) | Expr::Var(_))
        | Part::Cmd(Cmd::Skip | Cmd::Seq(..) | Cmd::Par(..)) => Ok(()),
    }
}
