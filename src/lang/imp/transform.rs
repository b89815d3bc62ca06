//! FRAP's transformations, exactly as the book has them, and its helpers.

use super::ast::{Cmd, Expr, Op, Program};
use crate::base::grow;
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
        let child = |child: &Expr| grow(|| self.on_expr(child, limits));
        let result = match (self, expr) {
            (Pass::Unroll, _) => expr.clone(),
            (Pass::Commute, Expr::Binary(op @ (Op::Plus | Op::Times), a, b)) => Expr::binary(*op, child(b)?, child(a)?),
            (Pass::Fold, Expr::Binary(op, a, b)) if op.is_arithmetic() && a.is_value() && b.is_value() => {
                op.apply_to_values(a, b, limits)?.unwrap_or_else(|| expr.clone())
            }
            (Pass::Subst(name, replacement), Expr::Var(read)) if read == name => replacement.clone(),
            (_, Expr::Binary(op, a, b)) => Expr::binary(*op, child(a)?, child(b)?),
            (_, Expr::Not(operand)) => Expr::Not(child(operand)?.into()),
            (_, Expr::Num(_) | Expr::Bool(_) | Expr::Var(_)) => expr.clone(),
        };
        within_limits(result, limits)
    }

    /// The pass applied to a command.
    pub fn on_cmd(&self, cmd: &Cmd, limits: &Limits) -> Result<Cmd, LimitError> {
        // Each unrolled loop is within the limit alone, so they are added up before any is built.
        if *self == Pass::Unroll {
            limits.check(Limit::Nodes, unrolled_size(cmd))?;
        }
        self.rewrite(cmd, limits)
    }

    fn rewrite(&self, cmd: &Cmd, limits: &Limits) -> Result<Cmd, LimitError> {
        let expr = |expr: &Expr| self.on_expr(expr, limits);
        let child = |child: &Cmd| grow(|| self.rewrite(child, limits)).map(Node::new);
        let result = match cmd {
            Cmd::Repeat(Expr::Num(n), _) if *self == Pass::Unroll && n.is_zero() => Cmd::Skip,
            Cmd::Repeat(Expr::Num(n), body) if *self == Pass::Unroll => seqself(&*child(body)?, n, limits)?,
            Cmd::Skip => Cmd::Skip,
            Cmd::Assign(name, value) => Cmd::assign(name, expr(value)?),
            Cmd::Seq(first, rest) => Cmd::Seq(child(first)?, child(rest)?),
            Cmd::If(test, yes, no) => Cmd::If(expr(test)?, child(yes)?, child(no)?),
            Cmd::While(test, body) => Cmd::While(expr(test)?, child(body)?),
            Cmd::Repeat(count, body) => Cmd::Repeat(expr(count)?, child(body)?),
            Cmd::Par(left, right) => Cmd::Par(child(left)?, child(right)?),
        };
        within_limits(result, limits)
    }
}

impl Cmd {
    /// This command with the sides of each `par` swapped or not, at random. It has the same outcomes, but whatever runs
    /// the left side first now follows another schedule.
    #[must_use]
    pub fn shuffled(&self, seed: u64) -> Cmd {
        shuffle(self, &mut fastrand::Rng::with_seed(seed))
    }
}

fn shuffle(cmd: &Cmd, rng: &mut fastrand::Rng) -> Cmd {
    let swap = rng.bool();
    let mut child = |child: &Cmd| Node::new(grow(|| shuffle(child, rng)));
    match cmd {
        Cmd::Skip | Cmd::Assign(..) => cmd.clone(),
        Cmd::Seq(first, rest) => Cmd::Seq(child(first), child(rest)),
        Cmd::If(test, yes, no) => Cmd::If(test.clone(), child(yes), child(no)),
        Cmd::While(test, body) => Cmd::While(test.clone(), child(body)),
        Cmd::Repeat(count, body) => Cmd::Repeat(count.clone(), child(body)),
        Cmd::Par(left, right) if swap => Cmd::Par(child(right), child(left)),
        Cmd::Par(left, right) => Cmd::Par(child(left), child(right)),
    }
}

fn within_limits<T: Tree>(tree: T, limits: &Limits) -> Result<T, LimitError> {
    limits.check(Limit::Nodes, tree.size()).and(limits.poll()).map(|()| tree)
}

fn unrolled_size(cmd: &Cmd) -> u64 {
    let size = |child: &Cmd| grow(|| unrolled_size(child));
    let sizes = match cmd {
        Cmd::Repeat(Expr::Num(n), body) => return seqself_size(size(body), n),
        Cmd::Skip | Cmd::Assign(..) => return cmd.size(),
        Cmd::Seq(a, b) | Cmd::Par(a, b) => [0, size(a), size(b)],
        Cmd::If(test, yes, no) => [test.size(), size(yes), size(no)],
        Cmd::While(head, body) | Cmd::Repeat(head, body) => [head.size(), size(body), 0],
    };
    sizes.into_iter().fold(1, u64::saturating_add)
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
