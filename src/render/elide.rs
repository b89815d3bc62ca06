//! Cutting a term down to a line, by writing `…` for some of its parts.

use std::collections::VecDeque;
use std::ops::Range;

use super::sketch::Sketch;

pub(super) const DOTS: &str = "…";
/// A part of the context is kept if it is no longer than this.
const SHORT: usize = 12;

impl Sketch {
    /// The text in about `room` bytes. Outer parts are shown before inner ones.
    pub fn outline(&self, room: usize) -> String {
        if self.text.len() <= room {
            return self.text.clone();
        }
        let long = |range: &Range<usize>| range.len() > SHORT / 2;
        let inner = |within: Range<usize>| self.outermost(within).filter(move |&index| long(&self.parts[index].range));
        let saved = |index: usize| self.parts[index].range.len() - 1;
        let mut pending = VecDeque::from_iter(inner(0..self.parts.len()));
        let (mut length, mut hidden) =
            (self.text.len() - pending.iter().copied().map(saved).sum::<usize>(), Vec::new());
        while let Some(index) = pending.pop_front() {
            let (part, children) = (&self.parts[index], Vec::from_iter(inner(index + 1..self.parts[index].next)));
            let opened = length + saved(index) - children.iter().copied().map(saved).sum::<usize>();
            if opened == length {
                // It is the same text as the part inside it.
                children.into_iter().rev().for_each(|child| pending.push_front(child));
            } else if opened <= room || part.range.len() == self.text.len() {
                length = opened;
                pending.extend(children);
            } else {
                hidden.push(part.range.clone());
            }
        }
        hidden.sort_by_key(|range| range.start);
        match self.without(0..self.text.len(), hidden) {
            text if text.chars().all(|c| !c.is_alphanumeric()) => head(&self.text, room),
            text => head(&text, 2 * room),
        }
    }

    /// The text on the two sides of `hole`, less its long parts.
    pub fn context(&self, hole: &Range<usize>, room: usize) -> [String; 2] {
        let side = |within: Range<usize>| {
            let inside = |part: &Range<usize>| within.start <= part.start && part.end <= within.end;
            let parts = self.parts.iter().map(|part| part.range.clone());
            self.without(within.clone(), parts.filter(|part| part.len() > SHORT && inside(part)))
        };
        [tail(&side(0..hole.start), room), head(&side(hole.end..self.text.len()), room)]
    }

    /// The largest part that holds `hole` and is not the whole term.
    pub fn around(&self, hole: &Range<usize>) -> Range<usize> {
        let holds =
            |part: &&Range<usize>| part.start <= hole.start && hole.end <= part.end && part.len() < self.text.len();
        self.parts.iter().map(|part| &part.range).find(holds).unwrap_or(hole).clone()
    }

    fn outermost(&self, within: Range<usize>) -> impl Iterator<Item = usize> {
        let parts = std::iter::successors(Some(within.start), |&index| self.parts.get(index).map(|part| part.next));
        parts.take_while(move |&index| index < within.end)
    }

    /// The text `within`, with dots for `hidden`, which are in order and may be nested.
    fn without(&self, within: Range<usize>, hidden: impl IntoIterator<Item = Range<usize>>) -> String {
        let (mut text, mut from) = (String::new(), within.start);
        for part in hidden {
            if part.start >= from {
                text.extend([&self.text[from..part.start], DOTS]);
                from = part.end;
            }
        }
        text + &self.text[from..within.end]
    }
}

/// The first words of `text`, and its closing bracket if it ends in one.
pub(super) fn head(text: &str, room: usize) -> String {
    let Some((past, _)) = text.char_indices().nth(room) else { return text.to_owned() };
    let start = &text[..past];
    let end = start.rfind("; ").map(|at| at + 1).or_else(|| start.rfind(' ')).map_or(past, |space| space + 1);
    let closer = text.rfind([')', ']', '}']).filter(|at| at + 1 == text.len()).map_or("", |at| &text[at..]);
    format!("{}{DOTS}{closer}", &text[..end])
}

fn tail(text: &str, room: usize) -> String {
    let Some((from, _)) = text.char_indices().nth_back(room) else { return text.to_owned() };
    format!("{DOTS}{}", &text[from + text[from..].find(' ').unwrap_or(0)..])
}
