//! What the cycles among declarations decide: which types belong together, and each one's zero.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::grow;

/// The strongly connected components of a graph, each after those that it leads to. This is Tarjan's algorithm.
pub(super) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = usize::MAX - 1;
    const PLACED: usize = usize::MAX;

    fn visit(node: usize, edges: &[Vec<usize>], low: &mut [usize], open: &mut Vec<usize>, all: &mut Vec<Vec<usize>>) {
        let height = open.len();
        low[node] = height;
        open.push(node);
        for &next in &edges[node] {
            if low[next] == UNSEEN {
                grow(|| visit(next, edges, low, open, all));
            }
            low[node] = low[node].min(low[next]);
        }
        if low[node] == height {
            open[height..].iter().for_each(|&member| low[member] = PLACED);
            all.push(open.split_off(height));
        }
    }

    let (mut low, mut all) = (vec![UNSEEN; edges.len()], Vec::new());
    for node in 0..edges.len() {
        if low[node] == UNSEEN {
            visit(node, edges, &mut low, &mut Vec::new(), &mut all);
        }
    }
    all
}

pub(super) fn is_cycle(component: &[usize], edges: &[Vec<usize>]) -> bool {
    component.len() > 1 || edges[component[0]].contains(&component[0])
}

/// What a constructor's fields hold directly.
pub(super) struct Needs {
    /// Types of the same group.
    pub members: Vec<usize>,
    /// The greatest depth among the others.
    pub depth: usize,
}

/// For each type, its least depth and the first constructor that has it; `None` if it has no finite value.
pub(super) fn shallowest(types: &[Vec<Needs>]) -> Vec<Option<(usize, usize)>> {
    let (mut waiting, mut ready) = (vec![Vec::new(); types.len()], BinaryHeap::new());
    let mut missing: Vec<Vec<usize>> = Vec::new();
    for (ty, constructors) in types.iter().enumerate() {
        missing.push(constructors.iter().map(|needs| needs.members.len()).collect());
        for (index, needs) in constructors.iter().enumerate() {
            needs.members.iter().for_each(|&member| waiting[member].push((ty, index)));
            ready.extend(needs.members.is_empty().then_some(Reverse((needs.depth + 1, index, ty))));
        }
    }
    let mut found = vec![None; types.len()];
    while let Some(Reverse((depth, index, ty))) = ready.pop() {
        found[ty].get_or_insert((depth, index));
        for (user, index) in std::mem::take(&mut waiting[ty]) {
            missing[user][index] -= 1;
            if missing[user][index] == 0 {
                ready.push(Reverse((depth.max(types[user][index].depth) + 1, index, user)));
            }
        }
    }
    found
}

/// The constructor of each type's zero: the first, or the `shallowest` where the zero would then hold itself.
pub(super) fn zeros(types: &[Vec<Needs>], shallowest: &[usize]) -> Vec<usize> {
    // Each change can close a new cycle. Only a declaration that is made to be slow needs more rounds than this.
    const MOST_ROUNDS: usize = 100;
    let mut chosen = vec![0; types.len()];
    for _ in 0..MOST_ROUNDS {
        let edges: Vec<Vec<usize>> = types.iter().zip(&chosen).map(|(ty, &index)| ty[index].members.clone()).collect();
        let mut cycles = components(&edges);
        cycles.retain(|component| is_cycle(component, &edges));
        if cycles.is_empty() {
            return chosen;
        }
        cycles.into_iter().flatten().for_each(|ty| chosen[ty] = shallowest[ty]);
    }
    shallowest.to_vec()
}
