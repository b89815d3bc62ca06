//! A step, and the ways to ask a relation for steps.

use std::fmt;
use std::sync::Arc;

use super::Shown;
use super::query::Query;
use super::{Config, Derivation, Relation, Scales, Stuck};
use crate::{LimitError, Limits};

/// One step: the configuration that it reaches, and why it may.
pub struct Step<R: Relation> {
    pub(super) config: Config<R>,
    pub(super) derivation: Derivation,
    pub(crate) focus: Option<Shown>,
    pub(crate) writes: bool,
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
        Step { config: self.config.clone(), derivation: self.derivation.clone(), focus: self.focus.clone(), ..*self }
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
    pub only: Option<usize>,
    pub derivations: bool,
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
    /// If that one is explained, it is still at least 2 whenever there are several.
    pub offered: usize,
    /// What the depth of the steps counts towards the limit on nodes.
    pub toll: u64,
    /// Set exactly when there is no step and the term is not a value.
    pub stuck: Option<Stuck>,
}

/// The steps of `config`.
pub(super) fn ask<R: Relation>(
    relation: &R,
    config: &Config<R>,
    wanted: Wanted,
    limits: &Limits,
) -> Result<Answer<R>, LimitError> {
    let query = Query::new(wanted, limits)?;
    let (drafts, stuck) = query.run(relation, config)?;
    let steps = drafts.into_iter().map(|draft| draft.finish(&mut Arc::clone(&config.state))).collect();
    Ok(Answer { steps, offered: query.offered.get(), toll: query.toll.get(), stuck })
}

/// As [`ask`] for one step, which `config` then takes if `allow` passes its toll.
/// The state changes in place unless it is shared.
pub(super) fn take<R: Relation>(
    relation: &R,
    config: &mut Config<R>,
    wanted: Wanted,
    limits: &Limits,
    allow: impl FnOnce(u64) -> Result<(), LimitError>,
) -> Result<Answer<R>, LimitError> {
    let query = Query::new(wanted, limits)?;
    let (mut drafts, stuck) = query.run(relation, config)?;
    let mut steps = Vec::new();
    if let Some(draft) = drafts.pop() {
        allow(query.toll.get())?;
        let step: Step<R> = draft.finish(&mut config.state);
        config.term = step.config.term.clone();
        steps.push(step);
    }
    Ok(Answer { steps, offered: query.offered.get(), toll: query.toll.get(), stuck })
}

/// Makes `config` take its step at `index`, and says whether there is one.
pub(crate) fn advance<R: Relation>(
    relation: &R,
    config: &mut Config<R>,
    index: usize,
    scales: &mut Scales<'_>,
) -> Result<bool, LimitError> {
    let limits = scales.limits;
    Ok(!take(relation, config, Wanted::only(index), limits, |toll| scales.add_nodes(toll))?.steps.is_empty())
}
