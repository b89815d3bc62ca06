//! Spreads marks along the edges of a graph.

#[derive(Default)]
pub(super) struct Graph {
    pub edges: Vec<(usize, usize)>,
    pub marked: Vec<usize>,
}

impl Graph {
    pub fn spread(mut self, nodes: usize) -> Vec<bool> {
        self.edges.sort_unstable();
        let mut is_marked = vec![false; nodes];
        while let Some(node) = self.marked.pop() {
            if !std::mem::replace(&mut is_marked[node], true) {
                let edges = &self.edges[self.edges.partition_point(|&(from, _)| from < node)..];
                self.marked.extend(edges.iter().take_while(|&&(from, _)| from == node).map(|&(_, to)| to));
            }
        }
        is_marked
    }
}
