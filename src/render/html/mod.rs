//! One page that needs nothing else. Rust writes the data, as JSON, and a script shows it.
//!
//! Program text reaches the page only inside that JSON, and the script only ever sets it as text.

mod graph;
mod layout;
mod steps;

use std::io::{self, Write};
use std::ops::Range;

use serde_json::{Value as Json, json};
use steps::Terms;

use super::frames::{Audience, Frames};
use super::judgement::Judgement;
use super::{Answer, Renderer, Status, paths};
use crate::semantics::{Exploration, Relation};

/// What a kind of page adds to the shell.
pub(super) struct Kind {
    body: &'static str,
    style: &'static str,
    scripts: &'static [&'static str],
}

const STEPS: Kind = Kind {
    body: include_str!("steps.html"),
    style: include_str!("steps.css"),
    scripts: &[include_str!("terms.js"), include_str!("graph.js"), include_str!("steps.js")],
};

pub(super) const MACHINE: Kind = Kind {
    body: include_str!("machine.html"),
    style: include_str!("machine.css"),
    scripts: &[include_str!("machine.js")],
};

pub(super) fn trace<R: Relation>(frames: Frames<'_, R>, out: &mut dyn Write) -> io::Result<Status> {
    page(&STEPS, "Trace", out, |out| {
        let mut terms = Terms::new(frames.budget);
        out.write_all(b"{\"runs\":[")?;
        let status = terms.run(frames, "", out)?;
        write!(out, "],\"definitions\":{}}}", embedded(&terms.definitions())).map(|()| status)
    })
}

pub(super) fn derivation(tree: &[Judgement], status: &Status, out: &mut dyn Write) -> io::Result<()> {
    let data = json!({ "derivation": steps::tree(tree), "summary": status.message() });
    page(&STEPS, "Derivation", out, |out| out.write_all(embedded(&data).as_bytes()))
}

pub(super) fn exploration<R: Relation>(
    renderer: &Renderer,
    found: &mut Exploration<'_, R>,
    out: &mut dyn Write,
) -> io::Result<Status> {
    let (budget, mut summary, mut cut) = (renderer.budget(), paths::summary(found), None);
    let mut terms = Terms::new(&budget);
    let drawn = if found.states() <= Renderer::MAX_DRAWN_STATES {
        graph::draw(found, renderer, &mut terms).ok()
    } else if found.limit().is_some() || found.outcomes().is_empty() {
        paths::first_levels(found, |first, levels| {
            graph::draw(first, renderer, &mut terms).ok().inspect(|_| summary = levels)
        })
    } else {
        None
    };
    page(&STEPS, "Every run", out, |out| {
        if let Some(graph) = drawn {
            write!(out, "{{\"graph\":{},", embedded(&graph))?;
        } else {
            summary += " The graph is too large to draw, so here is a path to each outcome.";
            out.write_all(b"{\"runs\":[")?;
            for (position, (index, answer)) in Answer::of_outcomes(found, &renderer.names).iter().enumerate() {
                let title = paths::title(&found.outcomes()[*index], answer);
                let status = match paths::replay(found, *index, &budget) {
                    Ok(path) => {
                        out.write_all(if position == 0 { b"" } else { b"," })?;
                        terms.run(Frames::new(path, Audience::Reader, &budget, &renderer.names), &title, out)?
                    }
                    Err(why) => Status::Limit(why),
                };
                if let Status::Limit(why) = status {
                    summary += &format!(" Not all of the paths are here: {}.", cut.insert(why));
                    break;
                }
            }
            out.write_all(b"],")?;
        }
        write!(out, "\"definitions\":{},\"summary\":{}}}", embedded(&terms.definitions()), embedded(&summary.into()))
    })?;
    Ok(Status::of_search(found, cut))
}

pub(super) fn page<T>(
    kind: &Kind,
    title: &str,
    out: &mut dyn Write,
    data: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let html = include_str!("shell.html").replace("{title}", title).replace("{body}", kind.body);
    let (before, after) = html.split_once("{data}").expect("the page has a place for its data");
    out.write_all(before.replace("{style}", &[include_str!("shell.css"), kind.style].concat()).as_bytes())?;
    let result = data(out)?;
    let script = include_str!("shell.js").to_owned() + &kind.scripts.concat();
    out.write_all(after.replace("{script}", &script).as_bytes()).map(|()| result)
}

/// JSON that cannot end the `<script>` that holds it.
pub(super) fn embedded(value: &Json) -> String {
    value.to_string().replace('<', "\\u003c")
}

/// The length of `text` as JavaScript counts it, in UTF-16 code units.
fn units(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.encode_utf16().count() }
}

fn span(text: &str, range: &Range<usize>) -> [usize; 2] {
    [units(&text[..range.start]), units(&text[..range.end])]
}
