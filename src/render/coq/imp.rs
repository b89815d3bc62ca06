//! Imp in Coq. The rules are in `imp.v`.

use std::fmt::{self, Display, Formatter, from_fn};

use super::sealed::InCoq;
use crate::base::grow;
use crate::lang::imp::{Cmd, Commands, Expr, Expressions, Op};
use crate::semantics::Config;
use crate::{Name, Store};

const RULES: &str = include_str!("imp.v");

impl InCoq for Commands {
    fn definitions(&self) -> String {
        format!("{RULES}\nDefinition config := (com * state)%type.\nDefinition step := cstep.\n")
    }

    fn names(start: &Config<Self>) -> Vec<Name> {
        with_set_names(start.term().names(), start.state())
    }

    fn config(config: &Config<Self>, names: &[Name], f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", cmd(config.term()), store(config.state(), names))
    }
}

impl InCoq for Expressions {
    const OPENING: &str = "apply pure. ";

    fn definitions(&self) -> String {
        format!("{RULES}\nDefinition config := (exp * state)%type.\nDefinition step := pstep.\n")
    }

    fn names(start: &Config<Self>) -> Vec<Name> {
        with_set_names(start.term().names(), start.state())
    }

    fn config(config: &Config<Self>, names: &[Name], f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", expr(config.term()), store(config.state(), names))
    }
}

fn with_set_names(mut names: std::collections::BTreeSet<Name>, store: &Store) -> Vec<Name> {
    names.extend(store.iter().map(|(name, _)| name.clone()));
    names.into_iter().collect()
}

/// Every store lists the same names in the same order, so that equal stores are equal lists.
fn store(store: &Store, names: &[Name]) -> impl Display {
    from_fn(move |f| {
        f.write_str("[")?;
        for (index, name) in names.iter().enumerate() {
            write!(f, "{}({}, {})", if index == 0 { "" } else { "; " }, string(name), store.read(name))?;
        }
        f.write_str("]")
    })
}

fn string(name: &Name) -> impl Display {
    from_fn(|f| write!(f, "\"{}\"", name.as_str().replace('"', "\"\"")))
}

fn expr(expr: &Expr) -> impl Display {
    from_fn(move |f| match expr {
        Expr::Num(n) => applied(f, "ANum", &[n]),
        Expr::Bool(b) => applied(f, "BConst", &[b]),
        Expr::Var(name) => applied(f, "AId", &[&string(name)]),
        Expr::Not(operand) => applied(f, "BNot", &[&self::expr(operand)]),
        Expr::Binary(op, left, right) => applied(f, constructor(*op), &[&self::expr(left), &self::expr(right)]),
    })
}

fn constructor(op: Op) -> &'static str {
    ["APlus", "AMinus", "AMult", "ADiv", "AMod", "BEq", "BNeq", "BLe", "BLt", "BGe", "BGt", "BAnd", "BOr"][op as usize]
}

fn cmd(cmd: &Cmd) -> impl Display {
    from_fn(move |f| match cmd {
        Cmd::Skip => f.write_str("CSkip"),
        Cmd::Assign(name, value) => applied(f, "CAss", &[&string(name), &expr(value)]),
        Cmd::Seq(first, rest) => applied(f, "CSeq", &[&self::cmd(first), &self::cmd(rest)]),
        Cmd::If(test, yes, no) => applied(f, "CIf", &[&expr(test), &self::cmd(yes), &self::cmd(no)]),
        Cmd::While(test, body) => applied(f, "CWhile", &[&expr(test), &self::cmd(body)]),
        Cmd::Repeat(count, body) => applied(f, "CRepeat", &[&expr(count), &self::cmd(body)]),
        Cmd::Par(left, right) => applied(f, "CPar", &[&self::cmd(left), &self::cmd(right)]),
    })
}

/// A constructor applied to its arguments, in brackets.
fn applied(f: &mut Formatter<'_>, constructor: &str, arguments: &[&dyn Display]) -> fmt::Result {
    write!(f, "({constructor}")?;
    arguments.iter().try_for_each(|argument| grow(|| write!(f, " {argument}")))?;
    f.write_str(")")
}
