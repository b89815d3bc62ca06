//! The terms, and how they print.

use std::fmt::{self, Display};

use crate::base::grow;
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

    pub(super) fn subterms(&self) -> impl DoubleEndedIterator<Item = &Term> {
        let subterms = match self {
            Term::Const(_) | Term::True | Term::False => [None; 3],
            Term::Plus(left, right) => [Some(left), Some(right), None],
            Term::If(test, yes, no) => [test, yes, no].map(Some),
        };
        subterms.into_iter().flatten().map(|subterm| &**subterm)
    }

    /// The first part of a sum, and the later ones from right to left. Following them takes no recursion.
    pub(super) fn summands(&self) -> (&Term, Vec<&Node<Term>>) {
        let (mut first, mut later) = (self, Vec::new());
        while let Term::Plus(left, right) = first {
            later.push(right);
            first = left;
        }
        (first, later)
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
            Term::Plus(..) => {
                let (first, later) = self.summands();
                (1..later.len()).try_for_each(|_| f.write_str("P ("))?;
                write!(f, "P {}", Argument(first))?;
                let mut rights = later.iter().enumerate().rev();
                rights.try_for_each(|(outside, right)| {
                    write!(f, " {}{}", Argument(right), if outside == 0 { "" } else { ")" })
                })
            }
            Term::True => f.write_str("ttrue"),
            Term::False => f.write_str("tfalse"),
            Term::If(test, yes, no) => write!(f, "tif {} {} {}", Argument(test), Argument(yes), Argument(no)),
        }
    }
}

struct Argument<'a>(&'a Term);

impl Display for Argument<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if matches!(self.0, Term::True | Term::False) { self.0.fmt(f) } else { grow(|| write!(f, "({})", self.0)) }
    }
}
