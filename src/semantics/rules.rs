//! Collecting the steps of one configuration.
//!
//! An axiom starts a successor at the part that changes. Each congruence rule on the way back out wraps it in one more
//! layer of the term, and adds itself to the derivation.

use std::cell::Cell;
use std::fmt::Display;
use std::rc::Rc;
use std::sync::Arc;

use super::derivation::Shown;
use super::step::Wanted;
use super::{Config, Derivation, Inference, Relation, Step, Stuck};
use crate::base::grow;
use crate::{Limit, LimitError, Limits};

/// What all the levels of one question share.
pub(super) struct Query<'a> {
    wanted: Wanted,
    limits: &'a Limits,
    pub offered: Cell<usize>,
    /// Layers built for all the successors together, which is quadratic in a long chain of choices.
    built: Cell<u64>,
    /// The sum of [`toll`] over every part that was entered.
    pub toll: Cell<u64>,
}

impl<'a> Query<'a> {
    pub fn new(wanted: Wanted, limits: &'a Limits) -> Result<Self, LimitError> {
        limits.poll().map(|()| Query { wanted, limits, offered: Cell::new(0), built: Cell::new(0), toll: Cell::new(0) })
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
fn toll(depth: u64) -> u64 {
    match depth {
        ..1000 => 0,
        1000..100_000 => 1,
        _ => 100,
    }
}

/// A step on its way out from the axiom to the whole term.
pub(super) struct Draft<T, S> {
    term: T,
    change: Change<S>,
    /// Innermost first.
    inferences: Vec<Inference>,
    focus: Option<Shown>,
}

type Drafts<R> = Vec<Draft<<R as Relation>::Term, <R as Relation>::State>>;

enum Change<S> {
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

/// Where [`Relation::step`] puts the rules that apply to a term.
///
/// Each method returns what `step` does, so that a rule is one match arm. Where several rules apply, call one method
/// after another, with `?`.
pub struct Steps<'a, R: Relation> {
    term: &'a R::Term,
    state: &'a R::State,
    query: &'a Query<'a>,
    depth: u64,
    found: Drafts<R>,
    focus: Option<Shown>,
    stuck: Option<Stuck>,
}

impl<'a, R: Relation> Steps<'a, R> {
    fn collect(
        relation: &R,
        term: &'a R::Term,
        state: &'a R::State,
        query: &'a Query<'a>,
        depth: u64,
    ) -> Result<Self, LimitError> {
        query.toll.update(|sum| sum + toll(depth));
        query.limits.check(Limit::Nodes, query.toll.get())?;
        let mut out = Steps { term, state, query, depth, found: Vec::new(), focus: None, stuck: None };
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
        self.offer(rule, next, Change::Keep)
    }

    /// As [`axiom`](Steps::axiom), and the state becomes `state`.
    pub fn effect(&mut self, rule: &'static str, next: R::Term, state: R::State) -> Result<(), LimitError> {
        self.offer(rule, next, Change::Replace(state))
    }

    /// As [`effect`](Steps::effect), but the state is edited by `update`. A trace then need not copy a large state.
    pub fn update(
        &mut self,
        rule: &'static str,
        next: R::Term,
        update: impl FnOnce(&mut R::State) + 'static,
    ) -> Result<(), LimitError> {
        self.offer(rule, next, Change::Update(Box::new(update)))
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
        let premises = Steps::collect(relation, part, self.state, self.query, self.depth + 1)?;
        self.stuck = self.stuck.take().or(premises.stuck);
        for Draft { term, change, inferences, focus } in premises.found {
            self.conclude(rule, Draft { term: rebuild(term), change, inferences, focus })?;
        }
        Ok(())
    }

    /// Says why no rule applies here. Without it, the innermost part that is neither a value nor able to step is
    /// blamed, with no particular reason.
    pub fn stuck(&mut self, reason: impl Display) -> Result<(), LimitError> {
        if self.needs_reason() {
            let part = self.focus.clone().unwrap_or_else(|| Rc::new(self.term.clone()));
            self.stuck = Some(Stuck { part, reason: reason.to_string(), is_underflow: false });
        }
        Ok(())
    }

    /// As [`stuck`](Steps::stuck), for a machine that is defined by a function, which here has no result.
    pub(crate) fn underflow(&mut self, reason: impl Display) -> Result<(), LimitError> {
        self.stuck(reason).map(|()| self.stuck.iter_mut().for_each(|stuck| stuck.is_underflow = true))
    }

    /// Narrows what is marked as about to change, or as stuck, from the whole term to `part` of it, such as the first
    /// instruction of a program. It holds for the calls that follow.
    pub fn focus(&mut self, part: impl Display + 'static) {
        self.focus = Some(Rc::new(part));
    }

    fn needs_reason(&self) -> bool {
        self.query.offered.get() == 0 && self.stuck.is_none()
    }

    fn offer(&mut self, rule: &'static str, term: R::Term, change: Change<R::State>) -> Result<(), LimitError> {
        let index = self.query.offered.replace(self.query.offered.get() + 1);
        if self.query.wanted.only.is_some_and(|wanted| wanted != index) {
            return Ok(());
        }
        self.conclude(rule, Draft { term, change, inferences: Vec::new(), focus: self.focus.clone() })
    }

    fn conclude(&mut self, rule: &'static str, mut draft: Draft<R::Term, R::State>) -> Result<(), LimitError> {
        self.query.built.update(|built| built + 1);
        self.query.limits.check(Limit::Nodes, self.query.built.get())?;
        if self.query.wanted.derivations {
            let (before, after) = (Rc::new(self.term.clone()), Rc::new(draft.term.clone()));
            let premises = draft.inferences.len().min(1);
            draft.inferences.push(Inference { rule, before, after, premises });
        }
        self.found.push(draft);
        Ok(())
    }
}
