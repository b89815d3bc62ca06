//! Keeps the tree that a parser builds within [`Limit::Nodes`].

use crate::{Limit, LimitError, Limits};

/// A flat chain, such as a sum or a sequence, is a tall tree. Freeing or comparing one takes stack at every level,
/// about as much as this many nodes take.
const NODES_PER_LEVEL: u64 = 4;

pub(super) struct Gauge<'l> {
    limits: &'l Limits,
    nodes: u64,
    /// Of the innermost open chain, with the tallest of those inside it.
    height: u64,
}

/// What [`Gauge::close`] needs to go back to the chain outside.
pub(super) struct Chain(u64);

impl<'l> Gauge<'l> {
    pub fn new(limits: &'l Limits) -> Self {
        Gauge { limits, nodes: 0, height: 0 }
    }

    /// Counts one more node.
    pub fn node(&mut self) -> Result<(), LimitError> {
        self.nodes += 1;
        self.limits.check(Limit::Nodes, self.nodes)
    }

    pub fn open(&mut self) -> Chain {
        Chain(std::mem::take(&mut self.height))
    }

    /// Counts the node that joins one more part to the open chain.
    pub fn link(&mut self) -> Result<(), LimitError> {
        self.height += 1;
        // The height of an ordinary program is no concern, however low the limit.
        let toll = if self.height < 1000 { 0 } else { self.height * NODES_PER_LEVEL };
        self.node().and(self.limits.check(Limit::Nodes, toll))
    }

    pub fn close(&mut self, Chain(outer): Chain) {
        self.height = self.height.max(outer);
    }
}
