//! One page that needs nothing else. Rust writes the data, as JSON, and `page.js` shows it.
//!
//! Program text reaches the page only inside that JSON, and the script only ever sets it as text.

mod layout;

use std::io::{self, Write};
use std::ops::Range;

use serde_json::{Value as Json, json};

use super::budget::Bounded;
use super::frames::{Detail, Frame, Frames, Judgement};
use super::{Answer, Budget, Renderer, Status, mark, paths};
use crate::semantics::{Exploration, Relation, View};
use crate::syntax::excerpt;

pub(super) fn trace<R: Relation>(frames: Frames<'_, R>, out: &mut dyn Write) -> io::Result<Status> {
    page("Trace", out, |out| {
        out.write_all(b"{\"runs\":[")?;
        let status = run(frames, "", out)?;
        out.write_all(b"]}").map(|()| status)
    })
}

pub(super) fn derivation(tree: &[Judgement], status: &Status, out: &mut dyn Write) -> io::Result<()> {
    let tree: Vec<Json> = tree.iter().map(|it| json!([it.rule, it.before, it.after, it.premises])).collect();
    page("Derivation", out, |out| embed(&json!({ "derivation": tree, "summary": status.message() }), out))
}

pub(super) fn exploration<R: Relation>(
    renderer: &Renderer,
    found: &mut Exploration<'_, R>,
    out: &mut dyn Write,
) -> io::Result<Status> {
    let (budget, mut summary, mut cut) = (renderer.budget(), paths::summary(found), None);
    let answers = Answer::of_outcomes(found, &renderer.names);
    page("Every run", out, |out| {
        let drawn = (found.states() <= Renderer::MAX_DRAWN_STATES).then(|| graph(found, &answers, &budget));
        if let Some(Ok(graph)) = drawn {
            return embed(&json!({ "graph": graph, "summary": summary }), out);
        }
        summary += " The graph is too large to draw, so here is a path to each outcome.";
        out.write_all(b"{\"runs\":[")?;
        for (position, (index, answer)) in answers.iter().enumerate() {
            let title = paths::title(&found.outcomes()[*index], answer);
            let status = match paths::replay(found, *index, &budget) {
                Ok(path) => {
                    out.write_all(if position == 0 { b"" } else { b"," })?;
                    run(Frames::new(path, &budget, &renderer.names), &title, out)?
                }
                Err(why) => Status::Limit(why),
            };
            if let Status::Limit(why) = status {
                summary += &format!(" Not all of the paths are here: {}.", cut.insert(why));
                break;
            }
        }
        out.write_all(b"],\"summary\":")?;
        embed(&summary.into(), out).and_then(|()| out.write_all(b"}"))
    })?;
    Ok(Status::of_search(found, cut))
}

fn page<T>(title: &str, out: &mut dyn Write, data: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
    let html = include_str!("page.html").replace("{title}", title).replace("{style}", include_str!("page.css"));
    let html = html.replace("{script}", include_str!("page.js"));
    let (before, after) = html.split_once("{data}").expect("the page has a place for its data");
    out.write_all(before.as_bytes())?;
    let result = data(out)?;
    out.write_all(after.as_bytes()).map(|()| result)
}

/// Writes JSON that cannot end the `<script>` that holds it.
fn embed(value: &Json, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(value.to_string().replace('<', "\\u003c").as_bytes())
}

fn run<R: Relation>(mut frames: Frames<'_, R>, title: &str, out: &mut dyn Write) -> io::Result<Status> {
    out.write_all(b"{\"start\":")?;
    embed(&json!({ "title": title, "term": frames.term, "view": view(&frames.first_view) }), out)?;
    let mut separator = "";
    out.write_all(b",\"steps\":[")?;
    while let Some(frame) = frames.next(Detail::Tree) {
        out.write_all(std::mem::replace(&mut separator, ",\n").as_bytes())?;
        embed(&step(&frame), out)?;
    }
    let end = frames.end();
    out.write_all(b"],\"end\":")?;
    embed(&json!({ "status": end.status.name(), "text": end.summary(), "mark": span(&end.term, &end.mark) }), out)?;
    out.write_all(b"}").map(|()| end.status)
}

fn step(frame: &Frame) -> Json {
    // A judgement's terms are nearly always pieces of the whole ones, and then only their places are written.
    let piece = |whole: &str, part: &str, earliest: usize| {
        let from = whole.floor_char_boundary(earliest);
        let found = whole[from..].find(part).map(|at| from + at).or_else(|| whole.find(part));
        found.map_or_else(|| part.into(), |at| span(whole, &(at..at + part.len())))
    };
    let level = |it: &Judgement| {
        let before = piece(&frame.before, &it.before, frame.mark.end.saturating_sub(it.before.len()));
        json!([it.rule, before, piece(&frame.after, &it.after, 0), it.premises])
    };
    let tree: Vec<Json> = frame.tree.iter().map(level).collect();
    json!({ "mark": span(&frame.before, &frame.mark), "tree": tree, "term": frame.after, "view": frame.view.as_ref().map(view) })
}

/// A range of bytes as JavaScript counts it, in UTF-16 code units.
fn span(text: &str, range: &Range<usize>) -> Json {
    let units = |text: &str| if text.is_ascii() { text.len() } else { text.encode_utf16().count() };
    json!([units(&text[..range.start]), units(&text[..range.end])])
}

fn view(view: &View) -> Json {
    let bindings =
        |store: &[(crate::Name, String)]| store.iter().map(|(name, value)| json!([name.to_string(), value])).collect();
    json!({ "stack": view.stack, "types": view.types, "store": view.store.as_deref().map::<Json, _>(bindings) })
}

fn graph<R: Relation>(found: &mut Exploration<'_, R>, answers: &[(usize, Answer)], budget: &Budget) -> Bounded<Json> {
    let graph = found.graph().map_err(|limit| limit.to_string())?;
    let terms = graph.nodes().iter().map(|config| budget.print(config.term())).collect::<Bounded<Vec<_>>>()?;
    let (mut labels, mut outcomes) = (vec![String::new(); terms.len()], Vec::new());
    for (index, answer) in answers {
        let outcome = &found.outcomes()[*index];
        labels[outcome.state as usize] = if outcome.stuck().is_some() { "stuck".into() } else { excerpt(answer) };
        outcomes.push(json!({ "title": paths::title(outcome, answer), "node": outcome.state }));
    }
    let widths: Vec<f64> = labels.iter().map(|label| 30.0 + 11.0 * label.chars().count() as f64).collect();
    let ends = Vec::from_iter(graph.edges().iter().map(|edge| (edge.source(), edge.target())));
    let drawing = layout::draw(&widths, 30.0, &ends);

    let node = |index: usize| -> Bounded<Json> {
        let (term, stuck) = (&terms[index], graph.stuck[index].as_ref());
        let mark = stuck.map_or(0..0, |stuck| mark::first(term, &stuck.part().to_string()));
        Ok(json!({
            "term": term, "view": view(&budget.view(graph.nodes()[index].state())?), "mark": span(term, &mark),
            "stuck": stuck.map(ToString::to_string), "open": graph.open[index],
            "label": labels[index], "width": widths[index], "at": drawing.centres[index],
        }))
    };
    let edges = graph.edges().iter().zip(&drawing.curves).map(|(edge, curve)| {
        let (from, to) = (edge.source(), edge.target());
        let first = step(&Frame::of(edge.first(), &terms[from], Detail::Tree, budget)?);
        Ok(json!({ "from": from, "to": to, "step": first, "length": edge.steps(), "curve": curve }))
    });
    let (nodes, edges) = ((0..terms.len()).map(node).collect::<Bounded<Json>>()?, edges.collect::<Bounded<Json>>()?);
    Ok(json!({ "nodes": nodes, "edges": edges, "outcomes": outcomes }))
}
