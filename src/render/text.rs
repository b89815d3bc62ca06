//! Text for a terminal.

use std::io::{self, Write};
use std::ops::Range;

use super::frames::{Detail, Frames, Judgement};
use super::{Answer, Renderer, Status, paths};
use crate::semantics::{Exploration, Relation, View};

const PLAIN: &str = "";
const BOLD: &str = "\x1b[1m";
const RULE: &str = "\x1b[36m";
const STATE: &str = "\x1b[32m";
const MARKED: &str = "\x1b[1;4;33m";
const RESET: &str = "\x1b[0m";

const MARGIN: &str = "      ";
/// Of a larger store, a step shows only what it changed.
const MOST_SHOWN_BINDINGS: usize = 8;
/// A big-step derivation is indented no further than this, so that a deep one still has room.
const MOST_INDENTS: usize = 20;

pub(super) fn trace<R: Relation>(
    renderer: &Renderer,
    mut frames: Frames<'_, R>,
    out: &mut dyn Write,
) -> io::Result<Status> {
    let mut page = Page { renderer, out };
    let mut view = frames.first_view.clone();
    if !view.is_empty() {
        page.paragraph("from  ", &view.to_string(), STATE)?;
    }
    for number in 1.. {
        let Some(frame) = frames.next(Detail::StateAndMark) else { break };
        page.marked(MARGIN, &frame.before, frame.mark)?;
        page.paragraph(&format!("{number:>3}. "), &format!("--> {}", frame.rules.join(", ")), RULE)?;
        if let Some(next) = frame.view {
            page.paragraph("         ", &change(&view, &next), STATE)?;
            view = next;
        }
    }
    let end = frames.end();
    page.marked(MARGIN, &end.term, end.mark.clone())?;
    page.paragraph("", &end.summary(), BOLD).map(|()| end.status)
}

fn change(old: &View, new: &View) -> String {
    if new.bindings().len() <= MOST_SHOWN_BINDINGS {
        return new.to_string();
    }
    // A step adds or rewrites bindings in place, so the rest line up from one end or the other.
    let (before, after) = (old.bindings(), new.bindings());
    let start = before.iter().zip(after).take_while(|(a, b)| a == b).count();
    let same_end = before[start..].iter().rev().zip(after[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let changed = View { store: Some(after[start..after.len() - same_end].to_vec()), ..new.clone() };
    format!("{changed} and {} unchanged", start + same_end)
}

pub(super) fn derivation(
    renderer: &Renderer,
    tree: &[Judgement],
    status: &Status,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut page = Page { renderer, out };
    let mut depths = vec![0];
    for Judgement { rule, before, after, premises } in tree {
        let depth = depths.pop().unwrap_or(0);
        depths.extend(std::iter::repeat_n(depth + 1, *premises));
        page.paragraph(&"  ".repeat(MOST_INDENTS.min(depth)), &format!("{before} ==> {after}  by {rule}"), PLAIN)?;
    }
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
            if let Status::Limit(why) = trace(renderer, Frames::new(path, &budget, &renderer.names), out)? {
                cut = Some(why);
            }
            writeln!(out)?;
        }
        let mut page = Page { renderer, out };
        page.paragraph("", &paths::title(&found.outcomes()[index], &answer), BOLD)?;
        let schedule = paths::replay(found, index, &budget).and_then(|path| paths::schedule(path, &budget));
        let schedule = schedule.unwrap_or_else(|why| format!("no path is shown: {}", cut.insert(why)));
        page.paragraph("    ", &schedule, PLAIN)?;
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
        for (index, line) in self.lines(lead, text).enumerate() {
            let lead = if index == 0 { lead } else { &" ".repeat(lead.len()) };
            writeln!(self.out, "{lead}{on}{}{off}", printable(&text[line]))?;
        }
        Ok(())
    }

    /// Writes a term with a part of it coloured or underlined.
    fn marked(&mut self, lead: &str, text: &str, mark: Range<usize>) -> io::Result<()> {
        for line in self.lines(lead, text) {
            let [start, end] = [mark.start, mark.end].map(|at| at.clamp(line.start, line.end));
            let [left, part, right] =
                [line.start..start, start..end, end..line.end].map(|range| printable(&text[range]));
            if self.renderer.color && !part.is_empty() {
                writeln!(self.out, "{lead}{left}{MARKED}{part}{RESET}{right}")?;
                continue;
            }
            writeln!(self.out, "{lead}{left}{part}{right}")?;
            if !part.is_empty() {
                writeln!(self.out, "{lead}{}{}", " ".repeat(left.chars().count()), "^".repeat(part.chars().count()))?;
            }
        }
        Ok(())
    }

    /// Breaks `text` at spaces. A word that is too long, such as a big number, stays whole so that it can be copied.
    fn lines<'t>(&self, lead: &str, text: &'t str) -> impl Iterator<Item = Range<usize>> + use<'t> {
        let (width, mut start) = (self.renderer.width.saturating_sub(lead.len()).max(20), 0);
        std::iter::from_fn(move || {
            let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
            let length = rest.char_indices().nth(width + 1).map_or(rest.len(), |(past, _)| past);
            let length = if rest[..length].chars().count() <= width {
                length
            } else {
                rest[..length].rfind(' ').or_else(|| rest.find(' ')).unwrap_or(rest.len())
            };
            let line = start..start + length;
            start = line.end + 1;
            Some(line)
        })
    }
}

/// A quoted name may hold anything, and must not be able to drive the terminal.
fn printable(text: &str) -> std::borrow::Cow<'_, str> {
    if text.contains(char::is_control) { text.replace(char::is_control, "\u{fffd}").into() } else { text.into() }
}
