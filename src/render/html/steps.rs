//! Terms, states and steps, as the page's script takes them.

use std::collections::HashMap;
use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::{embedded, span, units};
use crate::Name;
use crate::render::frames::{Frame, Frames};
use crate::render::judgement::Judgement;
use crate::render::sketch::{Line, Sketch};
use crate::render::{Budget, Status};
use crate::semantics::{Relation, Shown, View};

/// A term is laid out for each of these numbers of columns, and the page takes the widest that it has room for.
const WIDTHS: [usize; 3] = [38, 60, 84];

/// The terms of a page, and the definitions for which names in them stand.
pub(super) struct Terms<'b> {
    pub budget: &'b Budget,
    definitions: Vec<Shown>,
    /// The index of each definition, by its identity.
    known: HashMap<usize, usize>,
}

impl<'b> Terms<'b> {
    pub fn new(budget: &'b Budget) -> Self {
        Terms { budget, definitions: Vec::new(), known: HashMap::new() }
    }

    /// `term`, its `breaks` for each width as lengths of lines and indents of the next, and its `names`.
    pub fn term(&mut self, term: &Sketch) -> Json {
        let mut json = json!({ "term": term.text });
        let breaks = WIDTHS.map(|width| {
            let lines = term.lines(width);
            let pair =
                |[line, next]: &[Line; 2]| [units(&term.text[line.range.start..next.range.start - 1]), next.indent];
            (width, Vec::from_iter(lines.array_windows().flat_map(pair)))
        });
        if breaks.iter().any(|(_, breaks)| !breaks.is_empty()) {
            json["breaks"] = json!(breaks);
        }
        if !term.names.is_empty() {
            let name = |(range, identity, definition): &(_, usize, Shown)| {
                let index = *self.known.entry(*identity).or_insert_with(|| {
                    self.definitions.push(definition.clone());
                    self.definitions.len() - 1
                });
                json!([span(&term.text, range), index])
            };
            json["names"] = term.names.iter().map(name).collect();
        }
        json
    }

    /// As many of the definitions as the budget allows. One may name others.
    pub fn definitions(mut self) -> Json {
        let mut all = Vec::new();
        while let Some(Ok(sketch)) = self.definitions.get(all.len()).map(|next| self.budget.sketch(next)) {
            all.push(self.term(&sketch));
        }
        all.into()
    }

    pub fn run<R: Relation>(
        &mut self,
        mut frames: Frames<'_, R>,
        title: &str,
        out: &mut dyn Write,
    ) -> io::Result<Status> {
        let mut start = self.term(&frames.picture.term);
        (start["title"], start["view"]) = (title.into(), view(&frames.picture.view));
        write!(out, "{{\"start\":{},\"steps\":[", embedded(&start))?;
        let mut separator = "";
        while let Some(frame) = frames.next() {
            let mut after = self.term(&frame.after.term);
            (after["step"], after["view"]) = (step(&frame), frame.written().map(view).into());
            write!(out, "{}{}", std::mem::replace(&mut separator, ",\n"), embedded(&after))?;
        }
        let end = frames.end();
        let ending =
            json!({ "status": end.status.name(), "text": end.summary(), "mark": span(&end.term.text, &end.mark) });
        write!(out, "],\"end\":{}}}", embedded(&ending)).map(|()| end.status)
    }
}

pub(super) fn step(frame: &Frame) -> Json {
    let mut step = json!({ "mark": span(&frame.before.term.text, &frame.mark), "tree": tree(&frame.tree) });
    if frame.had_choice {
        step["choice"] = true.into();
    }
    if let Some(deed) = frame.deed.as_ref().filter(|deed| deed.access.is_some()) {
        step["deed"] = json!([deed.thread, deed.access]);
    }
    step
}

pub(super) fn tree(tree: &[Judgement]) -> Json {
    tree.iter().map(|it| json!([it.rule, it.left, span(&it.left, &it.mark), it.right, it.premises])).collect()
}

pub(super) fn view(view: &View) -> Json {
    let bindings =
        |store: &[(Name, String)]| store.iter().map(|(name, value)| json!([name.to_string(), value])).collect();
    json!({ "stack": view.stack, "types": view.types, "store": view.store.as_deref().map::<Json, _>(bindings) })
}
