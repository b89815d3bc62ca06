//! The reference interpreter: big-step evaluation of the tree, written to be read.

use std::fmt;

use super::ast::{Cmd, Expr, Op};
use super::check::TypeError;
use crate::base::grow;
use crate::{Limit, LimitError, Limits, Name, Nat, Store, Value};

/// Why [`interp`] or [`exec`] has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EvalError {
    /// The tree is ill typed, which a parsed one never is.
    Type(TypeError),
    /// A limit was reached.
    Limit(LimitError),
}

impl From<TypeError> for EvalError {
    fn from(error: TypeError) -> EvalError {
        EvalError::Type(error)
    }
}

impl From<LimitError> for EvalError {
    fn from(error: LimitError) -> EvalError {
        EvalError::Limit(error)
    }
}

impl fmt::Display for EvalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            EvalError::Type(error) => error.fmt(f),
            EvalError::Limit(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for EvalError {}

/// The value of `expr`, an unset name reading as 0.
///
/// ```
/// use stackwright::lang::imp;
/// use stackwright::{Limits, Store};
///
/// let limits = Limits::default();
/// let expr = imp::parse_expr("X * 3 + Y", &limits)?;
/// assert_eq!(imp::interp(&expr, &Store::from_iter([("X", 14)]), &limits)?.to_string(), "42");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn interp(expr: &Expr, store: &Store, limits: &Limits) -> Result<Value, EvalError> {
    expr.check()?;
    Ok(Reading { store, limits, held: bytes_in(store) }.value(expr)?)
}

/// The store that `cmd` leaves. In a `par`, the left side runs to its end first.
pub fn exec(cmd: &Cmd, store: Store, limits: &Limits) -> Result<Store, EvalError> {
    cmd.check()?;
    let mut run = Run { held: bytes_in(&store), store, limits, rounds: 0 };
    run.exec(cmd)?;
    Ok(run.store)
}

impl Op {
    /// The operator's result on two values, or `None` if they are of the wrong types.
    pub(crate) fn apply(self, left: Value, right: &Value, limits: &Limits) -> Result<Option<Value>, LimitError> {
        use Value::{Bool, Nat};
        Ok(Some(match (self, left, right) {
            (Op::Plus, Nat(a), Nat(b)) => Nat(limits.plus(a, b)?),
            (Op::Minus, Nat(a), Nat(b)) => Nat(a - b),
            (Op::Times, Nat(a), Nat(b)) => Nat(limits.times(a, b)?),
            (Op::Div, Nat(a), Nat(b)) => Nat(a / b),
            (Op::Rem, Nat(a), Nat(b)) => Nat(a % b),
            (Op::Equal, a, b) if a.ty() == b.ty() => Bool(a == *b),
            (Op::NotEqual, a, b) if a.ty() == b.ty() => Bool(a != *b),
            (Op::LessEq, Nat(a), Nat(b)) => Bool(a <= *b),
            (Op::Less, Nat(a), Nat(b)) => Bool(a < *b),
            (Op::GreaterEq, Nat(a), Nat(b)) => Bool(a >= *b),
            (Op::Greater, Nat(a), Nat(b)) => Bool(a > *b),
            (Op::And, Bool(a), Bool(b)) => Bool(a && *b),
            (Op::Or, Bool(a), Bool(b)) => Bool(a || *b),
            _ => return Ok(None),
        }))
    }
}

const CHECKED: &str = "the tree was type-checked";

fn bytes_in(store: &Store) -> u64 {
    store.iter().map(|(_, n)| Limits::bytes_of(n)).sum()
}

/// What an expression is evaluated in.
#[derive(Clone, Copy)]
struct Reading<'a> {
    store: &'a Store,
    limits: &'a Limits,
    /// The bytes of the big numbers that are kept meanwhile.
    held: u64,
}

impl Reading<'_> {
    fn value(self, expr: &Expr) -> Result<Value, LimitError> {
        // Operators nest to the left, so a long flat sum is a loop here rather than a deep recursion.
        let (mut first, mut later) = (expr, Vec::new());
        let mut result = loop {
            match first {
                Expr::Num(n) => break Value::Nat(n.clone()),
                Expr::Bool(b) => break Value::Bool(*b),
                Expr::Var(name) => break Value::Nat(self.store.read(name)),
                Expr::Not(operand) => break Value::Bool(!grow(|| self.holds(operand))?),
                Expr::Binary(op, left, right) => {
                    later.push((*op, right));
                    first = left;
                }
            }
        };
        while let Some((op, right)) = later.pop() {
            if !matches!((op, &result), (Op::And, Value::Bool(false)) | (Op::Or, Value::Bool(true))) {
                let beside = self.holding(&result)?;
                let right = grow(|| beside.value(right))?;
                result = op.apply(result, &right, self.limits)?.expect(CHECKED);
            }
        }
        Ok(result)
    }

    fn holds(self, test: &Expr) -> Result<bool, LimitError> {
        Ok(matches!(self.value(test)?, Value::Bool(true)))
    }

    fn holding(self, value: &Value) -> Result<Self, LimitError> {
        let held = self.held + if let Value::Nat(n) = value { Limits::bytes_of(n) } else { 0 };
        self.limits.check(Limit::Memory, held).map(|()| Reading { held, ..self })
    }
}

struct Run<'a> {
    store: Store,
    limits: &'a Limits,
    rounds: u64,
    /// The bytes of the big numbers in the store, and in the counts of the loops that are running.
    held: u64,
}

impl Run<'_> {
    fn exec(&mut self, cmd: &Cmd) -> Result<(), LimitError> {
        let mut pending = vec![cmd];
        while let Some(cmd) = pending.pop() {
            match cmd {
                Cmd::Skip => {}
                Cmd::Assign(name, value) => self.assign(name, self.number(value)?)?,
                Cmd::Seq(first, rest) | Cmd::Par(first, rest) => pending.extend([&**rest, &**first]),
                Cmd::If(test, yes, no) => pending.push(if self.reading().holds(test)? { yes } else { no }),
                Cmd::While(test, body) => {
                    if self.reading().holds(test)? {
                        self.start_round()?;
                        pending.extend([cmd, &**body]);
                    }
                }
                Cmd::Repeat(count, body) => self.repeat(self.number(count)?, body)?,
            }
        }
        Ok(())
    }

    fn assign(&mut self, name: &Name, n: Nat) -> Result<(), LimitError> {
        let freed = if self.held == 0 { 0 } else { self.store.get(name).map_or(0, Limits::bytes_of) };
        self.held = self.held - freed + Limits::bytes_of(&n);
        self.store.set(name, n);
        self.limits.check(Limit::Memory, self.held)
    }

    fn repeat(&mut self, mut count: Nat, body: &Cmd) -> Result<(), LimitError> {
        let bytes = Limits::bytes_of(&count);
        self.held += bytes;
        self.limits.check(Limit::Memory, self.held)?;
        while !count.is_zero() {
            self.start_round()?;
            grow(|| self.exec(body))?;
            count = count - Nat::ONE;
        }
        self.held -= bytes;
        Ok(())
    }

    fn reading(&self) -> Reading<'_> {
        Reading { store: &self.store, limits: self.limits, held: self.held }
    }

    fn number(&self, expr: &Expr) -> Result<Nat, LimitError> {
        let Value::Nat(n) = self.reading().value(expr)? else { unreachable!("{CHECKED}") };
        Ok(n)
    }

    fn start_round(&mut self) -> Result<(), LimitError> {
        self.rounds += 1;
        self.limits.check(Limit::Fuel, self.rounds).and(self.limits.poll())
    }
}
