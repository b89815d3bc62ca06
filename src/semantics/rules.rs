//! Collecting the steps of one configuration.
//!
//! An axiom starts a successor at the part that changes. Each congruence rule on the way back out wraps it in one more
//! layer of the term, and adds itself to the derivation.

use std::fmt::Display;

use super::Shown;
use super::query::{Change, Draft, Drafts, Query, toll};
use super::{Inference, Premise, Relation, Stuck};
use crate::base::grow;
use crate::{Limit, LimitError, Limits};

/// Where [`Relation::step`] puts the rules that apply to a term.
///
/// Each method returns what `step` does, so that a rule is one match arm. Where several rules apply, call one method
/// after another, with `?`.
pub struct Steps<'a, R: Relation> {
    term: &'a R::Term,
    state: &'a R::State,
    query: &'a Query<'a>,
    depth: u64,
    pub(super) found: Drafts<R>,
    focus: Option<Shown>,
    /// Of the next rule.
    given: Vec<Premise>,
    pub(super) stuck: Option<Stuck>,
}

impl<'a, R: Relation> Steps<'a, R> {
    pub(super) fn collect(
        relation: &R,
        term: &'a R::Term,
        state: &'a R::State,
        query: &'a Query<'a>,
        depth: u64,
    ) -> Result<Self, LimitError> {
        query.toll.update(|sum| sum + toll(depth));
        query.limits.check(Limit::Nodes, query.toll.get())?;
        let mut out =
            Steps { term, state, query, depth, found: Vec::new(), focus: None, given: Vec::new(), stuck: None };
        grow(|| relation.step(term, &mut out))?;
        if out.needs_reason() && !relation.is_value(term) {
            out.stuck("no rule applies")?;
        } else if out.stuck.is_some() && !query.dropped.borrow().is_empty() && relation.is_value(term) {
            out.stuck = None;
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

    /// The next rule also rests on these premises, which come before any step of a part. The relation has already
    /// checked them. They are made only if they are needed, so a search does not pay for them.
    ///
    /// ```
    /// # use stackwright::{LimitError, semantics::{Premise, Relation, Steps}};
    /// # struct Halving;
    /// # impl Relation for Halving {
    /// # type Term = u64;
    /// # type State = ();
    /// # fn is_value(&self, n: &u64) -> bool { n % 2 == 1 }
    /// # fn step(&self, n: &u64, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
    /// out.given(|| [Premise::condition(format!("{n} is even"))]).axiom("Halve", n / 2)
    /// # }}
    /// ```
    pub fn given<P: IntoIterator<Item = Premise>>(&mut self, premises: impl FnOnce() -> P) -> &mut Self {
        let query = self.query;
        if (query.wanted.derivations && !query.has_wanted()) || !query.dropped.borrow().is_empty() {
            self.given.extend(premises());
        }
        self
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
        let (query, given) = (self.query, std::mem::take(&mut self.given));
        if let Some(dropped) = query.forbidden(rule, &given) {
            return if relation.is_value(part) { Ok(()) } else { self.lacks(dropped) };
        }
        if query.has_wanted() {
            self.peek(relation, part);
            return Ok(());
        }
        let premises = Steps::collect(relation, part, self.state, query, self.depth + 1)?;
        self.stuck = self.stuck.take().or(premises.stuck);
        for Draft { term, change, inferences, focus } in premises.found {
            self.conclude(rule, &given, Draft { term: rebuild(term), change, inferences, focus })?;
        }
        Ok(())
    }

    /// Counts a step of `part` after the one that was wanted, if it is not yet known whether there is a choice.
    /// That step is not taken, so it costs no toll, and a limit that it would reach stops nothing.
    fn peek<P: Relation<State = R::State>>(&self, relation: &P, part: &P::Term) {
        let (query, toll) = (self.query, self.query.toll.get());
        if query.wanted.derivations && query.offered.get() < 2 {
            let failed = Steps::collect(relation, part, self.state, query, self.depth + 1).is_err();
            query.offered.update(|offered| offered + usize::from(failed));
            query.toll.set(toll);
        }
    }

    /// The term has the steps of `relation` that use none of the rules in `dropped`.
    pub(super) fn all_but<P>(&mut self, relation: &P, dropped: &[&'static str]) -> Result<(), LimitError>
    where
        P: Relation<Term = R::Term, State = R::State>,
    {
        let outer = self.query.dropped.borrow().len();
        self.query.dropped.borrow_mut().extend(dropped);
        let steps = Steps::collect(relation, self.term, self.state, self.query, self.depth);
        self.query.dropped.borrow_mut().truncate(outer);
        steps.map(|steps| (self.found, self.stuck) = (steps.found, steps.stuck))
    }

    /// Says why no rule applies here. Without it, the innermost part that is neither a value nor able to step is
    /// blamed, with no particular reason.
    pub fn stuck(&mut self, reason: impl Display) -> Result<(), LimitError> {
        if self.needs_reason() {
            let part = self.focus.clone().unwrap_or_else(|| Shown::term::<R>(self.term));
            self.stuck = Some(Stuck { part, reason: reason.to_string(), is_underflow: false, is_failure: false });
        }
        Ok(())
    }

    /// As [`stuck`](Steps::stuck), for a machine that is defined by a function, which here has no result.
    pub(crate) fn underflow(&mut self, reason: impl Display) -> Result<(), LimitError> {
        self.stuck(reason).map(|()| self.stuck.iter_mut().for_each(|stuck| stuck.is_underflow = true))
    }

    /// As [`stuck`](Steps::stuck), for an instruction that fails.
    pub(crate) fn fail(&mut self, reason: impl Display) -> Result<(), LimitError> {
        self.stuck(reason).map(|()| self.stuck.iter_mut().for_each(|stuck| stuck.is_failure = true))
    }

    /// Narrows what is marked as about to change, or as stuck, from the whole term to `part` of it, such as the first
    /// instruction of a program. It holds for the calls that follow.
    pub fn focus(&mut self, part: impl Display + 'static) {
        self.focus = Some(Shown::text(part));
    }

    fn needs_reason(&self) -> bool {
        self.query.offered.get() == 0 && self.stuck.is_none()
    }

    fn lacks(&mut self, rule: &str) -> Result<(), LimitError> {
        self.stuck(format_args!("without {rule}, no rule applies"))
    }

    fn offer(&mut self, rule: &'static str, term: R::Term, change: Change<R::State>) -> Result<(), LimitError> {
        let given = std::mem::take(&mut self.given);
        if let Some(dropped) = self.query.forbidden(rule, &given) {
            return self.lacks(dropped);
        }
        let index = self.query.offered.replace(self.query.offered.get() + 1);
        if self.query.wanted.only.is_some_and(|wanted| wanted != index) {
            return Ok(());
        }
        self.conclude(rule, &given, Draft { term, change, inferences: Vec::new(), focus: self.focus.clone() })
    }

    fn conclude(
        &mut self,
        rule: &'static str,
        given: &[Premise],
        mut draft: Draft<R::Term, R::State>,
    ) -> Result<(), LimitError> {
        self.query.built.update(|built| built + 1);
        self.query.limits.check(Limit::Nodes, self.query.built.get())?;
        if self.query.wanted.derivations {
            let (before, after) = (Shown::term::<R>(self.term), Shown::term::<R>(&draft.term));
            let part = (!draft.inferences.is_empty()).then_some(None);
            let mut above = Inference::file(given, R::SIDES, &mut draft.inferences);
            above.extend(part);
            draft.inferences.push(Inference { rule, before, after, sides: R::SIDES, above });
        }
        self.found.push(draft);
        Ok(())
    }
}
