//! What a search found.

use super::edges::Edges;
use super::{Edge, Graph, Id, Space, Transition};
use crate::semantics::step::{Wanted, ask};
use crate::semantics::{Config, Relation, Stuck, Trace};
use crate::{Limit, LimitError, Limits};

/// The result of a [`Search`](super::Search). Paths and the graph are worked out when they are asked for.
pub struct Exploration<'a, R: Relation> {
    relation: &'a R,
    start: Config<R>,
    limits: &'a Limits,
    pub(crate) goal: Goal<R::Term>,
    /// Whether a state may stand for several configurations, and an edge for several steps.
    pub(crate) is_merged: bool,
    /// `None` if a limit was reached before there was a first state.
    pub(super) space: Option<Box<dyn Space<R> + 'a>>,
    pub(super) edges: Edges,
    pub(super) outcomes: Vec<Outcome<R>>,
    pub(super) outcome_count: u64,
    pub(super) stuck_count: u64,
    pub(super) has_cycle: bool,
    pub(super) limit: Option<LimitError>,
}

/// What a search looks for.
#[derive(Clone)]
pub(crate) enum Goal<T> {
    Every,
    /// One value that passes a test.
    Test,
    /// This term, perhaps after exactly so many steps.
    Term(T, Option<u64>),
}

/// A normal form, which is a configuration that has no step; or what a search was [`reaching`](super::Search::reaching).
pub struct Outcome<R: Relation> {
    pub(super) config: Config<R>,
    pub(super) stuck: Option<Stuck>,
    pub(crate) state: Id,
}

impl<R: Relation> Outcome<R> {
    /// The configuration.
    pub fn config(&self) -> &Config<R> {
        &self.config
    }

    /// Why it is stuck, if it has no step and is not a value.
    pub fn stuck(&self) -> Option<&Stuck> {
        self.stuck.as_ref()
    }
}

impl<'a, R: Relation> Exploration<'a, R> {
    pub(super) fn new(relation: &'a R, start: Config<R>, limits: &'a Limits, goal: Goal<R::Term>) -> Self {
        Exploration {
            relation,
            start,
            limits,
            goal,
            is_merged: false,
            space: None,
            edges: Edges::new(),
            outcomes: Vec::new(),
            outcome_count: 0,
            stuck_count: 0,
            has_cycle: false,
            limit: None,
        }
    }

    /// How many states were found.
    pub fn states(&self) -> u64 {
        self.edges.found() as u64
    }

    /// The limit that cut the search short, if one did. There may then be other outcomes.
    pub fn limit(&self) -> Option<&LimitError> {
        self.limit.as_ref()
    }

    /// Whether some run goes on for ever, or `None` if the search stopped early and saw no cycle.
    pub fn diverges(&self) -> Option<bool> {
        (self.has_cycle || self.is_complete()).then_some(self.has_cycle)
    }

    /// The outcomes, nearest first, up to [`Limit::Outcomes`] of them.
    pub fn outcomes(&self) -> &[Outcome<R>] {
        &self.outcomes
    }

    /// How many outcomes were found, listed or not.
    pub fn outcome_count(&self) -> u64 {
        self.outcome_count
    }

    /// How many of those are stuck.
    pub fn stuck_count(&self) -> u64 {
        self.stuck_count
    }

    /// A run from the start to the outcome at `index` in [`outcomes`](Exploration::outcomes).
    ///
    /// # Panics
    ///
    /// If there is no such outcome.
    pub fn path(&mut self, index: usize) -> Result<Trace<'a, R>, LimitError> {
        let space = self.space.as_deref_mut().expect("an outcome is a state of the space");
        let choices = choices_to(space, &self.edges, self.start.clone(), self.outcomes[index].state)?;
        Ok(Trace::replay(self.relation, self.start.clone(), choices, self.limits))
    }

    /// The reduction graph, as far as it was searched. It holds a whole configuration for each of the
    /// [`states`](Exploration::states), and all of them together must be within [`Limit::Nodes`].
    pub fn graph(&mut self) -> Result<Graph<R>, LimitError> {
        self.limits.check(Limit::Nodes, self.relation.size(self.start.term()).saturating_mul(self.states()))?;
        let mut graph = Graph { nodes: Vec::new(), edges: Vec::new(), stuck: Vec::new(), open: Vec::new() };
        let Some(space) = self.space.as_deref_mut() else { return Ok(graph) };
        let states = 0..self.edges.found() as Id;
        for state in states.clone() {
            let edge = self.edges.first_edge_into(state);
            let mut config = edge.from.map_or(&self.start, |from| &graph.nodes[from as usize]).clone();
            space.follow(&mut config, edge, &mut Vec::new())?;
            graph.stuck.push(ask(self.relation, &config, Wanted::only(0), self.limits)?.stuck);
            // A search that stops at a limit may lose some successors of the last state that it expanded.
            let is_cut = self.limit.is_some() && self.edges.successors(state + 1).is_none();
            graph.open.push(is_cut || self.edges.successors(state).is_none());
            graph.nodes.push(config);
        }
        for (from, config) in states.zip(&graph.nodes) {
            let mut targets = self.edges.successors(from).unwrap_or_default().to_vec();
            let mut seen = std::collections::HashSet::new();
            targets.retain(|&to| seen.insert(to));
            for to in targets {
                let mut choices = Vec::new();
                space.follow(&mut config.clone(), Edge { from: Some(from), to }, &mut choices)?;
                let steps = choices.len();
                choices.truncate(1);
                let first = Trace::replay(self.relation, config.clone(), choices, self.limits).steps()?.remove(0);
                graph.edges.push(Transition { source: from as usize, target: to as usize, first, steps });
            }
        }
        Ok(graph)
    }

    pub(crate) fn relation(&self) -> &'a R {
        self.relation
    }

    pub(crate) fn limits(&self) -> &'a Limits {
        self.limits
    }

    /// How many steps the last state is from the start.
    pub(crate) fn depth(&self) -> u64 {
        self.edges.path_to(self.edges.found() as Id - 1).len() as u64 - 1
    }

    pub(crate) fn start(&self) -> &Config<R> {
        &self.start
    }

    /// Whether it looked for one outcome only.
    pub(crate) fn had_goal(&self) -> bool {
        !matches!(self.goal, Goal::Every)
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.limit.is_none() && self.edges.next_unexpanded().is_none()
    }
}

fn choices_to<R: Relation>(
    space: &mut dyn Space<R>,
    edges: &Edges,
    mut config: Config<R>,
    state: Id,
) -> Result<Vec<usize>, LimitError> {
    let mut choices = Vec::new();
    edges.path_to(state).into_iter().try_for_each(|edge| space.follow(&mut config, edge, &mut choices))?;
    Ok(choices)
}
