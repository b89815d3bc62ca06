//! What a search walks over.

use std::sync::Arc;

use super::intern::{Id, Interner, Scales};
use crate::semantics::step::{Wanted, ask};
use crate::semantics::{Config, Relation, State};
use crate::{LimitError, Limits};

/// A graph of states that has the same outcomes as a relation, and an endless run exactly if the relation has.
///
/// States are numbered in the order in which they are found, the start being 0.
pub trait Space<R: Relation> {
    /// Appends the successors of `state` to `out`.
    fn expand(&mut self, state: Id, out: &mut Vec<Id>) -> Result<(), LimitError>;

    /// The configuration of a state that has no successor.
    fn outcome(&self, state: Id) -> Config<R>;

    /// Moves `config` by real steps to one that `edge.to` stands for, appending the index of each step to `choices`.
    /// `config` is the start if the edge has no `from`, and otherwise was moved there.
    fn follow(&mut self, config: &mut Config<R>, edge: Edge, choices: &mut Vec<usize>) -> Result<(), LimitError>;
}

/// The way into a state.
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: Option<Id>,
    pub to: Id,
}

/// The relation itself: a state is a configuration, and an edge is a step.
pub(super) struct Full<'a, R: Relation> {
    relation: &'a R,
    scales: Scales<'a>,
    // Threads and stores vary independently, so there are far fewer of either than of their pairs.
    terms: Interner<R::Term>,
    states: Interner<Arc<R::State>>,
    configs: Interner<(Id, Id)>,
}

impl<'a, R: Relation> Full<'a, R> {
    pub fn new(relation: &'a R, start: &Config<R>, limits: &'a Limits) -> Result<Self, LimitError> {
        let (terms, states, configs) = Default::default();
        let mut space = Full { relation, scales: Scales::new(limits), terms, states, configs };
        space.intern(start, None).map(|_| space)
    }

    /// `likely` is the id of a state that `config` may share, which saves hashing it.
    fn intern(&mut self, config: &Config<R>, likely: Option<Id>) -> Result<Id, LimitError> {
        let state = match likely.filter(|&id| Arc::ptr_eq(&self.states[id], &config.state)) {
            Some(id) => id,
            None => {
                let (known, id) = (self.states.len(), self.states.intern(&config.state, &mut self.scales)?);
                self.scales.add_nodes(if id as usize == known { config.state.size() } else { 0 })?;
                id
            }
        };
        let term = self.terms.intern(&config.term, &mut self.scales)?;
        self.configs.intern(&(term, state), &mut self.scales)
    }
}

impl<R: Relation> Space<R> for Full<'_, R> {
    fn expand(&mut self, state: Id, out: &mut Vec<Id>) -> Result<(), LimitError> {
        let answer = ask(self.relation, &self.outcome(state), Wanted::ALL, self.scales.limits)?;
        self.scales.add_nodes(answer.toll)?;
        for step in answer.steps {
            out.push(self.intern(&step.config, Some(self.configs[state].1))?);
        }
        Ok(())
    }

    fn outcome(&self, state: Id) -> Config<R> {
        let (term, state) = self.configs[state];
        Config { term: self.terms[term].clone(), state: Arc::clone(&self.states[state]) }
    }

    fn follow(&mut self, config: &mut Config<R>, edge: Edge, choices: &mut Vec<usize>) -> Result<(), LimitError> {
        if let Some(from) = edge.from {
            let steps = ask(self.relation, &self.outcome(from), Wanted::ALL, self.scales.limits)?.steps;
            *config = self.outcome(edge.to);
            choices.push(steps.iter().position(|step| step.config == *config).expect("the search saw this edge"));
        }
        Ok(())
    }
}

/// The relation with a clock: a state is a configuration and the number of steps that led to it.
pub(super) struct Counted<'a, R: Relation> {
    full: Full<'a, R>,
    states: Interner<(Id, u64)>,
}

impl<'a, R: Relation> Counted<'a, R> {
    pub fn new(mut full: Full<'a, R>) -> Result<Self, LimitError> {
        let mut states = Interner::default();
        states.intern(&(0, 0), &mut full.scales).map(|_| Counted { full, states })
    }
}

impl<R: Relation> Space<R> for Counted<'_, R> {
    fn expand(&mut self, state: Id, out: &mut Vec<Id>) -> Result<(), LimitError> {
        let ((config, steps), first) = (self.states[state], out.len());
        self.full.expand(config, out)?;
        for next in &mut out[first..] {
            *next = self.states.intern(&(*next, steps + 1), &mut self.full.scales)?;
        }
        Ok(())
    }

    fn outcome(&self, state: Id) -> Config<R> {
        self.full.outcome(self.states[state].0)
    }

    fn follow(&mut self, config: &mut Config<R>, edge: Edge, choices: &mut Vec<usize>) -> Result<(), LimitError> {
        let untimed = |state: Id| self.states[state].0;
        self.full.follow(config, Edge { from: edge.from.map(untimed), to: untimed(edge.to) }, choices)
    }
}
