//! The reduction graph, with its configurations and steps in full.

use crate::semantics::{Config, Relation, Step, Stuck};

/// A reduction graph, from [`Exploration::graph`](super::Exploration::graph).
pub struct Graph<R: Relation> {
    pub(super) nodes: Vec<Config<R>>,
    pub(super) edges: Vec<Transition<R>>,
    pub(crate) stuck: Vec<Option<Stuck>>,
    /// For each node, whether the search stopped before looking at its successors.
    pub(crate) open: Vec<bool>,
}

impl<R: Relation> Graph<R> {
    /// The configurations. Every run begins at the first.
    pub fn nodes(&self) -> &[Config<R>] {
        &self.nodes
    }

    /// The edges, in the order of their sources.
    pub fn edges(&self) -> &[Transition<R>] {
        &self.edges
    }
}

/// An edge of a [`Graph`].
///
/// After a [`full`](super::Search::full) search it is one step. After another it may be several, and may end at a
/// configuration that differs from its target in the order of its threads.
pub struct Transition<R: Relation> {
    pub(super) source: usize,
    pub(super) target: usize,
    pub(super) first: Step<R>,
    pub(super) steps: usize,
}

impl<R: Relation> Transition<R> {
    /// The index of the node that it leaves.
    pub fn source(&self) -> usize {
        self.source
    }

    /// The index of the node that it enters.
    pub fn target(&self) -> usize {
        self.target
    }

    /// Its first step.
    pub fn first(&self) -> &Step<R> {
        &self.first
    }

    /// How many steps it stands for.
    pub fn steps(&self) -> usize {
        self.steps
    }
}
