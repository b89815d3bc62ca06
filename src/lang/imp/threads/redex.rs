//! Where a command will take its next steps, and what kind of step each is.

use crate::lang::imp::ast::{Cmd, Expr, Op};
use crate::{Name, Nat};

/// What the next step of a sequential command does.
#[derive(Clone, Copy)]
pub(super) enum Redex<'c> {
    /// It rewrites the term and no more, and only finitely many such steps can follow one another.
    Pure,
    /// It starts a round of a loop.
    Round,
    Read(&'c Name),
    Write(&'c Name, &'c Nat),
}

/// The command that runs first: `cmd` less the sequences round it, unless it is `skip` and one of those steps.
pub(super) fn head(mut cmd: &Cmd) -> &Cmd {
    while let Cmd::Seq(first, _) = cmd
        && !first.is_skip()
    {
        cmd = first;
    }
    cmd
}

/// The parts of a command that can step by themselves, in the order of their steps. Each has exactly one step.
pub(super) fn threads(cmd: &Cmd) -> impl Iterator<Item = &Cmd> {
    let (mut next, mut later) = (Some(cmd), Vec::new());
    std::iter::from_fn(move || {
        loop {
            let cmd = next.take().or_else(|| later.pop())?;
            match head(cmd) {
                Cmd::Skip => {}
                Cmd::Par(left, right) if !(left.is_skip() && right.is_skip()) => {
                    later.push(&**right);
                    next = Some(left);
                }
                _ => return Some(cmd),
            }
        }
    })
}

/// The redex of each of the [`threads`] of a well-typed command.
pub(super) fn redexes(cmd: &Cmd) -> impl Iterator<Item = Redex<'_>> {
    threads(cmd).map(|thread| match head(thread) {
        Cmd::Skip | Cmd::Par(..) | Cmd::Seq(..) => Redex::Pure,
        Cmd::While(..) => Redex::Round,
        Cmd::Repeat(Expr::Num(n), _) if !n.is_zero() => Redex::Round,
        Cmd::Assign(name, Expr::Num(n)) => Redex::Write(name, n),
        Cmd::Assign(_, expr) | Cmd::If(expr, ..) | Cmd::Repeat(expr, _) => in_expression(expr),
    })
}

fn in_expression(mut expr: &Expr) -> Redex<'_> {
    loop {
        expr = match expr {
            Expr::Var(name) => return Redex::Read(name),
            Expr::Not(operand) => operand,
            Expr::Binary(_, left, _) if !left.is_value() => left,
            Expr::Binary(op, left, right)
                if !matches!((op, &**left), (Op::And, Expr::Bool(false)) | (Op::Or, Expr::Bool(true))) =>
            {
                right
            }
            _ => return Redex::Pure,
        }
    }
}
