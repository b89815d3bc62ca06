//! The printed notation: one line, with as few brackets as reparse to the same tree.

use std::fmt::{self, Display, Formatter};

use super::ast::{Cmd, Expr, Level, Op, Program};
use crate::Node;

impl Expr {
    pub(crate) fn level(&self) -> Level {
        match self {
            Expr::Num(_) | Expr::Bool(_) | Expr::Var(_) => Level::Atom,
            Expr::Not(_) => Level::Not,
            Expr::Binary(op, ..) => op.level(),
        }
    }
}

/// An expression in a place that needs at least this level.
struct Operand<'a>(&'a Node<Expr>, Level);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0.level() < self.1 { write!(f, "({})", self.0) } else { self.0.fmt(f) }
    }
}

impl Display for Op {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.symbol())
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Num(n) => write!(f, "{n}"),
            Expr::Bool(b) => write!(f, "{b}"),
            Expr::Var(name) => write!(f, "{name}"),
            Expr::Not(operand) => write!(f, "~{}", Operand(operand, Level::Not)),
            Expr::Binary(op, left, right) => {
                let (left_level, right_level) = op.operand_levels();
                Operand(left, left_level).fmt(f)?;
                write!(f, " {op} ")?;
                Operand(right, right_level).fmt(f)
            }
        }
    }
}

impl Display for Cmd {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut cmd = self;
        loop {
            match cmd {
                Cmd::Skip => return f.write_str("skip"),
                Cmd::Assign(name, value) => return write!(f, "{name} := {value}"),
                Cmd::If(test, yes, no) => return write!(f, "if {test} then {yes} else {no} end"),
                Cmd::While(test, body) => return write!(f, "while {test} do {body} end"),
                Cmd::Repeat(count, body) => return write!(f, "repeat {count} do {body} end"),
                Cmd::Par(left, right) => return write!(f, "par {left} with {right} end"),
                Cmd::Seq(first, rest) => {
                    if matches!(**first, Cmd::Seq(..)) {
                        write!(f, "({first}); ")?
                    } else {
                        write!(f, "{first}; ")?
                    }
                    cmd = rest;
                }
            }
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Program::Cmd(cmd) => cmd.fmt(f),
            Program::Expr(expr) => expr.fmt(f),
        }
    }
}
