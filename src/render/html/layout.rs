//! Where the nodes and edges of a graph go. `layout-rs` decides, and the page draws.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

pub(super) struct Drawing {
    /// The centre of each node.
    pub centres: Vec<[i32; 2]>,
    /// An SVG path for each edge, and whether it runs from the target to the source.
    pub curves: Vec<(String, bool)>,
}

/// Lays out boxes of these widths, from the top down.
pub(super) fn draw(widths: &[f64], height: f64, edges: &[(usize, usize)]) -> Drawing {
    let mut drawing = Drawing { centres: Vec::new(), curves: vec![Default::default(); edges.len()] };
    if widths.is_empty() {
        return drawing;
    }
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let mut add = |&width: &f64| {
        let size = Point::new(width, height);
        graph.add_node(Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::TopToBottom, size))
    };
    let nodes: Vec<_> = widths.iter().map(&mut add).collect();
    for (index, &(from, to)) in edges.iter().enumerate() {
        graph.add_edge(Arrow::simple_with_properties("", index.to_string()), nodes[from], nodes[to]);
    }
    graph.do_it(false, false, false, &mut drawing);
    drawing.centres = nodes.iter().map(|&node| graph.pos(node).center()).map(|at| [at.x as i32, at.y as i32]).collect();
    drawing
}

impl RenderBackend for Drawing {
    /// `path` holds the start and its control point, and then a control point before each later point.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        edge: Option<String>,
        _: &str,
    ) {
        let Some(curve) = edge.and_then(|index| self.curves.get_mut(index.parse::<usize>().ok()?)) else { return };
        let segment = |(index, (a, b)): (usize, &(Point, Point))| {
            let (first, second) = [("M", " C"), (" ", " "), (" S", " ")][index.min(2)];
            format!("{first}{:.0},{:.0}{second}{:.0},{:.0}", a.x, a.y, b.x, b.y)
        };
        *curve = (path.iter().enumerate().map(segment).collect(), heads.0);
    }

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
