//! The syntax trees.
//!
//! A variable carries its de Bruijn index beside its name, so nothing after the parser looks a name up.

use std::hash::{Hash, Hasher};

use dashu_int::IBig;

pub(crate) use super::expr::Expr;
use super::operator::Op;
use crate::syntax::Span;
use crate::{Name, Node, Tree};

/// Labelled parts, in the order written. No label occurs twice.
pub(crate) type Fields<T> = Box<[(Name, T)]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Int(IBig),
    Bool(bool),
    Var(Var),
    /// A place in the store. Only steps make one.
    Location(usize),
    Binary(Op, Expr, Expr),
    Prefix(Prefix, Expr),
    Assign(Expr, Expr),
    Lambda(Pattern, Expr),
    Apply(Expr, Expr),
    If(Expr, Expr, Expr),
    Let(Pattern, Expr, Expr),
    LetType(Name, Node<Type>, Expr),
    Rec(Name, Option<Node<Type>>, Expr),
    Case(Expr, Box<[(Pattern, Expr)]>),
    Record(Fields<Expr>),
    Union(Name, Expr),
    Fold(Expr, Node<Type>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Var {
    pub name: Name,
    /// How many names are bound between this one's binder and here. A pattern binds its names from left to right.
    pub index: usize,
    pub bound_by_rec: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Prefix {
    /// `#l`
    Field(Name),
    /// `?l`
    Is(Name),
    /// `%l`
    Contents(Name),
    Ref,
    /// `!`
    Read,
    Unfold,
}

/// Where something was written. It takes no part in comparing or hashing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place(pub Span);

impl PartialEq for Place {
    fn eq(&self, _: &Place) -> bool {
        true
    }
}

impl Eq for Place {}

impl Hash for Place {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Term {
    /// Visits each subexpression, with the number of names that this term binds in it.
    pub fn for_each_child<'e>(&'e self, mut visit: impl FnMut(&'e Expr, usize)) {
        match self {
            Term::Int(_) | Term::Bool(_) | Term::Var(_) | Term::Location(_) => {}
            Term::Prefix(_, a) | Term::LetType(_, _, a) | Term::Union(_, a) | Term::Fold(a, _) => visit(a, 0),
            Term::Binary(_, a, b) | Term::Assign(a, b) | Term::Apply(a, b) => {
                [a, b].into_iter().for_each(|e| visit(e, 0));
            }
            Term::If(test, yes, no) => [test, yes, no].into_iter().for_each(|e| visit(e, 0)),
            Term::Lambda(pattern, body) => visit(body, pattern.names),
            Term::Let(pattern, bound, body) => {
                visit(bound, 0);
                visit(body, pattern.names);
            }
            Term::Rec(_, _, body) => visit(body, 1),
            Term::Case(subject, arms) => {
                visit(subject, 0);
                arms.iter().for_each(|(pattern, body)| visit(body, pattern.names));
            }
            Term::Record(fields) => fields.iter().for_each(|(_, field)| visit(field, 0)),
        }
    }

    pub fn children(&self) -> Vec<&Expr> {
        let mut children = Vec::new();
        self.for_each_child(|child, _| children.push(child));
        children
    }

    /// This term with other subexpressions, given in the order of [`Term::for_each_child`].
    pub fn with_children(&self, children: impl IntoIterator<Item = Expr>) -> Term {
        let mut children = children.into_iter();
        let mut next = || children.next().expect("there is one new child for each old one");
        match self {
            Term::Int(_) | Term::Bool(_) | Term::Var(_) | Term::Location(_) => self.clone(),
            Term::Binary(op, ..) => Term::Binary(*op, next(), next()),
            Term::Prefix(prefix, _) => Term::Prefix(prefix.clone(), next()),
            Term::Assign(..) => Term::Assign(next(), next()),
            Term::Lambda(pattern, _) => Term::Lambda(pattern.clone(), next()),
            Term::Apply(..) => Term::Apply(next(), next()),
            Term::If(..) => Term::If(next(), next(), next()),
            Term::Let(pattern, ..) => Term::Let(pattern.clone(), next(), next()),
            Term::LetType(name, ty, _) => Term::LetType(name.clone(), ty.clone(), next()),
            Term::Rec(name, ty, _) => Term::Rec(name.clone(), ty.clone(), next()),
            Term::Case(_, arms) => Term::Case(next(), arms.iter().map(|(p, _)| (p.clone(), next())).collect()),
            Term::Record(fields) => Term::Record(fields.iter().map(|(label, _)| (label.clone(), next())).collect()),
            Term::Union(label, _) => Term::Union(label.clone(), next()),
            Term::Fold(_, ty) => Term::Fold(next(), ty.clone()),
        }
    }
}

pub(crate) type Pattern = Node<PatternNode>;

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct PatternNode {
    pub form: Form,
    /// The `:t`, `_t` or `as t`.
    pub annotation: Option<Node<Type>>,
    pub place: Place,
    /// How many names it binds.
    pub names: usize,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Name(Name),
    Wildcard,
    Record(Fields<Pattern>),
    Union(Name, Pattern),
    Fold(Pattern),
}

impl PatternNode {
    /// The form of the pattern as matching sees it, which is through any `fold`.
    pub fn unfolded(&self) -> &Form {
        let mut form = &self.form;
        while let Form::Fold(inner) = form {
            form = &inner.form;
        }
        form
    }

    /// Whether matching this pattern looks at the subject at all.
    pub fn inspects(&self) -> bool {
        matches!(self.unfolded(), Form::Record(_) | Form::Union(..))
    }
}

impl Tree for PatternNode {
    fn size(&self) -> u64 {
        let parts = match &self.form {
            Form::Name(_) | Form::Wildcard => 0,
            Form::Record(fields) => fields.iter().map(|(_, field)| field.size()).sum(),
            Form::Union(_, inner) | Form::Fold(inner) => inner.size(),
        };
        1 + parts + self.annotation.as_ref().map_or(0, Node::size)
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Int,
    Bool,
    /// An alias, or the variable of a `rec` type. Only the type checker resolves it.
    Name(Name, Place),
    Function(Node<Type>, Node<Type>),
    Ref(Node<Type>),
    Record(Fields<Node<Type>>),
    Union(Fields<Node<Type>>),
    Rec(Name, Node<Type>),
}

impl Tree for Type {
    fn size(&self) -> u64 {
        let parts = match self {
            Type::Int | Type::Bool | Type::Name(..) => 0,
            Type::Function(from, to) => from.size().saturating_add(to.size()),
            Type::Ref(inner) | Type::Rec(_, inner) => inner.size(),
            Type::Record(fields) | Type::Union(fields) => {
                fields.iter().map(|(_, field)| field.size()).fold(0, u64::saturating_add)
            }
        };
        parts.saturating_add(1)
    }
}
