//! Expressions and commands. What a book lacks is written as we write it.

use std::fmt::{self, Display, Formatter};

use super::{MOST_NESTED_PARTS, Notation};
use crate::base::grow;
use crate::lang::imp::{Cmd, Expr, Op, Program};
use crate::{Tree, Type};

impl Notation {
    /// `program` on one line, as text that parses to an equal one.
    pub fn program(self, program: &Program) -> impl Display {
        fmt::from_fn(move |f| match program {
            Program::Cmd(cmd) => self.command(cmd).fmt(f),
            Program::Expr(expr) => self.expression(expr).fmt(f),
        })
    }

    fn command(self, cmd: &Cmd) -> impl Display {
        fmt::from_fn(move |f| grow(|| self.write_command(cmd, f)))
    }

    fn write_command(self, cmd: &Cmd, f: &mut Formatter<'_>) -> fmt::Result {
        let [skip, assign, then] = match self {
            Notation::Sf => ["SKIP", "::=", ";;"],
            Notation::Frap => ["Skip", "<-", ";"],
            Notation::Cpdt => ["skip", ":=", ";"],
        };
        let (e, c) = (|expr| self.expression(expr), |cmd| self.command(cmd));
        match (self, cmd) {
            (_, Cmd::Skip) => f.write_str(skip),
            (_, Cmd::Assign(name, value)) => write!(f, "{} {assign} {}", self.name(name), e(value)),
            (_, Cmd::Seq(a, b)) if matches!(**a, Cmd::Seq(..)) => write!(f, "({}){then} {}", c(a), c(b)),
            (_, Cmd::Seq(a, b)) => write!(f, "{}{then} {}", c(a), c(b)),
            (Notation::Sf, Cmd::If(test, a, b)) => write!(f, "IFB {} THEN {} ELSE {} FI", e(test), c(a), c(b)),
            (Notation::Sf, Cmd::While(test, body)) => write!(f, "WHILE {} DO {} END", e(test), c(body)),
            (Notation::Sf, Cmd::Repeat(count, body)) => write!(f, "REPEAT {} DO {} END", e(count), c(body)),
            (Notation::Sf, Cmd::Par(a, b)) => write!(f, "PAR {} WITH {} END", c(a), c(b)),
            (Notation::Frap, Cmd::Repeat(count, body)) => write!(f, "repeat {} doing {} done", e(count), c(body)),
            (_, Cmd::If(test, a, b)) => write!(f, "if {} then {} else {} end", e(test), c(a), c(b)),
            (_, Cmd::While(test, body)) => write!(f, "while {} do {} end", e(test), c(body)),
            (_, Cmd::Repeat(count, body)) => write!(f, "repeat {} do {} end", e(count), c(body)),
            (_, Cmd::Par(a, b)) => write!(f, "par {} with {} end", c(a), c(b)),
        }
    }

    fn expression(self, expr: &Expr) -> Spelt<'_> {
        let family = match self {
            _ if expr.size() > MOST_NESTED_PARTS => Family::Infix,
            Notation::Sf => Family::Sf,
            Notation::Frap => Family::Infix,
            Notation::Cpdt if expr.ty() == Type::Nat => Family::Cpdt,
            Notation::Cpdt => Family::TypedCpdt,
        };
        Spelt { expr, notation: self, family }
    }
}

/// The constructors that one whole expression is written with.
#[derive(Clone, Copy)]
enum Family {
    Infix,
    Sf,
    Cpdt,
    TypedCpdt,
}

#[derive(Clone, Copy)]
struct Spelt<'e> {
    expr: &'e Expr,
    notation: Notation,
    family: Family,
}

impl<'e> Spelt<'e> {
    fn constructor(self) -> Option<&'static str> {
        use Family::{Cpdt, Sf, TypedCpdt};
        Some(match (self.family, self.expr) {
            (Sf, Expr::Num(_)) => "ANum",
            (Sf, Expr::Var(_)) => "AId",
            (Sf, Expr::Not(_)) => "BNot",
            (Sf, Expr::Binary(Op::Plus, ..)) => "APlus",
            (Sf, Expr::Binary(Op::Minus, ..)) => "AMinus",
            (Sf, Expr::Binary(Op::Times, ..)) => "AMult",
            (Sf, Expr::Binary(Op::Equal, ..)) => "BEq",
            (Sf, Expr::Binary(Op::NotEqual, ..)) => "BNeq",
            (Sf, Expr::Binary(Op::LessEq, ..)) => "BLe",
            (Sf, Expr::Binary(Op::Greater, ..)) => "BGt",
            (Sf, Expr::Binary(Op::And, ..)) => "BAnd",
            (Cpdt, Expr::Num(_)) => "Const",
            (Cpdt, Expr::Binary(Op::Plus, ..)) => "Binop Plus",
            (Cpdt, Expr::Binary(Op::Times, ..)) => "Binop Times",
            (TypedCpdt, Expr::Num(_)) => "TNConst",
            (TypedCpdt, Expr::Bool(_)) => "TBConst",
            (TypedCpdt, Expr::Binary(Op::Plus, ..)) => "TBinop TPlus",
            (TypedCpdt, Expr::Binary(Op::Times, ..)) => "TBinop TTimes",
            (TypedCpdt, Expr::Binary(Op::LessEq, ..)) => "TBinop TLt",
            (TypedCpdt, Expr::Binary(Op::Equal, left, _)) if left.ty() == Type::Nat => "TBinop (TEq Nat)",
            (TypedCpdt, Expr::Binary(Op::Equal, ..)) => "TBinop (TEq Bool)",
            _ => return None,
        })
    }

    /// A part of this expression, in brackets if `needs_brackets` says so of it.
    fn part(self, expr: &'e Expr, needs_brackets: impl FnOnce(Spelt<'e>) -> bool) -> impl Display {
        let part = Spelt { expr, ..self };
        let (open, close) = if needs_brackets(part) { ("(", ")") } else { ("", "") };
        fmt::from_fn(move |f| grow(|| write!(f, "{open}{part}{close}")))
    }
}

impl Display for Spelt<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let argument = |expr| self.part(expr, move |part| part.constructor().is_some() || expr.size() > 1);
        let operand = |expr, least| self.part(expr, move |part| part.constructor().is_none() && expr.level() < least);
        let constructor = self.constructor();
        constructor.iter().try_for_each(|constructor| write!(f, "{constructor} "))?;
        match self.expr {
            Expr::Num(n) => write!(f, "{n}"),
            Expr::Bool(b) if matches!(self.family, Family::Sf) => f.write_str(if *b { "BTrue" } else { "BFalse" }),
            Expr::Bool(b) => write!(f, "{b}"),
            Expr::Var(name) => self.notation.name(name).fmt(f),
            Expr::Not(inner) if constructor.is_some() => argument(inner).fmt(f),
            Expr::Not(inner) => write!(f, "~{}", operand(inner, self.expr.level())),
            Expr::Binary(_, a, b) if constructor.is_some() => write!(f, "{} {}", argument(a), argument(b)),
            Expr::Binary(op, a, b) => {
                let (left, right) = op.operand_levels();
                write!(f, "{} {op} {}", operand(a, left), operand(b, right))
            }
        }
    }
}
