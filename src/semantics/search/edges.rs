//! The edges that a breadth-first search has seen, as flat arrays of state numbers.

use super::intern::Id;
use super::space::Edge;

pub(super) struct Edges {
    /// The successors of every expanded state, one state after another.
    targets: Vec<Id>,
    /// Where each expanded state's successors end in `targets`.
    ends: Vec<usize>,
    /// The state from which each was first reached. The start is its own.
    parents: Vec<Id>,
}

impl Edges {
    pub fn new() -> Edges {
        Edges { targets: Vec::new(), ends: Vec::new(), parents: vec![0] }
    }

    pub fn found(&self) -> usize {
        self.parents.len()
    }

    /// The oldest state whose successors are not yet known.
    pub fn next_unexpanded(&self) -> Option<Id> {
        (self.ends.len() < self.found()).then_some(self.ends.len() as Id)
    }

    /// Records the successors of [`Edges::next_unexpanded`], less those that would make more than `most` states.
    pub fn record(&mut self, successors: &[Id], most: u64) {
        let state = self.ends.len() as Id;
        for &next in successors.iter().filter(|&&next| u64::from(next) < most) {
            if next as usize == self.found() {
                self.parents.push(state);
            }
            self.targets.push(next);
        }
        self.ends.push(self.targets.len());
    }

    /// The successors of `state`, or `None` if it was not expanded.
    pub fn successors(&self, state: Id) -> Option<&[Id]> {
        let end = *self.ends.get(state as usize)?;
        Some(&self.targets[state.checked_sub(1).map_or(0, |before| self.ends[before as usize])..end])
    }

    pub fn first_edge_into(&self, state: Id) -> Edge {
        Edge { from: (state != 0).then(|| self.parents[state as usize]), to: state }
    }

    /// A shortest way from the start to `state`.
    pub fn path_to(&self, state: Id) -> Vec<Edge> {
        let back = |edge: &Edge| edge.from.map(|from| self.first_edge_into(from));
        let mut path: Vec<Edge> = std::iter::successors(Some(self.first_edge_into(state)), back).collect();
        path.reverse();
        path
    }

    /// Peels off states that nothing leads to. Whatever is left lies on or after a cycle.
    pub fn has_cycle(&self) -> bool {
        let mut incoming = vec![0u32; self.found()];
        self.targets.iter().for_each(|&target| incoming[target as usize] += 1);
        let mut free: Vec<Id> = if incoming[0] == 0 { vec![0] } else { Vec::new() };
        let mut left = self.found();
        while let Some(state) = free.pop() {
            left -= 1;
            for &next in self.successors(state).unwrap_or_default() {
                incoming[next as usize] -= 1;
                if incoming[next as usize] == 0 {
                    free.push(next);
                }
            }
        }
        left > 0
    }
}
