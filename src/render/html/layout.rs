//! Where the nodes and edges of a reduction graph go, in time close to linear.
//!
//! A state's row is its distance from the start. So an edge goes down exactly one row, or else sideways or back up.

/// Between the centres of two rows, and between the sides of two boxes.
const ROW: f64 = 64.0;
const GAP: f64 = 22.0;

pub(super) struct Drawing {
    /// The centre of each node.
    pub centres: Vec<[i32; 2]>,
    /// An SVG path for each edge.
    pub curves: Vec<String>,
}

/// Lays out boxes of these widths, which are numbered breadth first. The edges are in the order of their sources.
pub(super) fn draw(widths: &[f64], height: f64, edges: &[(usize, usize)]) -> Drawing {
    let (mut depths, mut parents) = (vec![0; widths.len()], vec![Vec::new(); widths.len()]);
    for &(from, to) in edges.iter().filter(|(from, to)| from < to) {
        if parents[to].is_empty() || depths[to] == depths[from] + 1 {
            depths[to] = depths[from] + 1;
            parents[to].push(from);
        }
    }
    let (mut xs, mut nodes) = (vec![0.0; widths.len()], Vec::from_iter(0..widths.len()));
    for row in nodes.chunk_by_mut(|&a, &b| depths[a] == depths[b]) {
        // Each box would like to be under its parents. Neighbours push it aside, and the row then moves back as a whole.
        for &node in &*row {
            xs[node] = parents[node].iter().map(|&parent| xs[parent]).sum::<f64>() / parents[node].len().max(1) as f64;
        }
        row.sort_by(|&a, &b| xs[a].total_cmp(&xs[b]));
        let (mut free, mut pushed) = (f64::NEG_INFINITY, 0.0);
        for &node in &*row {
            let x = f64::max(xs[node], free + widths[node] / 2.0);
            pushed += x - std::mem::replace(&mut xs[node], x);
            free = x + widths[node] / 2.0 + GAP;
        }
        row.iter().for_each(|&node| xs[node] -= pushed / row.len() as f64);
    }
    let y = |node: usize| depths[node] as f64 * ROW;
    let curve = |&(from, to): &(usize, usize)| {
        let [(x0, y0), (x1, y1), (x2, y2), (x3, y3)] = if depths[to] > depths[from] {
            let (top, bottom) = (y(from) + height / 2.0, y(to) - height / 2.0);
            [(xs[from], top), (xs[from], top), (xs[to], bottom), (xs[to], bottom)]
        } else {
            let side = |node: usize| xs[node] + widths[node] / 2.0;
            let out = side(from).max(side(to)) + 2.0 * GAP + (y(from) - y(to)).sqrt() * 2.0;
            [(side(from), y(from) + 4.0), (out, y(from) + GAP), (out, y(to) - GAP), (side(to), y(to) - 4.0)]
        };
        format!("M{x0:.0},{y0:.0} C{x1:.0},{y1:.0} {x2:.0},{y2:.0} {x3:.0},{y3:.0}")
    };
    let centres = (0..widths.len()).map(|node| [xs[node] as i32, y(node) as i32]).collect();
    Drawing { centres, curves: edges.iter().map(curve).collect() }
}
