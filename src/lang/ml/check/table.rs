//! Types as a graph, and their unification.
//!
//! `[l=e]` fits any union with that tag, so its type is an *open* union, which gains tags until it meets a written
//! type. Two nodes are linked before their parts are compared, so a type that doubles at each step costs only its
//! graph, and unification ends even if it makes a cycle. [`Table::export`] finds such a cycle afterwards.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::base::grow;
use crate::lang::ml::ast::{Place, Type};
use crate::syntax::Span;
use crate::{Name, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Ty(usize);

#[derive(Clone)]
pub(super) enum Shape {
    Unknown,
    Int,
    Bool,
    Function(Ty, Ty),
    Ref(Ty),
    Row(Row),
    Rec(Name, Ty),
    /// The variable of a `rec` type, with its de Bruijn index.
    Bound(Name, usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Record,
    Union,
}

#[derive(Clone)]
pub(super) struct Row {
    pub sort: Sort,
    is_open: bool,
    /// Each label's rank in the order written, and its type.
    pub fields: BTreeMap<Name, (usize, Ty)>,
}

struct Entry {
    shape: Shape,
    /// The next node towards the one that stands for all that are known to be equal to this.
    link: Ty,
    /// How many enclosing `rec` types this needs: 0 if it is closed.
    reach: usize,
}

#[derive(Default)]
pub(super) struct Table {
    entries: Vec<Entry>,
    /// The links that the current unification has replaced, to put back if it fails.
    trail: Vec<(Ty, Ty)>,
    unfoldings: HashMap<Ty, Ty>,
    ranks: usize,
}

impl Shape {
    /// How much is known. A link never leads to a node that knows less.
    fn firmness(&self) -> u8 {
        match self {
            Shape::Unknown => 0,
            Shape::Row(row) if row.is_open => 1,
            _ => 2,
        }
    }

    fn for_each_part(&mut self, mut visit: impl FnMut(&mut Ty, usize)) {
        match self {
            Shape::Unknown | Shape::Int | Shape::Bool | Shape::Bound(..) => {}
            Shape::Function(from, to) => [from, to].into_iter().for_each(|part| visit(part, 0)),
            Shape::Ref(inner) => visit(inner, 0),
            Shape::Row(row) => row.fields.values_mut().for_each(|(_, field)| visit(field, 0)),
            Shape::Rec(_, body) => visit(body, 1),
        }
    }
}

impl Table {
    pub fn add(&mut self, mut shape: Shape) -> Ty {
        let mut reach = if let Shape::Bound(_, index) = shape { index + 1 } else { 0 };
        shape.for_each_part(|part, bound| reach = reach.max(self.entries[part.0].reach.saturating_sub(bound)));
        let ty = Ty(self.entries.len());
        self.entries.push(Entry { shape, link: ty, reach });
        ty
    }

    /// A record or union type with exactly these fields.
    pub fn closed(&mut self, sort: Sort, fields: Vec<(Name, Ty)>) -> Ty {
        self.row(sort, false, fields)
    }

    /// A record or union type with this field, and perhaps others.
    pub fn open(&mut self, sort: Sort, label: &Name, field: Ty) -> Ty {
        self.row(sort, true, vec![(label.clone(), field)])
    }

    fn row(&mut self, sort: Sort, is_open: bool, fields: Vec<(Name, Ty)>) -> Ty {
        let ranks = self.ranks..;
        self.ranks += fields.len();
        let fields = fields.into_iter().zip(ranks).map(|((label, ty), rank)| (label, (rank, ty))).collect();
        self.add(Shape::Row(Row { sort, is_open, fields }))
    }

    fn relink(&mut self, from: Ty, to: Ty) {
        self.trail.push((from, std::mem::replace(&mut self.entries[from.0].link, to)));
    }

    fn root(&mut self, mut ty: Ty) -> Ty {
        while self.entries[ty.0].link != ty {
            let grandparent = self.entries[self.entries[ty.0].link.0].link;
            self.relink(ty, grandparent);
            ty = grandparent;
        }
        ty
    }

    /// The node that says most about `ty`. A firm one keeps its own names and order of fields.
    pub fn resolve(&mut self, ty: Ty) -> Ty {
        if self.entries[ty.0].shape.firmness() == 2 { ty } else { self.root(ty) }
    }

    pub fn shape(&mut self, ty: Ty) -> &Shape {
        let ty = self.resolve(ty);
        &self.entries[ty.0].shape
    }

    /// Makes two types equal, or gives the innermost expected and found parts that cannot be.
    pub fn unify(&mut self, expected: Ty, found: Ty) -> Result<(), (Ty, Ty)> {
        self.trail.clear();
        let mut pending = vec![(expected, found)];
        while let Some((expected, found)) = pending.pop() {
            let (a, b) = (self.root(expected), self.root(found));
            if a != b && !self.merge(a, b, &mut pending) {
                self.trail.drain(..).rev().for_each(|(ty, link)| self.entries[ty.0].link = link);
                return Err((expected, found));
            }
        }
        Ok(())
    }

    /// Links two roots if their tops agree, and queues their parts.
    fn merge(&mut self, a: Ty, b: Ty, pending: &mut Vec<(Ty, Ty)>) -> bool {
        let [left, right] = self.entries.get_disjoint_mut([a.0, b.0]).expect("the roots differ").map(|e| &mut e.shape);
        let mut keeps_left = left.firmness() >= right.firmness();
        match (left, right) {
            (Shape::Unknown, _) | (_, Shape::Unknown) | (Shape::Int, Shape::Int) | (Shape::Bool, Shape::Bool) => {}
            (Shape::Bound(_, i), Shape::Bound(_, j)) if i == j => {}
            (Shape::Function(a, b), Shape::Function(c, d)) => pending.extend([(*b, *d), (*a, *c)]),
            (Shape::Ref(a), Shape::Ref(b)) | (Shape::Rec(_, a), Shape::Rec(_, b)) => pending.push((*a, *b)),
            (Shape::Row(left), Shape::Row(right)) if left.sort == right.sort => {
                if left.is_open && right.is_open {
                    keeps_left = left.fields.len() >= right.fields.len();
                }
                let absorbed = if keeps_left {
                    left.absorb(right, |kept, other| pending.push((kept, other)))
                } else {
                    right.absorb(left, |kept, other| pending.push((other, kept)))
                };
                if !absorbed {
                    return false;
                }
            }
            _ => return false,
        }
        let (kept, other) = if keeps_left { (a, b) } else { (b, a) };
        self.relink(other, kept);
        true
    }

    /// The body of a `rec` type with the type itself for its variable, or `None` for any other type.
    pub fn unfold(&mut self, ty: Ty) -> Option<Ty> {
        let ty = self.resolve(ty);
        let Shape::Rec(_, body) = self.entries[ty.0].shape else { return None };
        let unfolded = self.unfoldings.get(&ty).copied().unwrap_or_else(|| self.substitute(body, 0, ty));
        self.unfoldings.insert(ty, unfolded);
        Some(unfolded)
    }

    fn substitute(&mut self, ty: Ty, depth: usize, closed: Ty) -> Ty {
        match &self.entries[ty.0] {
            Entry { reach, .. } if *reach <= depth => ty,
            Entry { shape: Shape::Bound(..), .. } => closed,
            Entry { shape, .. } => {
                let mut shape = shape.clone();
                shape.for_each_part(|part, bound| *part = grow(|| self.substitute(*part, depth + bound, closed)));
                self.add(shape)
            }
        }
    }

    pub fn is_closed(&self, ty: Ty) -> bool {
        self.entries[ty.0].reach == 0
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// `ty` as a syntax tree, in which shared parts stay shared.
    pub fn export(&mut self, ty: Ty, export: &mut Export<'_>) -> Node<Type> {
        let ty = self.resolve(ty);
        if let Some(alias) = export.aliases.and_then(|aliases| aliases.get(&ty)) {
            return named(alias.clone());
        }
        if let Some(earlier) = export.done.get(&ty) {
            export.met_cycle |= earlier.is_none();
            return earlier.clone().unwrap_or_else(|| named("...".into()));
        }
        export.done.insert(ty, None);
        let shape = self.entries[ty.0].shape.clone();
        let mut part = |part| grow(|| self.export(part, export));
        let tree = match shape {
            // Nothing constrains it, so any type will do, even under `=`.
            Shape::Unknown | Shape::Int => Type::Int.into(),
            Shape::Bool => Type::Bool.into(),
            Shape::Function(from, to) => Type::Function(part(from), part(to)).into(),
            Shape::Ref(inner) => Type::Ref(part(inner)).into(),
            Shape::Rec(name, body) => Type::Rec(name, part(body)).into(),
            Shape::Bound(name, _) => named(name),
            Shape::Row(Row { sort, fields, .. }) => {
                let mut fields = Vec::from_iter(fields);
                fields.sort_by_key(|(_, (rank, _))| *rank);
                let fields = fields.into_iter().map(|(label, (_, field))| (label, part(field))).collect();
                Node::new(if sort == Sort::Record { Type::Record(fields) } else { Type::Union(fields) })
            }
        };
        export.done.insert(ty, Some(tree.clone()));
        tree
    }
}

impl Row {
    /// Takes in the fields of `other`, if it can, and reports each pair of types that share a label.
    fn absorb(&mut self, other: &Row, mut equate: impl FnMut(Ty, Ty)) -> bool {
        if !other.is_open && other.fields.len() != self.fields.len() {
            return false;
        }
        for (label, &(rank, theirs)) in &other.fields {
            match self.fields.get_mut(label) {
                Some((own_rank, own)) => {
                    *own_rank = if self.is_open { rank.min(*own_rank) } else { *own_rank };
                    equate(*own, theirs);
                }
                None if self.is_open => drop(self.fields.insert(label.clone(), (rank, theirs))),
                None => return false,
            }
        }
        true
    }
}

/// The state of one or more calls of [`Table::export`].
#[derive(Default)]
pub(super) struct Export<'a> {
    /// Types to be shown by name.
    pub aliases: Option<&'a HashMap<Ty, Name>>,
    /// `None` while a type's parts are still being exported.
    pub done: HashMap<Ty, Option<Node<Type>>>,
    pub met_cycle: bool,
}

fn named(name: Name) -> Node<Type> {
    Type::Name(name, Place(Span::default())).into()
}
