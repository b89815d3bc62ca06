//! Inductive types and relations, and the interpreter that runs the relations.
//!
//! A relation is asked with some arguments known, and finds the others. `plan` orders each rule's premises for such a
//! question, or refuses the rule, before anything runs. `solve` then needs only matching, and no unification.

mod generate;
mod pattern;
mod plan;
mod solve;
mod term;

use std::sync::Arc;

pub(super) use generate::Generator;
pub(super) use pattern::{Arithmetic, Comparison, Pattern};
pub(super) use plan::Mode;
pub(super) use solve::Solver;
pub use term::Term;
pub(super) use term::{Constructor, Sort};

use super::fault::Checked;
use crate::Node;
use crate::syntax::Span;

/// Every type and relation of a file. Each is known by its index.
#[derive(Default)]
pub(super) struct Theory {
    pub datatypes: Vec<Datatype>,
    pub relations: Vec<Inductive>,
}

pub(super) struct Datatype {
    pub name: String,
    pub constructors: Vec<Arc<Constructor>>,
}

/// A relation.
pub(super) struct Inductive {
    /// With its modules.
    pub name: Arc<str>,
    pub sorts: Vec<Sort>,
    pub rules: Vec<Rule>,
    /// For each mode that it is asked in, the order of each rule's premises.
    pub plans: Vec<(Mode, Checked<Vec<Vec<usize>>>)>,
}

pub(super) struct Rule {
    pub name: &'static str,
    pub span: Span,
    /// One without a name stands for some arithmetic, which a premise equates it with.
    pub variables: Vec<Option<String>>,
    pub premises: Vec<Condition>,
    pub conclusion: Vec<Node<Pattern>>,
}

/// A premise of a rule. There is arithmetic only in a comparison, outside any constructor.
pub(super) enum Condition {
    Holds(usize, Vec<Node<Pattern>>),
    Fails(usize, Vec<Node<Pattern>>),
    Compare(Comparison, [Node<Pattern>; 2]),
}

impl Condition {
    fn patterns(&self) -> &[Node<Pattern>] {
        match self {
            Condition::Holds(_, arguments) | Condition::Fails(_, arguments) => arguments,
            Condition::Compare(_, sides) => sides,
        }
    }
}

impl Inductive {
    /// Whether it relates two terms of one type.
    pub fn is_step(&self) -> bool {
        matches!(self.sorts[..], [before, after] if before == after)
    }
}

impl Theory {
    pub fn sort_name(&self, sort: Sort) -> &str {
        match sort {
            Sort::Nat => "nat",
            Sort::Bool => "bool",
            Sort::Data(index) => &self.datatypes[index].name,
        }
    }

    /// A relation, and all that its rules rest on.
    pub fn support(&self, relation: usize) -> impl Iterator<Item = &Inductive> {
        let asked = |index: usize| {
            self.relations[index].rules.iter().flat_map(|rule| &rule.premises).filter_map(|premise| match premise {
                Condition::Holds(relation, _) | Condition::Fails(relation, _) => Some(*relation),
                Condition::Compare(..) => None,
            })
        };
        closure(relation, asked).into_iter().map(|index| &self.relations[index])
    }

    /// The datatypes that a term of `sort` can hold, its own first.
    pub fn parts(&self, sort: Sort) -> Vec<usize> {
        let fields = |index: usize| {
            self.datatypes[index].constructors.iter().flat_map(|it| &it.fields).filter_map(|field| field.datatype())
        };
        sort.datatype().map_or_else(Vec::new, |index| closure(index, fields))
    }
}

fn closure<I: Iterator<Item = usize>>(start: usize, next: impl Fn(usize) -> I) -> Vec<usize> {
    let (mut found, mut seen, mut done) = (vec![start], hashbrown::HashSet::<usize>::from_iter([start]), 0);
    while let Some(&index) = found.get(done) {
        found.extend(next(index).filter(|&index| seen.insert(index)));
        done += 1;
    }
    found
}
