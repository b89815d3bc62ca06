//! The syntax trees.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use crate::{Name, Nat, Node, Tree};

/// A binary operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// `+`
    Plus,
    /// `-`, which stops at 0.
    Minus,
    /// `*`
    Times,
    /// `/`, with `x / 0 = 0`.
    Div,
    /// `%`, with `x % 0 = x`.
    Rem,
    /// `=`
    Equal,
    /// `<>`
    NotEqual,
    /// `<=`
    LessEq,
    /// `<`
    Less,
    /// `>=`
    GreaterEq,
    /// `>`
    Greater,
    /// `&&`, which skips its right operand after `false`.
    And,
    /// `||`, which skips its right operand after `true`.
    Or,
}

impl Op {
    pub(crate) const ALL: [Op; 13] = {
        use Op::*;
        [Plus, Minus, Times, Div, Rem, Equal, NotEqual, LessEq, Less, GreaterEq, Greater, And, Or]
    };

    pub(crate) fn symbol(self) -> &'static str {
        ["+", "-", "*", "/", "%", "=", "<>", "<=", "<", ">=", ">", "&&", "||"][self as usize]
    }

    pub(crate) fn level(self) -> Level {
        match self {
            Op::Or => Level::Or,
            Op::And => Level::And,
            Op::Equal | Op::NotEqual | Op::LessEq | Op::Less | Op::GreaterEq | Op::Greater => Level::Comparison,
            Op::Plus | Op::Minus => Level::Sum,
            Op::Times | Op::Div | Op::Rem => Level::Product,
        }
    }

    /// Whether the operator gives a number.
    pub fn is_arithmetic(self) -> bool {
        self.level() >= Level::Sum
    }

    /// The loosest left and right operands that need no brackets.
    pub(crate) fn operand_levels(self) -> (Level, Level) {
        match self.level() {
            Level::Or => (Level::Or, Level::And),
            Level::And => (Level::And, Level::Not),
            Level::Comparison => (Level::Sum, Level::Sum),
            Level::Sum => (Level::Sum, Level::Product),
            _ => (Level::Product, Level::Atom),
        }
    }
}

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Atom,
}

/// An expression. It may be ill typed, unless it came from the parser.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expr {
    /// A numeral.
    Num(Nat),
    /// `true` or `false`.
    Bool(bool),
    /// A variable, which holds a natural.
    Var(Name),
    /// `~e`
    Not(Node<Expr>),
    /// `a OP b`
    Binary(Op, Node<Expr>, Node<Expr>),
}

impl Expr {
    /// A numeral.
    pub fn num(n: impl Into<Nat>) -> Expr {
        Expr::Num(n.into())
    }

    /// A variable.
    pub fn var(name: impl Into<Name>) -> Expr {
        Expr::Var(name.into())
    }

    /// `left OP right`
    pub fn binary(op: Op, left: impl Into<Node<Expr>>, right: impl Into<Node<Expr>>) -> Expr {
        Expr::Binary(op, left.into(), right.into())
    }

    /// Whether this is a numeral, `true` or `false`.
    pub fn is_value(&self) -> bool {
        matches!(self, Expr::Num(_) | Expr::Bool(_))
    }

    /// The variables that the expression reads.
    pub fn names(&self) -> BTreeSet<Name> {
        Part::Expr(self).names()
    }

    pub(crate) fn operands(&self) -> impl DoubleEndedIterator<Item = &Expr> {
        let operands = match self {
            Expr::Num(_) | Expr::Bool(_) | Expr::Var(_) => [None, None],
            Expr::Not(operand) => [Some(operand), None],
            Expr::Binary(_, left, right) => [Some(left), Some(right)],
        };
        operands.into_iter().flatten().map(|operand| &**operand)
    }
}

impl Tree for Expr {
    fn size(&self) -> u64 {
        match self {
            Expr::Num(_) | Expr::Bool(_) | Expr::Var(_) => 1,
            Expr::Not(operand) => one_more([operand.size()]),
            Expr::Binary(_, left, right) => one_more([left.size(), right.size()]),
        }
    }
}

/// A command.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cmd {
    /// `skip`, the finished command.
    Skip,
    /// `X := e`
    Assign(Name, Expr),
    /// `c; d`
    Seq(Node<Cmd>, Node<Cmd>),
    /// `if e then c else d end`
    If(Expr, Node<Cmd>, Node<Cmd>),
    /// `while e do c end`
    While(Expr, Node<Cmd>),
    /// `repeat e do c end`, which evaluates its count once.
    Repeat(Expr, Node<Cmd>),
    /// `par c with d end`
    Par(Node<Cmd>, Node<Cmd>),
}

impl Cmd {
    /// `name := value`
    pub fn assign(name: impl Into<Name>, value: Expr) -> Cmd {
        Cmd::Assign(name.into(), value)
    }

    /// `first; rest`
    pub fn seq(first: impl Into<Node<Cmd>>, rest: impl Into<Node<Cmd>>) -> Cmd {
        Cmd::Seq(first.into(), rest.into())
    }

    /// `par left with right end`
    pub fn par(left: impl Into<Node<Cmd>>, right: impl Into<Node<Cmd>>) -> Cmd {
        Cmd::Par(left.into(), right.into())
    }

    /// Whether this is `skip`.
    pub fn is_skip(&self) -> bool {
        matches!(self, Cmd::Skip)
    }

    /// Whether there is a `par` anywhere in the command, so that it may have several outcomes.
    pub fn has_par(&self) -> bool {
        Part::Cmd(self).walk().any(|part| matches!(part, Part::Cmd(Cmd::Par(..))))
    }

    /// The variables that the command reads or writes.
    pub fn names(&self) -> BTreeSet<Name> {
        Part::Cmd(self).names()
    }

    /// The expression that the command itself evaluates.
    pub(super) fn head(&self) -> Option<&Expr> {
        match self {
            Cmd::Skip | Cmd::Seq(..) | Cmd::Par(..) => None,
            Cmd::Assign(_, head) | Cmd::If(head, ..) | Cmd::While(head, _) | Cmd::Repeat(head, _) => Some(head),
        }
    }

    pub(super) fn subcommands(&self) -> impl DoubleEndedIterator<Item = &Cmd> {
        let subcommands = match self {
            Cmd::Skip | Cmd::Assign(..) => [None, None],
            Cmd::While(_, body) | Cmd::Repeat(_, body) => [Some(body), None],
            Cmd::Seq(a, b) | Cmd::Par(a, b) | Cmd::If(_, a, b) => [Some(a), Some(b)],
        };
        subcommands.into_iter().flatten().map(|subcommand| &**subcommand)
    }
}

impl Tree for Cmd {
    fn size(&self) -> u64 {
        match self {
            Cmd::Skip => 1,
            Cmd::Assign(_, value) => one_more([value.size()]),
            Cmd::Seq(a, b) | Cmd::Par(a, b) => one_more([a.size(), b.size()]),
            Cmd::If(test, yes, no) => one_more([test.size(), yes.size(), no.size()]),
            Cmd::While(head, body) | Cmd::Repeat(head, body) => one_more([head.size(), body.size()]),
        }
    }
}

/// Reads the parts that are running, and only the outline of those that wait, so that hashing a state of a search costs
/// what a step does however long the program is.
impl Hash for Cmd {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        discriminant(self).hash(hasher);
        match self {
            Cmd::Skip => {}
            Cmd::Assign(name, value) => (name, value).hash(hasher),
            Cmd::Par(left, right) => (left, right).hash(hasher),
            Cmd::If(head, ..) | Cmd::While(head, _) | Cmd::Repeat(head, _) => (head, self.size()).hash(hasher),
            // The count of a waiting `repeat` is the one thing that changes while it waits.
            Cmd::Seq(first, rest) if matches!(**rest, Cmd::Repeat(Expr::Num(_), _)) => (first, rest).hash(hasher),
            Cmd::Seq(first, rest) => (first, rest.size()).hash(hasher),
        }
    }
}

fn one_more<const N: usize>(sizes: [u64; N]) -> u64 {
    sizes.into_iter().fold(1, u64::saturating_add)
}

/// What an `.imp` file holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Program {
    /// A command, whose result is a store.
    Cmd(Cmd),
    /// A single expression, whose result is a value.
    Expr(Expr),
}

/// Any node of a program.
#[derive(Clone, Copy)]
pub(crate) enum Part<'a> {
    Cmd(&'a Cmd),
    Expr(&'a Expr),
}

impl<'a> Part<'a> {
    /// This node and all below it, parents first, without recursion.
    pub fn walk(self) -> impl Iterator<Item = Part<'a>> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            match part {
                Part::Expr(expr) => pending.extend(expr.operands().rev().map(Part::Expr)),
                Part::Cmd(cmd) => {
                    pending.extend(cmd.subcommands().rev().map(Part::Cmd).chain(cmd.head().map(Part::Expr)));
                }
            }
            Some(part)
        })
    }

    fn names(self) -> BTreeSet<Name> {
        let mut names = BTreeSet::new();
        for part in self.walk() {
            if let Part::Cmd(Cmd::Assign(name, _)) | Part::Expr(Expr::Var(name)) = part {
                names.insert(name.clone());
            }
        }
        names
    }
}
