//! A reduction graph, as the page's script takes it.

use serde_json::{Value as Json, json};

use super::steps::{Terms, step, view};
use super::{layout, span};
use crate::render::budget::Bounded;
use crate::render::frames::{Audience, Frame, Picture};
use crate::render::sketch::Sketch;
use crate::render::{Answer, Renderer, paths};
use crate::semantics::{Exploration, Relation};
use crate::syntax::excerpt;

/// How much of a statement a choice shows, and reads to find that.
const STATEMENT_ROOM: usize = 40;
const MOST_READ: usize = 1024;

pub(super) fn draw<R: Relation>(
    found: &mut Exploration<'_, R>,
    renderer: &Renderer,
    terms: &mut Terms<'_>,
) -> Bounded<Json> {
    let (graph, budget) = (found.graph().map_err(|limit| limit.to_string())?, terms.budget);
    let picture = |config| Picture::of(config, None, Audience::Reader, budget);
    let pictures = graph.nodes().iter().map(picture).collect::<Bounded<Vec<_>>>()?;
    let (mut labels, mut outcomes) = (vec![String::new(); pictures.len()], Vec::new());
    for (index, answer) in Answer::of_outcomes(found, &renderer.names) {
        let outcome = &found.outcomes()[index];
        let title = paths::title(outcome, &answer);
        labels[outcome.state as usize] = if outcome.stuck().is_some() { "stuck".into() } else { excerpt(&title) };
        outcomes.push(json!({ "title": title, "node": outcome.state }));
    }
    let widths: Vec<f64> = labels.iter().map(|label| 30.0 + 11.0 * label.chars().count() as f64).collect();
    let ends = Vec::from_iter(graph.edges().iter().map(|edge| (edge.source(), edge.target())));
    let drawing = layout::draw(&widths, 30.0, &ends);

    let nodes = pictures.iter().enumerate().map(|(index, picture)| {
        let stuck = graph.stuck[index].as_ref();
        let mark = span(&picture.term.text, &stuck.map_or(0..0, |stuck| picture.find(&stuck.part)));
        let mut node = json!({
            "view": view(&picture.view), "mark": mark, "stuck": stuck.map(ToString::to_string), "open": graph.open[index],
            "label": labels[index], "width": widths[index], "at": drawing.centres[index],
        });
        if let (Json::Object(node), Json::Object(term)) = (&mut node, terms.term(&picture.term)) {
            node.extend(term);
        }
        node
    });
    let nodes: Json = nodes.collect();
    let edges = graph.edges().iter().zip(&drawing.curves).map(|(edge, curve)| {
        let (from, to) = (edge.source(), edge.target());
        let frame = Frame::of(edge.first(), graph.nodes()[from].term(), &pictures[from], Audience::Reader, budget)?;
        let (who, what) = match &frame.deed {
            Some(deed) => (deed.thread.clone(), Sketch::of(&deed.statement, MOST_READ).outline(STATEMENT_ROOM)),
            None => {
                let redex = Sketch::plain(pictures[from].term.text[frame.mark.clone()].to_owned());
                (frame.rules.last().copied().unwrap_or_default().to_owned(), redex.outline(STATEMENT_ROOM / 2))
            }
        };
        let (step, length) = (step(&frame), edge.steps());
        Ok(json!({ "from": from, "to": to, "who": who, "what": what, "step": step, "length": length, "curve": curve }))
    });
    Ok(json!({ "nodes": nodes, "edges": edges.collect::<Bounded<Json>>()?, "outcomes": outcomes }))
}
