//! The link from a term to a subterm, and what it caches.
//!
//! Knowing how far out a subterm's variables reach lets substitution pass over a closed one in constant time.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use super::ast::Term;
use super::operator::words;
use crate::Name;
use crate::base::grow;
use crate::syntax::Span;

/// A shared [`Term`], with where it was written and what it was called, which take no part in comparing or hashing.
#[derive(Clone)]
pub(crate) struct Expr(Arc<Facts>);

struct Facts {
    term: Term,
    span: Span,
    /// The definition that it came from, which a reader sees in its place.
    name: Option<Name>,
    size: u64,
    reach: u32,
    is_eager_value: bool,
}

impl Expr {
    pub fn new(term: Term, span: Span) -> Expr {
        let mut reach = if let Term::Var(var) = &term { var.index + 1 } else { 0 };
        let mut size = 1 + match &term {
            Term::Int(n) => words(n),
            Term::Lambda(pattern, _) | Term::Let(pattern, ..) => pattern.size(),
            Term::Case(_, arms) => arms.iter().map(|(pattern, _)| pattern.size()).sum(),
            Term::LetType(_, ty, _) | Term::Rec(_, Some(ty), _) | Term::Fold(_, ty) => ty.size(),
            _ => 0,
        };
        term.for_each_child(|child, bound| {
            reach = reach.max(child.reach().saturating_sub(bound));
            size = size.saturating_add(child.size());
        });
        let is_eager_value = match &term {
            Term::Int(_) | Term::Bool(_) | Term::Location(_) | Term::Lambda(..) => true,
            Term::Var(var) => !var.bound_by_rec,
            Term::Record(fields) => fields.iter().all(|(_, field)| field.is_eager_value()),
            Term::Union(_, inner) | Term::LetType(_, _, inner) => inner.is_eager_value(),
            _ => false,
        };
        let reach = u32::try_from(reach).expect("2^32 binders do not fit in memory");
        Expr(Arc::new(Facts { term, span, name: None, size, reach, is_eager_value }))
    }

    /// Another term in this one's place.
    pub fn with(&self, term: Term) -> Expr {
        Expr::new(term, self.span())
    }

    /// This closed term as the definition of `name`, if it is a function or is recursive.
    pub fn named(&self, name: &Name) -> Expr {
        if !matches!(**self, Term::Lambda(..) | Term::Rec(..)) || self.name() == Some(name) {
            return self.clone();
        }
        Expr(Arc::new(Facts { term: Term::clone(self), name: Some(name.clone()), ..*self.0 }))
    }

    pub fn name(&self) -> Option<&Name> {
        self.0.name.as_ref()
    }

    /// A number that no other term has while this one lives.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The number of nodes, a shared subterm counting each time it occurs.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    pub fn ptr_eq(&self, other: &Expr) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// How many enclosing binders this needs: 0 if it is closed.
    pub fn reach(&self) -> usize {
        self.0.reach as usize
    }

    /// Whether this is a value of the eager language, counting a name bound by a pattern as one.
    pub fn is_eager_value(&self) -> bool {
        self.0.is_eager_value
    }

    /// If this is the last link to a large term, empties it, and leaves its children to be freed through `orphans`.
    fn release(&mut self, orphans: &mut Vec<Expr>) {
        const SHALLOW: u64 = 32;
        if let Some(facts) = Arc::get_mut(&mut self.0).filter(|facts| facts.size > SHALLOW) {
            facts.term.for_each_child(|child, _| orphans.push(child.clone()));
            (facts.term, facts.size) = (Term::Bool(false), 1);
        }
    }
}

/// Recursing would take more memory than a long sum or a long run of `let`s does itself.
impl Drop for Expr {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.release(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            orphan.release(&mut orphans);
        }
    }
}

impl Deref for Expr {
    type Target = Term;

    fn deref(&self) -> &Term {
        &self.0.term
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        self.ptr_eq(other) || (self.size() == other.size() && grow(|| **self == **other))
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        grow(|| (**self).hash(state));
    }
}
