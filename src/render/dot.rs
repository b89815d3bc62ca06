//! The reduction graph, for Graphviz.

use std::io::{self, Write};

use super::budget::Bounded;
use super::{Answer, Budget, Renderer, Status, paths};
use crate::semantics::{Config, Deed, Exploration, Relation, State, Transition};

/// Graphviz takes minutes over a larger graph, and nobody could read it.
const MOST_STATES: u64 = 2000;
const LABEL_COLUMNS: usize = 48;
const LABEL_LINES: usize = 20;

pub(super) fn exploration<R: Relation>(
    renderer: &Renderer,
    found: &mut Exploration<'_, R>,
    out: &mut dyn Write,
) -> io::Result<Status> {
    let (budget, mut caption) = (renderer.budget(), paths::summary(found));
    let body = if found.states() <= MOST_STATES {
        graph(found, &budget)
    } else if found.limit().is_some() || found.outcomes().is_empty() {
        paths::first_levels(found, |first, levels| {
            caption = levels;
            graph(first, &budget)
        })
    } else {
        caption += " The graph is too large to draw, so only the outcomes are shown.";
        outcomes(renderer, found, &budget)
    };
    if let Err(why) = &body {
        caption += &format!(" Nothing is drawn: {why}.");
    }
    writeln!(out, "digraph steps {{\n  label={};\n  fontname=\"Helvetica\";", label(&[&caption]))?;
    writeln!(out, "  node [shape=box, style=rounded, fontname=\"Courier\", fontsize=11];")?;
    writeln!(out, "  edge [fontname=\"Helvetica\", fontsize=9];\n{}}}", body.as_deref().unwrap_or_default())?;
    Ok(Status::of_search(found, body.err()))
}

fn graph<R: Relation>(found: &mut Exploration<'_, R>, budget: &Budget) -> Bounded<String> {
    let graph = found.graph().map_err(|limit| limit.to_string())?;
    let mut is_final: Vec<bool> = graph.open.iter().map(|open| !open).collect();
    let mut edges = String::new();
    for edge in graph.edges() {
        let (from, to) = (edge.source(), edge.target());
        is_final[from] = false;
        edges += &format!("  {from} -> {to} [label={}];\n", label(&[&edge_name(edge, &graph.nodes()[from])]));
    }
    let mut nodes = String::new();
    for (index, config) in graph.nodes().iter().enumerate() {
        let look = match () {
            () if graph.stuck[index].is_some() => STUCK,
            () if is_final[index] => DONE,
            () if graph.open[index] => ", style=\"rounded,dashed\"",
            () => "",
        };
        let view = config.state().view();
        let state = if view.is_empty() { String::new() } else { budget.print(view)? };
        nodes += &format!("  {index} [label={}{look}];\n", label(&[&budget.print(config.term())?, &state]));
    }
    Ok(nodes + &edges)
}

fn outcomes<R: Relation>(renderer: &Renderer, found: &mut Exploration<'_, R>, budget: &Budget) -> Bounded<String> {
    let mut text = format!("  rankdir=LR;\n  start [label={}];\n", label(&[&budget.print(found.start())?]));
    for (index, answer) in Answer::of_outcomes(found, &renderer.names) {
        let schedule = paths::schedule(paths::replay(found, index, budget)?, budget)?;
        let outcome = &found.outcomes()[index];
        let look = if outcome.stuck().is_some() { STUCK } else { DONE };
        text += &format!("  {index} [label={}{look}];\n", label(&[&paths::title(outcome, &answer)]));
        text += &format!(
            "  start -> {index} [style=dashed, label={}];\n",
            label(&Vec::from_iter(schedule.iter().map(String::as_str)))
        );
    }
    Ok(text)
}

const DONE: &str = ", peripheries=2, color=darkgreen";
const STUCK: &str = ", peripheries=2, color=red";

fn edge_name<R: Relation>(edge: &Transition<R>, source: &Config<R>) -> String {
    let rules = edge.first().derivation().rules();
    let rules = match R::deed(source.term(), &rules, edge.first().config().state()) {
        Some(Deed { thread, access: Some(access), .. }) => format!("{thread} {access}"),
        _ => rules.join(", "),
    };
    if edge.steps() > 1 { format!("{rules} (+{} more)", edge.steps() - 1) } else { rules }
}

/// A quoted string that shows each paragraph as it is, wrapped and flush left.
fn label(paragraphs: &[&str]) -> String {
    let mut text = String::from('"');
    for paragraph in paragraphs.iter().filter(|paragraph| !paragraph.is_empty()) {
        let (mut column, mut lines) = (0, 1);
        for c in paragraph.chars() {
            if column >= LABEL_COLUMNS && (c == ' ' || column >= 2 * LABEL_COLUMNS) {
                text += "\\l";
                (column, lines) = (0, lines + 1);
                if lines > LABEL_LINES {
                    text += "...";
                    break;
                }
            }
            match c {
                ' ' if column == 0 => continue,
                '"' | '\\' => text.extend(['\\', c]),
                // Graphviz reads HTML entities even in plain strings.
                '&' => text += "&amp;",
                c if c.is_control() => text.push('\u{fffd}'),
                c => text.push(c),
            }
            column += 1;
        }
        text += "\\l";
    }
    text + "\""
}
