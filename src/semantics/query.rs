//! One question about the steps of a configuration, and its answers while they are being built.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use super::Shown;
use super::step::Wanted;
use super::{Config, Derivation, Inference, Premise, Relation, Step, Steps, Stuck};
use crate::{Limit, LimitError, Limits};

/// What all the levels of one question share.
pub(super) struct Query<'a> {
    pub wanted: Wanted,
    pub limits: &'a Limits,
    pub offered: Cell<usize>,
    /// Layers built for all the successors together, which is quadratic in a long chain of choices.
    pub built: Cell<u64>,
    /// The sum of [`toll`] over every part that was entered.
    pub toll: Cell<u64>,
    /// The rules that may not be used in the part that is being entered.
    pub dropped: RefCell<Vec<&'static str>>,
}

impl<'a> Query<'a> {
    pub fn new(wanted: Wanted, limits: &'a Limits) -> Result<Self, LimitError> {
        let (offered, built, toll, dropped) = Default::default();
        limits.poll().map(|()| Query { wanted, limits, offered, built, toll, dropped })
    }

    /// Whether only one step was wanted, and it has been offered.
    pub fn has_wanted(&self) -> bool {
        self.wanted.only.is_some_and(|index| self.offered.get() > index)
    }

    /// The first of `rule` and the rules of `premises` that may not be used.
    pub fn forbidden(&self, rule: &'static str, premises: &[Premise]) -> Option<&'static str> {
        let dropped = Some(self.dropped.borrow()).filter(|dropped| !dropped.is_empty())?;
        [rule].into_iter().chain(premises.iter().flat_map(Premise::rules)).find(|rule| dropped.contains(rule))
    }

    pub fn run<R: Relation>(&self, relation: &R, config: &Config<R>) -> Result<(Drafts<R>, Option<Stuck>), LimitError> {
        let Steps { found, stuck, .. } = Steps::collect(relation, &config.term, &config.state, self, 0)?;
        found.iter().try_for_each(|draft| self.limits.check(Limit::Nodes, relation.size(&draft.term)))?;
        Ok((found, stuck.filter(|_| self.offered.get() == 0 && !relation.is_value(&config.term))))
    }
}

/// What entering a part at `depth` counts towards [`Limit::Nodes`], over a whole trace or search.
///
/// A step rebuilds every layer round its redex, so a flat sum of n terms takes time n² to step through, and fuel alone
/// would allow hours. Ordinary depths are free. At the greatest, the recursion's own stack is the cost that matters.
pub(super) fn toll(depth: u64) -> u64 {
    match depth {
        ..1000 => 0,
        1000..100_000 => 1,
        _ => 100,
    }
}

/// A step on its way out from the axiom to the whole term.
pub(super) struct Draft<T, S> {
    pub term: T,
    pub change: Change<S>,
    /// Innermost first.
    pub inferences: Vec<Inference>,
    pub focus: Option<Shown>,
}

pub(super) type Drafts<R> = Vec<Draft<<R as Relation>::Term, <R as Relation>::State>>;

pub(super) enum Change<S> {
    Keep,
    Replace(S),
    Update(Box<dyn FnOnce(&mut S)>),
}

impl<T, S: Clone> Draft<T, S> {
    pub fn finish<R: Relation<Term = T, State = S>>(mut self, state: &mut Arc<S>) -> Step<R> {
        let writes = !matches!(self.change, Change::Keep);
        match self.change {
            Change::Keep => {}
            Change::Replace(new) => *state = Arc::new(new),
            Change::Update(update) => update(Arc::make_mut(state)),
        }
        self.inferences.reverse();
        let config = Config { term: self.term, state: Arc::clone(state) };
        Step { config, derivation: Derivation(self.inferences), focus: self.focus, writes }
    }
}
