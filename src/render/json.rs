//! JSON. The long lists are written as they are made, so `status` comes after them.

use std::fmt::Display;
use std::io::{self, Write};

use serde_json::{Map, Value as Json, json};

use super::answer::store_json;
use super::budget::Bounded;
use super::frames::Frames;
use super::judgement::Judgement;
use super::{Answer, Budget, Renderer, Status, paths};
use crate::semantics::{Exploration, Relation};

pub(super) fn trace<R: Relation>(mut frames: Frames<'_, R>, out: &mut dyn Write) -> io::Result<Status> {
    let mut steps = List::open("steps", out)?;
    while let Some(frame) = frames.next() {
        let mut step = json!({ "rules": frame.rules, "term": frame.after.term.text });
        if let Some(view) = frame.written() {
            step["stack"] = view.stack.clone().into();
            if let Some(types) = &view.types {
                step["types"] = types.as_slice().into();
            }
        }
        if frame.had_choice {
            step["choice"] = true.into();
        }
        steps.push(step.to_string())?;
    }
    let end = frames.end();
    let mut fields = end.answer.fields();
    if end.answer.value.is_some() && !end.answer.view.is_empty() {
        fields.insert("store".into(), store_json(&end.answer.view));
    }
    fields.extend(end.note.map(|note| ("note".into(), note.into())));
    steps.close(fields, &end.status).map(|()| end.status)
}

pub(super) fn derivation(tree: &[Judgement], status: &Status, out: &mut dyn Write) -> io::Result<()> {
    let mut list = List::open("derivation", out)?;
    for Judgement { rule, left, right, premises, .. } in tree {
        list.push(json!({ "rule": rule, "term": left, "value": right, "premises": premises }))?;
    }
    list.close(Answer { value: tree.first().and_then(|root| root.right.clone()), ..Answer::default() }.fields(), status)
}

pub(super) fn exploration<R: Relation>(
    renderer: &Renderer,
    found: &mut Exploration<'_, R>,
    out: &mut dyn Write,
) -> io::Result<Status> {
    let (budget, mut cut) = (renderer.budget(), None);
    let mut list = List::open("outcomes", out)?;
    for (index, answer) in Answer::of_outcomes(found, &renderer.names) {
        let mut fields = answer.fields();
        let outcome = &found.outcomes()[index];
        if !answer.is_final {
            fields.insert("term".into(), budget.print(outcome.config().term()).ok().into());
        }
        fields.extend(outcome.stuck().map(|stuck| ("stuck".into(), stuck.to_string().into())));
        let path = path(found, index, &budget).unwrap_or_else(|why| {
            cut = Some(why);
            "null".into()
        });
        list.push(format_args!("{{{}\"path\":{path}}}", members(&fields)))?;
    }
    let status = Status::of_search(found, cut);
    let counts = [("outcome_count", json!(found.outcome_count())), ("states", json!(found.states()))];
    let fields = counts.into_iter().chain([("merged", json!(found.is_merged)), ("diverges", json!(found.diverges()))]);
    list.close(fields.map(|(key, value)| (key.to_owned(), value)).collect(), &status).map(|()| status)
}

fn path<R: Relation>(found: &mut Exploration<'_, R>, index: usize, budget: &Budget) -> Bounded<String> {
    let (mut path, mut text) = (paths::replay(found, index, budget)?, String::from("["));
    while let Some(rules) = paths::next_rules(&mut path, budget)? {
        text += if text.len() > 1 { "," } else { "" };
        text += &serde_json::to_string(&rules).expect("strings are JSON");
    }
    Ok(text + "]")
}

/// The members of an object, each followed by a comma.
fn members(fields: &Map<String, Json>) -> String {
    fields.iter().map(|(key, value)| format!("{}:{value},", json!(key))).collect()
}

/// An object whose first member is a list that is still being written.
struct List<'o> {
    out: &'o mut dyn Write,
    separator: &'static str,
}

impl<'o> List<'o> {
    fn open(key: &str, out: &'o mut dyn Write) -> io::Result<Self> {
        write!(out, "{{\"{key}\":[").map(|()| List { out, separator: "" })
    }

    fn push(&mut self, item: impl Display) -> io::Result<()> {
        write!(self.out, "{}{item}", std::mem::replace(&mut self.separator, ","))
    }

    fn close(self, mut fields: Map<String, Json>, status: &Status) -> io::Result<()> {
        fields.extend(status.message().map(|message| ("message".into(), message.into())));
        writeln!(self.out, "],{}\"status\":\"{}\"}}", members(&fields), status.name())
    }
}
