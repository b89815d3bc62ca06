//! The printed notation: one line, with as few brackets as reparse to the same tree.

use std::fmt::{self, Display, Formatter};

use super::ast::{Cmd, Expr, Level, Op, Program};

impl Expr {
    pub(crate) fn level(&self) -> Level {
        match self {
            Expr::Num(_) | Expr::Bool(_) | Expr::Var(_) => Level::Atom,
            Expr::Not(_) => Level::Not,
            Expr::Binary(op, ..) => op.level(),
        }
    }
}

/// What is still to be printed of an expression.
enum Piece<'e> {
    /// An expression in a place that needs at least this level.
    Operand(&'e Expr, Level),
    Operator(Op),
    Closer,
}

impl Display for Op {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.symbol())
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut pending = vec![Piece::Operand(self, Level::Or)];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Operator(op) => write!(f, " {op} ")?,
                Piece::Closer => f.write_str(")")?,
                Piece::Operand(expr, least) if expr.level() < least => {
                    f.write_str("(")?;
                    pending.extend([Piece::Closer, Piece::Operand(expr, Level::Or)]);
                }
                Piece::Operand(Expr::Num(n), _) => write!(f, "{n}")?,
                Piece::Operand(Expr::Bool(b), _) => write!(f, "{b}")?,
                Piece::Operand(Expr::Var(name), _) => write!(f, "{name}")?,
                Piece::Operand(Expr::Not(operand), _) => {
                    f.write_str("~")?;
                    pending.push(Piece::Operand(operand, Level::Not));
                }
                Piece::Operand(Expr::Binary(op, left, right), _) => {
                    let (left_level, right_level) = op.operand_levels();
                    let (left, right) = (Piece::Operand(left, left_level), Piece::Operand(right, right_level));
                    pending.extend([right, Piece::Operator(*op), left]);
                }
            }
        }
        Ok(())
    }
}

impl Display for Cmd {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // Both `;` and `||` make long chains to the right, which this loop follows.
        let (mut cmd, mut open_pars) = (self, 0);
        loop {
            cmd = match cmd {
                Cmd::Skip => break f.write_str("skip")?,
                Cmd::Assign(name, value) => break write!(f, "{name} := {value}")?,
                Cmd::If(test, yes, no) => break write!(f, "if {test} then {yes} else {no} end")?,
                Cmd::While(test, body) => break write!(f, "while {test} do {body} end")?,
                Cmd::Repeat(count, body) => break write!(f, "repeat {count} do {body} end")?,
                Cmd::Seq(first, rest) if matches!(**first, Cmd::Seq(..)) => write!(f, "({first}); ").map(|()| rest)?,
                Cmd::Seq(first, rest) => write!(f, "{first}; ").map(|()| rest)?,
                Cmd::Par(left, right) => {
                    open_pars += 1;
                    write!(f, "par {left} with ").map(|()| right)?
                }
            }
        }
        (0..open_pars).try_for_each(|_| f.write_str(" end"))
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
