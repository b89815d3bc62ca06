//! FRAP's transformations, and its helpers.

use std::convert::Infallible;

use super::ast::{Cmd, Expr, Op, Program};
use crate::lang::fold::fold;
use crate::{Limit, LimitError, Limits, Name, Nat, Node, Tree};

/// One of FRAP's transformations. On a command, all but `Unroll` apply to each expression in it.
///
/// ```
/// use stackwright::lang::imp::{self, Pass};
/// use stackwright::Limits;
///
/// let limits = Limits::default();
/// let sum = imp::parse_expr("(1 + 2) + 3", &limits)?;
/// assert_eq!(Pass::Fold.on_expr(&sum, &limits)?.to_string(), "3 + 3");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {
    /// Swaps the operands of every `+` and `*`.
    Commute,
    /// In one pass from the top, replaces an arithmetic operator on two numerals with its value.
    Fold,
    /// Replaces each read of the name with the expression.
    Subst(Name, Expr),
    /// Replaces each `repeat` that has a numeral for its count with [`seqself`] of its unrolled body.
    Unroll,
}

impl Pass {
    /// The pass applied to a whole program.
    pub fn on_program(&self, program: &Program, limits: &Limits) -> Result<Program, LimitError> {
        match program {
            Program::Cmd(cmd) => self.on_cmd(cmd, limits).map(Program::Cmd),
            Program::Expr(expr) => self.on_expr(expr, limits).map(Program::Expr),
        }
    }

    /// The pass applied to an expression.
    pub fn on_expr(&self, expr: &Expr, limits: &Limits) -> Result<Expr, LimitError> {
        if *self == Pass::Unroll {
            return Ok(expr.clone());
        }
        fold(expr, Expr::operands, |expr, done| {
            let result = match (self, expr) {
                (Pass::Commute, Expr::Binary(op @ (Op::Plus | Op::Times), ..)) => {
                    let (a, b) = (done.take(), done.take());
                    Expr::binary(*op, b, a)
                }
                (Pass::Fold, Expr::Binary(op, a, b)) if op.is_arithmetic() && a.is_value() && b.is_value() => {
                    op.apply_to_values(a, b, limits)?.unwrap_or_else(|| expr.clone())
                }
                (Pass::Subst(name, replacement), Expr::Var(read)) if read == name => replacement.clone(),
                (_, Expr::Binary(op, ..)) => Expr::binary(*op, done.take(), done.take()),
                (_, Expr::Not(_)) => Expr::Not(Node::new(done.take())),
                (_, Expr::Num(_) | Expr::Bool(_) | Expr::Var(_)) => expr.clone(),
            };
            within_limits(result, limits)
        })
    }

    /// The pass applied to a command.
    pub fn on_cmd(&self, cmd: &Cmd, limits: &Limits) -> Result<Cmd, LimitError> {
        let unrolls = *self == Pass::Unroll;
        // Each unrolled loop is within the limit alone, so they are added up before any is built.
        if unrolls {
            limits.check(Limit::Nodes, unrolled_size(cmd))?;
        }
        let vanishes = |cmd: &Cmd| unrolls && matches!(cmd, Cmd::Repeat(Expr::Num(n), _) if n.is_zero());
        let expr = |expr: &Expr| self.on_expr(expr, limits);
        let children = |cmd| (!vanishes(cmd)).then(|| Cmd::subcommands(cmd)).into_iter().flatten();
        fold(cmd, children, |cmd, done| {
            let result = match cmd {
                _ if vanishes(cmd) => Cmd::Skip,
                Cmd::Repeat(Expr::Num(n), _) if unrolls => seqself(&done.take(), n, limits)?,
                Cmd::Skip => Cmd::Skip,
                Cmd::Assign(name, value) => Cmd::assign(name, expr(value)?),
                Cmd::Seq(..) => Cmd::seq(done.take(), done.take()),
                Cmd::If(test, ..) => Cmd::If(expr(test)?, done.take().into(), done.take().into()),
                Cmd::While(test, _) => Cmd::While(expr(test)?, done.take().into()),
                Cmd::Repeat(count, _) => Cmd::Repeat(expr(count)?, done.take().into()),
                Cmd::Par(..) => Cmd::par(done.take(), done.take()),
            };
            within_limits(result, limits)
        })
    }
}

impl Cmd {
    /// This command with the sides of each `par` swapped or not, at random. It has the same outcomes, but whatever runs
    /// the left side first now follows another schedule.
    #[must_use]
    pub fn shuffled(&self, seed: u64) -> Cmd {
        let mut rng = fastrand::Rng::with_seed(seed);
        let Ok(shuffled) = fold(self, Cmd::subcommands, |cmd, done| {
            let mut child = || Node::new(done.take());
            Ok::<_, Infallible>(match cmd {
                Cmd::Skip | Cmd::Assign(..) => cmd.clone(),
                Cmd::Seq(..) => Cmd::Seq(child(), child()),
                Cmd::If(test, ..) => Cmd::If(test.clone(), child(), child()),
                Cmd::While(test, _) => Cmd::While(test.clone(), child()),
                Cmd::Repeat(count, _) => Cmd::Repeat(count.clone(), child()),
                Cmd::Par(..) => {
                    let (left, right) = (child(), child());
                    if rng.bool() { Cmd::Par(right, left) } else { Cmd::Par(left, right) }
                }
            })
        });
        shuffled
    }
}

fn within_limits<T: Tree>(tree: T, limits: &Limits) -> Result<T, LimitError> {
    limits.check(Limit::Nodes, tree.size()).and(limits.poll()).map(|()| tree)
}

fn unrolled_size(cmd: &Cmd) -> u64 {
    let Ok(size) = fold(cmd, Cmd::subcommands, |cmd, sizes| {
        let own = cmd.head().map_or(0, Tree::size).saturating_add(1);
        Ok::<_, Infallible>(match cmd {
            Cmd::Repeat(Expr::Num(n), _) => seqself_size(sizes.take(), n),
            _ => cmd.subcommands().map(|_| sizes.take()).fold(own, u64::saturating_add),
        })
    });
    size
}

fn seqself_size(body: u64, n: &Nat) -> u64 {
    body.saturating_add(1).saturating_mul(n.to_u64().unwrap_or(u64::MAX)).saturating_add(1)
}

/// `cmd` in sequence with itself: `seqself(c, 0)` is `skip`, and `seqself(c, n + 1)` is `c; seqself(c, n)`.
pub fn seqself(cmd: &Cmd, n: &Nat, limits: &Limits) -> Result<Cmd, LimitError> {
    limits.check(Limit::Nodes, seqself_size(cmd.size(), n))?;
    let cmd = Node::new(cmd.clone());
    (0..n.to_u64().unwrap_or(u64::MAX))
        .try_fold(Cmd::Skip, |rest, _| limits.poll().map(|()| Cmd::seq(cmd.clone(), rest)))
}

/// The function that applies `f` `n` times.
///
/// ```
/// use stackwright::lang::imp::self_compose;
///
/// assert_eq!(self_compose(|x| 2 * x, 10)(1), 1024);
/// ```
pub fn self_compose<T>(f: impl Fn(T) -> T, n: u64) -> impl Fn(T) -> T {
    move |start| (0..n).fold(start, |value, _| f(value))
}
