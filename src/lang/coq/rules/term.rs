//! Closed terms.

use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::{Nat, Node, Tree};

/// The type of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Nat,
    Bool,
    Data(usize),
}

impl Sort {
    pub fn datatype(self) -> Option<usize> {
        if let Sort::Data(index) = self { Some(index) } else { None }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Constructor {
    /// Its place among those of its type.
    pub index: usize,
    pub sort: Sort,
    pub name: String,
    pub fields: Vec<Sort>,
}

impl Hash for Constructor {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.index.hash(hasher);
    }
}

/// A term of one of a file's types. It prints in the file's constructors.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(pub(in crate::lang::coq) Form);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Nat(Nat),
    Bool(bool),
    Built(Node<Built>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Built {
    pub constructor: Arc<Constructor>,
    pub fields: Vec<Term>,
}

impl Term {
    pub(in crate::lang::coq) fn nat(n: Nat) -> Term {
        Term(Form::Nat(n))
    }

    pub(in crate::lang::coq) fn bool(truth: bool) -> Term {
        Term(Form::Bool(truth))
    }

    pub(in crate::lang::coq) fn built(constructor: &Arc<Constructor>, fields: Vec<Term>) -> Term {
        Term(Form::Built(Node::new(Built { constructor: Arc::clone(constructor), fields })))
    }

    pub(in crate::lang::coq) fn number(&self) -> Option<&Nat> {
        if let Form::Nat(n) = &self.0 { Some(n) } else { None }
    }

    pub(in crate::lang::coq) fn sort(&self) -> Sort {
        match &self.0 {
            Form::Nat(_) => Sort::Nat,
            Form::Bool(_) => Sort::Bool,
            Form::Built(built) => built.constructor.sort,
        }
    }

    pub(super) fn fields(&self) -> &[Term] {
        if let Form::Built(built) = &self.0 { &built.fields } else { &[] }
    }
}

/// The number of constructors. Numbers and truth values add nothing.
impl Tree for Term {
    fn size(&self) -> u64 {
        if let Form::Built(built) = &self.0 { built.size() } else { 0 }
    }
}

impl Tree for Built {
    fn size(&self) -> u64 {
        self.fields.iter().map(Term::size).fold(1, u64::saturating_add)
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Nat(n) => Display::fmt(n, f),
            Form::Bool(truth) => Display::fmt(truth, f),
            Form::Built(built) => Display::fmt(built, f),
        }
    }
}

impl Display for Built {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        applied(&self.constructor.name, &self.fields, f)
    }
}

pub(super) fn applied(head: &str, arguments: &[Term], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_str(head)?;
    arguments.iter().try_for_each(|it| if it.fields().is_empty() { write!(f, " {it}") } else { write!(f, " ({it})") })
}
