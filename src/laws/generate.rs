//! Generators of Imp, and what the laws about it share.

use std::fmt::{self, Display};

use crate::lang::imp::{self, Cmd, EvalError, Expr, Op};
use crate::semantics::{Choices, Failure};
use crate::{Limit, Limits, Store, Value};

const NAMES: [&str; 2] = ["X", "Y"];
pub(super) const ARITHMETIC: [Op; 5] = [Op::Plus, Op::Minus, Op::Times, Op::Div, Op::Rem];

/// Two parts of a case, and the words between them.
pub(super) struct Both<A, B>(pub A, pub &'static str, pub B);

impl<A: Display, B: Display> Display for Both<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.0, self.1, self.2)
    }
}

/// `subject`, and a store to run it in.
pub(super) fn in_store<T>(subject: T, choices: &mut Choices) -> Both<T, Store> {
    Both(subject, "in", NAMES.into_iter().map(|name| (name, choices.number())).collect())
}

/// An expression of type `nat`, from `ops` and, if `with_variables`, variables.
pub(super) fn arithmetic(choices: &mut Choices, ops: &[Op], with_variables: bool) -> Expr {
    match choices.node(&[0, 2, 0][..2 + usize::from(with_variables)]) {
        0 => Expr::Num(choices.number()),
        1 => Expr::binary(
            choices.pick(ops),
            arithmetic(choices, ops, with_variables),
            arithmetic(choices, ops, with_variables),
        ),
        _ => Expr::var(choices.pick(&NAMES)),
    }
}

pub(super) fn number(choices: &mut Choices) -> Expr {
    arithmetic(choices, &ARITHMETIC, true)
}

pub(super) fn test(choices: &mut Choices) -> Expr {
    use Op::*;
    match choices.node(&[0, 1, 2, 2, 2]) {
        0 => Expr::Bool(choices.pick(&[false, true])),
        1 => Expr::Not(test(choices).into()),
        2 => Expr::binary(choices.pick(&[And, Or, Equal, NotEqual]), test(choices), test(choices)),
        3 => Expr::binary(choices.pick(&[Equal, NotEqual]), number(choices), number(choices)),
        _ => Expr::binary(choices.pick(&[LessEq, Less, GreaterEq, Greater]), number(choices), number(choices)),
    }
}

pub(super) fn expression(choices: &mut Choices) -> Expr {
    choices.pick(&[number, test])(choices)
}

/// A command without `par`.
pub(super) fn sequential(choices: &mut Choices) -> Cmd {
    command(choices, &[0, 1, 2, 3, 2, 2, 1, 1])
}

/// A command that may have `par` anywhere.
pub(super) fn parallel(choices: &mut Choices) -> Cmd {
    command(choices, &[0, 1, 2, 3, 2, 2, 1, 1, 2, 1])
}

fn command(choices: &mut Choices, arities: &[usize]) -> Cmd {
    let child = |choices: &mut Choices| command(choices, arities);
    match choices.node(arities) {
        0 => Cmd::Skip,
        1 => Cmd::assign(choices.pick(&NAMES), number(choices)),
        2 => Cmd::seq(child(choices), child(choices)),
        3 => Cmd::If(test(choices), child(choices).into(), child(choices).into()),
        4 => Cmd::While(test(choices), child(choices).into()),
        5 => Cmd::Repeat(number(choices), child(choices).into()),
        // A loop with a random test or count seldom goes round a few times and then stops. These two mostly do.
        6 => Cmd::Repeat(Expr::num(choices.pick(&[2, 3])), child(choices).into()),
        7 => {
            let name = choices.pick(&NAMES);
            let count_up = Cmd::assign(name, Expr::binary(Op::Plus, Expr::var(name), Expr::num(1)));
            Cmd::While(Expr::binary(Op::Less, Expr::var(name), Expr::num(3)), Cmd::seq(child(choices), count_up).into())
        }
        8 => Cmd::par(child(choices), child(choices)),
        _ => {
            let twin = child(choices);
            Cmd::par(twin.clone(), twin)
        }
    }
}

/// Limits that stop a generated program that loops, or squares a number over and over, at once.
pub(super) fn short(limits: &Limits) -> Limits {
    limits.clone().with(Limit::Fuel, 60).with(Limit::Bits, 4096)
}

/// The store that `cmd` leaves. The theorems are about programs that end, so one that soon does not is no case.
pub(super) fn final_store(cmd: &Cmd, store: &Store, limits: &Limits) -> Result<Store, Failure> {
    exec(cmd, store, &short(limits)).map_err(|failure| match failure {
        Failure::Undecided(_) => Failure::Vacuous,
        other => other,
    })
}

pub(super) fn exec(cmd: &Cmd, store: &Store, limits: &Limits) -> Result<Store, Failure> {
    imp::exec(cmd, store.clone(), limits).map_err(failure)
}

pub(super) fn interp(expr: &Expr, store: &Store, limits: &Limits) -> Result<Value, Failure> {
    imp::interp(expr, store, limits).map_err(failure)
}

fn failure(error: EvalError) -> Failure {
    match error {
        EvalError::Limit(limit) => limit.into(),
        EvalError::Type(error) => refuted(error),
    }
}

pub(super) fn refuted(why: impl Display) -> Failure {
    Failure::Refuted(why.to_string())
}
