//! Collecting the steps of one configuration.
//!
//! An axiom starts a successor at the part that changes. Each congruence rule on the way back out wraps it in one more
//! layer of the term, and adds itself to the derivation.

use std::cell::Cell;
use std::fmt::{self, Display};
use std::rc::Rc;
use std::sync::Arc;

use super::derivation::Shown;
use super::{Config, Derivation, Inference, Relation, Stuck};
use crate::base::grow;
use crate::{Limit, LimitError, Limits};

/// One step: the configuration that it reaches, and why it may.
pub struct Step<R: Relation> {
    pub(super) config: Config<R>,
    pub(super) derivation: Derivation,
    pub(super) focus: Option<Shown>,
}

impl<R: Relation> Step<R> {
    /// The configuration after the step.
    pub fn config(&self) -> &Config<R> {
        &self.config
    }

    /// The rules that justify the step.
    pub fn derivation(&self) -> &Derivation {
        &self.derivation
    }
}

impl<R: Relation> Clone for Step<R> {
    fn clone(&self) -> Self {
        Step { config: self.config.clone(), derivation: self.derivation.clone(), focus: self.focus.clone() }
    }
}

impl<R: Relation> fmt::Debug for Step<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {}", self.derivation.rules(), self.config)
    }
}

/// Every step that `config` can take, in the relation's order.
pub fn successors<R: Relation>(relation: &R, config: &Config<R>, limits: &Limits) -> Result<Vec<Step<R>>, LimitError> {
    Ok(ask(relation, config, Wanted::ALL.explained(), limits)?.steps)
}

/// How much a caller needs to know. What it does not need is not built.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    /// Only the step at this index, or all.
    only: Option<usize>,
    derivations: bool,
}

impl Wanted {
    pub const ALL: Wanted = Wanted { only: None, derivations: false };

    pub const fn only(index: usize) -> Wanted {
        Wanted { only: Some(index), derivations: false }
    }

    pub const fn explained(self) -> Wanted {
        Wanted { derivations: true, ..self }
    }
}

pub(super) struct Answer<R: Relation> {
    pub steps: Vec<Step<R>>,
    /// How many steps were offered. It is all of them unless the one that was wanted was found.
    pub offered: usize,
    /// Set exactly when there is no step and the term is not a value.
    pub stuck: Option<Stuck>,
}

pub(super) fn ask<R: Relation>(
    relation: &R,
    config: &Config<R>,
    wanted: Wanted,
    limits: &Limits,
) -> Result<Answer<R>, LimitError> {
    limits.poll()?;
    let query = Query { wanted, limits, offered: Cell::new(0), built: Cell::new(0) };
    let Steps { mut found, stuck, .. } = Steps::collect(relation, &config.term, &config.state, &query)?;
    for step in &mut found {
        limits.check(Limit::Nodes, relation.size(&step.config.term))?;
        step.derivation.0.reverse();
    }
    let offered = query.offered.get();
    Ok(Answer { steps: found, offered, stuck: stuck.filter(|_| offered == 0 && !relation.is_value(&config.term)) })
}

/// What all the levels of one question share.
struct Query<'a> {
    wanted: Wanted,
    limits: &'a Limits,
    offered: Cell<usize>,
    /// Layers built for all the successors together, which is quadratic in a long chain of choices.
    built: Cell<u64>,
}

/// Where [`Relation::step`] puts the rules that apply to a term.
///
/// Each method returns what `step` does, so that a rule is one match arm. Where several rules apply, call one method
/// after another, with `?`.
pub struct Steps<'a, R: Relation> {
    term: &'a R::Term,
    state: &'a Arc<R::State>,
    query: &'a Query<'a>,
    /// Derivations here are innermost first.
    found: Vec<Step<R>>,
    focus: Option<Shown>,
    stuck: Option<Stuck>,
}

impl<'a, R: Relation> Steps<'a, R> {
    fn collect(
        relation: &R,
        term: &'a R::Term,
        state: &'a Arc<R::State>,
        query: &'a Query<'a>,
    ) -> Result<Self, LimitError> {
        let mut out = Steps { term, state, query, found: Vec::new(), focus: None, stuck: None };
        grow(|| relation.step(term, &mut out))?;
        if out.needs_reason() && !relation.is_value(term) {
            out.stuck("no rule applies")?;
        }
        Ok(out)
    }

    /// The state before the step.
    pub fn state(&self) -> &'a R::State {
        self.state
    }

    /// The limits that arithmetic and substitution must keep to.
    pub fn limits(&self) -> &'a Limits {
        self.query.limits
    }

    /// By `rule`, which has no step as a premise, the term steps to `next`. The state stays.
    pub fn axiom(&mut self, rule: &'static str, next: R::Term) -> Result<(), LimitError> {
        self.offer(rule, Config { term: next, state: Arc::clone(self.state) })
    }

    /// As [`axiom`](Steps::axiom), and the state becomes `state`.
    pub fn effect(&mut self, rule: &'static str, next: R::Term, state: R::State) -> Result<(), LimitError> {
        self.offer(rule, Config::new(next, state))
    }

    /// By the congruence `rule`, if `part` steps to `p` under `relation` then the term steps to `rebuild(p)`.
    ///
    /// `relation` is `self` for a part of the same sort, and another relation on the same state for, say, the
    /// expression in a command. The recursion is safe at any depth.
    pub fn inside<P: Relation<State = R::State>>(
        &mut self,
        rule: &'static str,
        relation: &P,
        part: &P::Term,
        rebuild: impl Fn(P::Term) -> R::Term,
    ) -> Result<(), LimitError> {
        if self.query.wanted.only.is_some_and(|index| self.query.offered.get() > index) {
            return Ok(());
        }
        let premises = Steps::collect(relation, part, self.state, self.query)?;
        self.stuck = self.stuck.take().or(premises.stuck);
        for Step { config: Config { term, state }, derivation, focus } in premises.found {
            self.conclude(rule, Step { config: Config { term: rebuild(term), state }, derivation, focus })?;
        }
        Ok(())
    }

    /// Says why no rule applies here. Without it, the innermost part that is neither a value nor able to step is
    /// blamed, with no particular reason.
    pub fn stuck(&mut self, reason: impl Display) -> Result<(), LimitError> {
        if self.needs_reason() {
            let part = self.focus.clone().unwrap_or_else(|| Rc::new(self.term.clone()));
            self.stuck = Some(Stuck { part, reason: reason.to_string() });
        }
        Ok(())
    }

    /// Narrows what is marked as about to change, or as stuck, from the whole term to `part` of it, such as the first
    /// instruction of a program. It holds for the calls that follow.
    pub fn focus(&mut self, part: impl Display + 'static) {
        self.focus = Some(Rc::new(part));
    }

    fn needs_reason(&self) -> bool {
        self.query.offered.get() == 0 && self.stuck.is_none()
    }

    fn offer(&mut self, rule: &'static str, config: Config<R>) -> Result<(), LimitError> {
        let index = self.query.offered.replace(self.query.offered.get() + 1);
        if self.query.wanted.only.is_some_and(|wanted| wanted != index) {
            return Ok(());
        }
        self.conclude(rule, Step { config, derivation: Derivation(Vec::new()), focus: self.focus.clone() })
    }

    fn conclude(&mut self, rule: &'static str, mut step: Step<R>) -> Result<(), LimitError> {
        self.query.built.update(|built| built + 1);
        self.query.limits.check(Limit::Nodes, self.query.built.get())?;
        if self.query.wanted.derivations {
            let (before, after) = (Rc::new(self.term.clone()), Rc::new(step.config.term.clone()));
            let premises = step.derivation.0.len().min(1);
            step.derivation.0.push(Inference { rule, before, after, premises });
        }
        self.found.push(step);
        Ok(())
    }
}
