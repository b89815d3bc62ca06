//! The terms, and how they print.

use std::fmt::{self, Display};

use crate::{Nat, Node, Tree};

/// A toy term. It prints in the book's constructors.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// `C n`
    Const(Nat),
    /// `P t t`
    Plus(Node<Term>, Node<Term>),
    /// `ttrue`
    True,
    /// `tfalse`
    False,
    /// `tif t t t`
    If(Node<Term>, Node<Term>, Node<Term>),
}

impl Term {
    /// `C n`
    pub fn constant(n: impl Into<Nat>) -> Term {
        Term::Const(n.into())
    }

    /// `P left right`
    pub fn plus(left: impl Into<Node<Term>>, right: impl Into<Node<Term>>) -> Term {
        Term::Plus(left.into(), right.into())
    }
}

impl Tree for Term {
    fn size(&self) -> u64 {
        match self {
            Term::Const(_) | Term::True | Term::False => 1,
            Term::Plus(left, right) => left.size().saturating_add(right.size()).saturating_add(1),
            Term::If(test, yes, no) => [test, yes, no].map(Node::size).into_iter().fold(1, u64::saturating_add),
        }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Const(n) => write!(f, "C {n}"),
            Term::Plus(left, right) => write!(f, "P {} {}", Argument(left), Argument(right)),
            Term::True => f.write_str("ttrue"),
            Term::False => f.write_str("tfalse"),
            Term::If(test, yes, no) => write!(f, "tif {} {} {}", Argument(test), Argument(yes), Argument(no)),
        }
    }
}

struct Argument<'a>(&'a Node<Term>);

impl Display for Argument<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if matches!(**self.0, Term::True | Term::False) { self.0.fmt(f) } else { write!(f, "({})", self.0) }
    }
}
