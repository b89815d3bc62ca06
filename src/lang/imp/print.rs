//! The printed notation: one line, with as few brackets as reparse to the same tree.

use std::fmt::{self, Display, Formatter, Write};

use super::ast::{Cmd, Expr, Level, Op, Program};
use crate::base::grow;
use crate::semantics::{Gap, Note, Pen};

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
    /// The end of a part.
    End,
    Closer,
}

impl Display for Op {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.symbol())
    }
}

impl Expr {
    pub(super) fn write(&self, pen: &mut Pen<'_>) -> fmt::Result {
        let mut pending = vec![Piece::End, Piece::Operand(self, Level::Or)];
        pen.note(Note::Group);
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Operator(op) => write!(pen, " {op}").and_then(|()| pen.gap(Gap::Alone, 2))?,
                Piece::End => pen.note(Note::End),
                Piece::Closer => pen.write_str(")")?,
                Piece::Operand(expr, least) if expr.level() < least => {
                    pen.write_str("(")?;
                    pen.note(Note::Group);
                    pending.extend([Piece::Closer, Piece::End, Piece::Operand(expr, Level::Or)]);
                }
                Piece::Operand(Expr::Num(n), _) => write!(pen, "{n}")?,
                Piece::Operand(Expr::Bool(b), _) => write!(pen, "{b}")?,
                Piece::Operand(Expr::Var(name), _) => write!(pen, "{name}")?,
                Piece::Operand(Expr::Not(operand), _) => {
                    pen.note(Note::Part);
                    pen.write_str("~")?;
                    pending.extend([Piece::End, Piece::Operand(operand, Level::Not)]);
                }
                Piece::Operand(Expr::Binary(op, left, right), _) => {
                    let (left_level, right_level) = op.operand_levels();
                    let (left, right) = (Piece::Operand(left, left_level), Piece::Operand(right, right_level));
                    pen.note(Note::Part);
                    pending.extend([Piece::End, right, Piece::Operator(*op), left]);
                }
            }
        }
        Ok(())
    }
}

impl Cmd {
    pub(super) fn write(&self, pen: &mut Pen<'_>) -> fmt::Result {
        grow(|| pen.within(Note::Part, |pen| pen.within(Note::Group, |pen| self.write_in_group(pen))))
    }

    // Both `;` and `||` make long chains to the right, which loops follow.
    fn write_in_group(&self, pen: &mut Pen<'_>) -> fmt::Result {
        let compound = |pen: &mut Pen<'_>, keyword, head: &Expr, blocks: &[(&str, &Cmd)]| {
            write!(pen, "{keyword} ").and_then(|()| head.write(pen)).and_then(|()| pen.write_str(" "))?;
            blocks.iter().try_for_each(|(opener, body)| block(pen, opener, body, Gap::Together))?;
            pen.write_str("end")
        };
        let mut cmd = self;
        match self {
            Cmd::Skip => pen.write_str("skip"),
            Cmd::Assign(name, value) => write!(pen, "{name} := ").and_then(|()| value.write(pen)),
            Cmd::If(test, yes, no) => compound(pen, "if", test, &[("then", yes), ("else", no)]),
            Cmd::While(test, body) => compound(pen, "while", test, &[("do", body)]),
            Cmd::Repeat(count, body) => compound(pen, "repeat", count, &[("do", body)]),
            Cmd::Seq(..) => {
                while let Cmd::Seq(first, rest) = cmd {
                    let [open, close] = if matches!(**first, Cmd::Seq(..)) { ["(", ");"] } else { ["", ";"] };
                    pen.write_str(open).and_then(|()| first.write(pen)).and_then(|()| pen.write_str(close))?;
                    pen.gap(Gap::Together, 0)?;
                    pen.note(Note::Part);
                    cmd = rest;
                }
                cmd.write(pen)
            }
            Cmd::Par(..) => {
                let mut pars = 0;
                while let Cmd::Par(left, right) = cmd {
                    if pars > 0 {
                        pen.write_str("with ")?;
                        pen.note(Note::Part);
                    }
                    block(pen, "par", left, Gap::Always)?;
                    (cmd, pars) = (right, pars + 1);
                }
                block(pen, "with", cmd, Gap::Always)?;
                (1..pars).try_for_each(|_| {
                    pen.write_str("end")?;
                    pen.note(Note::End);
                    pen.write_str(" ")
                })?;
                pen.write_str("end")
            }
        }
    }
}

/// A keyword, and the command after it between two gaps.
fn block(pen: &mut Pen<'_>, opener: &str, body: &Cmd, gap: Gap) -> fmt::Result {
    pen.write_str(opener)?;
    pen.gap(gap, 2)?;
    body.write(pen)?;
    pen.gap(gap, 0)
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write(&mut Pen::plain(f))
    }
}

impl Display for Cmd {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write(&mut Pen::plain(f))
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
