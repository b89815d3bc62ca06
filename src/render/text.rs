//! Text for a terminal.

use std::io::{self, Write};
use std::ops::Range;

use super::frames::{Audience, Frames};
use super::judgement::Judgement;
use super::sketch::{Line, Sketch, printable, wrap};
use super::{Answer, Renderer, Status, paths, tree};
use crate::semantics::{Exploration, Relation, View};

const PLAIN: &str = "";
const BOLD: &str = "\x1b[1m";
const RULE: &str = "\x1b[36m";
const STATE: &str = "\x1b[32m";
const MARKED: &str = "\x1b[1;4;33m";
const RESET: &str = "\x1b[0m";

const MARGIN: &str = "      ";
const STEP_MARGIN: &str = "         ";
/// Of a larger store, a step shows only what it changed.
const MOST_SHOWN_BINDINGS: usize = 8;

pub(super) fn trace<R: Relation>(
    renderer: &Renderer,
    mut frames: Frames<'_, R>,
    out: &mut dyn Write,
) -> io::Result<Status> {
    let mut page = Page { renderer, out };
    if !frames.picture.view.is_empty() {
        page.paragraph("from  ", &frames.picture.view.to_string(), STATE)?;
    }
    for number in 1.. {
        let Some(frame) = frames.next() else { break };
        page.marked(&frame.before.term, &frame.mark)?;
        let choice = if frame.had_choice { " (one of several)" } else { "" };
        page.paragraph(&format!("{number:>3}. "), &format!("--> {}{choice}", frame.rules.join(", ")), RULE)?;
        if let Some(view) = frame.written() {
            page.paragraph(STEP_MARGIN, &change(&frame.before.view, view), STATE)?;
        }
        writeln!(page.out)?;
        page.tree(STEP_MARGIN, &frame.tree, "-->")?;
        writeln!(page.out)?;
    }
    let end = frames.end();
    page.marked(&end.term, &end.mark)?;
    page.paragraph("", &end.summary(), BOLD).map(|()| end.status)
}

fn change(old: &View, new: &View) -> String {
    if new.bindings().len() <= MOST_SHOWN_BINDINGS {
        return new.to_string();
    }
    let changed = View { store: Some(new.changed(old).to_vec()), stack: new.stack.clone(), types: new.types.clone() };
    format!("{changed} and {} unchanged", new.bindings().len() - changed.bindings().len())
}

pub(super) fn derivation(
    renderer: &Renderer,
    tree: &[Judgement],
    status: &Status,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut page = Page { renderer, out };
    page.tree("", tree, "==>")?;
    status.message().map_or(Ok(()), |why| page.paragraph("", why, BOLD))
}

pub(super) fn exploration<R: Relation>(
    renderer: &Renderer,
    found: &mut Exploration<'_, R>,
    out: &mut dyn Write,
) -> io::Result<Status> {
    let (budget, mut cut) = (renderer.budget(), None);
    for (index, answer) in Answer::of_outcomes(found, &renderer.names) {
        if found.had_goal()
            && let Ok(path) = paths::replay(found, index, &budget)
        {
            if let Status::Limit(why) =
                trace(renderer, Frames::new(path, Audience::Reader, &budget, &renderer.names), out)?
            {
                cut = Some(why);
            }
            writeln!(out)?;
        }
        let mut page = Page { renderer, out };
        page.paragraph("", &paths::title(&found.outcomes()[index], &answer), BOLD)?;
        let schedule = paths::replay(found, index, &budget).and_then(|path| paths::schedule(path, &budget));
        let schedule = schedule.unwrap_or_else(|why| vec![format!("no path is shown: {}", cut.insert(why))]);
        for (index, line) in schedule.iter().enumerate() {
            page.paragraph(if index == 0 { "    " } else { MARGIN }, line, PLAIN)?;
        }
    }
    if !found.outcomes().is_empty() {
        writeln!(out)?;
    }
    Page { renderer, out }.paragraph("", &paths::summary(found), PLAIN).map(|()| Status::of_search(found, cut))
}

struct Page<'a> {
    renderer: &'a Renderer,
    out: &'a mut dyn Write,
}

impl Page<'_> {
    /// Writes `text` after `lead`, wrapped to hang under its own start.
    fn paragraph(&mut self, lead: &str, text: &str, style: &str) -> io::Result<()> {
        let (on, off) = if self.renderer.color && style != PLAIN { (style, RESET) } else { (PLAIN, PLAIN) };
        for (index, line) in wrap(text, self.room(lead)).enumerate() {
            let lead = if index == 0 { lead } else { &" ".repeat(lead.len()) };
            writeln!(self.out, "{lead}{on}{}{off}", printable(&text[line]))?;
        }
        Ok(())
    }

    /// Writes a term with a part of it coloured or underlined.
    fn marked(&mut self, term: &Sketch, mark: &Range<usize>) -> io::Result<()> {
        for Line { indent, range: line } in term.lines(self.room(MARGIN)) {
            let lead = format!("{MARGIN}{:indent$}", "");
            let [start, end] = [mark.start, mark.end].map(|at| at.clamp(line.start, line.end));
            let [left, part, right] =
                [line.start..start, start..end, end..line.end].map(|range| printable(&term.text[range]));
            if self.renderer.color && !part.is_empty() {
                writeln!(self.out, "{lead}{left}{MARKED}{part}{RESET}{right}")?;
                continue;
            }
            // A part that goes on over lines has carets beside them.
            if !part.is_empty() && mark.start < line.start {
                writeln!(self.out, "    ^ {:indent$}{part}{right}", "")?;
                continue;
            }
            writeln!(self.out, "{lead}{left}{part}{right}")?;
            if !part.is_empty() {
                writeln!(self.out, "{lead}{}{}", " ".repeat(left.chars().count()), "^".repeat(part.chars().count()))?;
            }
        }
        Ok(())
    }

    fn tree(&mut self, lead: &str, tree: &[Judgement], arrow: &str) -> io::Result<()> {
        let lines = tree::draw(tree, arrow, self.room(lead));
        lines.iter().try_for_each(|line| writeln!(self.out, "{}{line}", if line.is_empty() { "" } else { lead }))
    }

    fn room(&self, lead: &str) -> usize {
        self.renderer.width.saturating_sub(lead.len()).max(20)
    }
}
