//! A term in print: one line of text, with where its parts are and where it may break.

use std::ops::Range;

use pretty::{Arena, DocAllocator, DocBuilder};

use crate::semantics::{Bounded, Gap, Note, Pen, Shown};

#[derive(Default)]
pub(super) struct Sketch {
    pub text: String,
    /// Each before those inside it.
    pub parts: Vec<Part>,
    /// The names that stand for definitions, each with its identity.
    pub names: Vec<(Range<usize>, usize, Shown)>,
    /// Groups, their ends, and gaps.
    layout: Vec<(usize, Note)>,
}

pub(super) struct Part {
    pub range: Range<usize>,
    /// The index of the first later part that is not inside it.
    pub next: usize,
}

/// A piece of a sketch's text. One space lies between it and the next.
pub(super) struct Line {
    pub indent: usize,
    pub range: Range<usize>,
}

impl Sketch {
    pub fn plain(text: String) -> Sketch {
        Sketch { text, ..Sketch::default() }
    }

    /// `term`, or its start and an ellipsis if it has more than `most` bytes.
    pub fn of(term: &Shown, most: usize) -> Sketch {
        let mut text = Bounded { text: String::new(), most };
        let mut pen = Pen::noting(&mut text);
        let is_whole = term.write(&mut pen).is_ok();
        let notes = pen.into_notes();
        // A line break is as long as a space, so the notes keep their places.
        let mut sketch = Sketch::plain(text.text.replace('\n', " ") + if is_whole { "" } else { "…" });
        // For each part or group that is open, its index among the parts.
        let mut open = Vec::new();
        let unclosed = std::iter::repeat_with(|| (usize::MAX, Note::End));
        for (at, note) in notes.into_iter().chain(unclosed) {
            let at = at.min(sketch.text.len());
            match note {
                Note::Part => {
                    open.push(Some(sketch.parts.len()));
                    sketch.parts.push(Part { range: at..at, next: 0 });
                }
                Note::End => match open.pop() {
                    Some(Some(index)) => {
                        (sketch.parts[index].range.end, sketch.parts[index].next) = (at, sketch.parts.len())
                    }
                    Some(None) => sketch.layout.push((at, note)),
                    None => break,
                },
                Note::Group => {
                    open.push(None);
                    sketch.layout.push((at, note));
                }
                Note::Gap(..) if is_whole => sketch.layout.push((at, note)),
                Note::Name(length, identity, opened) if is_whole => {
                    sketch.names.push((at..at + length, identity, opened))
                }
                Note::Gap(..) | Note::Name(..) => {}
            }
        }
        sketch
    }

    /// The text over lines of `width` columns.
    pub fn lines(&self, width: usize) -> Vec<Line> {
        let always = |(_, note): &(usize, Note)| matches!(note, Note::Gap(Gap::Always, _));
        if self.text.len() <= width && !self.layout.iter().any(always) {
            return vec![Line { indent: 0, range: 0..self.text.len() }];
        }
        let (laid_out, mut lines, mut start) = (self.lay_out(width), Vec::new(), 0);
        for line in laid_out.split('\n') {
            // Only a gap was replaced, so the spaces that the text does not have here are the indentation.
            let spaces = |text: &str| text.len() - text.trim_start_matches(' ').len();
            let indent = spaces(line).saturating_sub(spaces(&self.text[start..]));
            let end = start + line.len() - indent;
            let pieces = wrap(&self.text[start..end], width.saturating_sub(indent));
            lines.extend(pieces.map(|piece| Line { indent, range: start + piece.start..start + piece.end }));
            start = (end + 1).min(self.text.len());
        }
        lines
    }

    fn lay_out(&self, width: usize) -> String {
        let arena = Arena::new();
        let (mut group, mut outer, mut from) = (Group::new(&arena, 0), Vec::new(), 0);
        for (at, note) in self.layout.iter().chain([&(self.text.len(), Note::Part)]) {
            group.latest += arena.text(&self.text[from..*at]);
            from = *at;
            match *note {
                Note::Group => {
                    let inner = Group::new(&arena, group.margin + group.gap.map_or(0, |(_, indent)| indent));
                    outer.push(std::mem::replace(&mut group, inner));
                }
                Note::End => {
                    let inner = std::mem::replace(&mut group, outer.pop().expect("each group ends once"));
                    group.latest += inner.close().group();
                }
                Note::Gap(gap, indent) => {
                    // However deep a term is, half of the line is left for it.
                    let (margin, indent) = (group.margin, if group.margin < width / 2 { indent } else { 0 });
                    group = Group { earlier: group.close(), gap: Some((gap, indent)), ..Group::new(&arena, margin) };
                    from += " ".len();
                }
                Note::Part | Note::Name(..) => {}
            }
        }
        group.close().group().pretty(width).to_string()
    }
}

/// A group while it is being read.
struct Group<'a> {
    earlier: DocBuilder<'a, Arena<'a>>,
    /// The latest gap, and what has come since.
    gap: Option<(Gap, usize)>,
    latest: DocBuilder<'a, Arena<'a>>,
    margin: usize,
}

impl<'a> Group<'a> {
    fn new(arena: &'a Arena<'a>, margin: usize) -> Self {
        Group { earlier: arena.nil(), gap: None, latest: arena.nil(), margin }
    }

    fn close(self) -> DocBuilder<'a, Arena<'a>> {
        let (arena, Some((gap, indent))) = (self.latest.0, self.gap) else { return self.latest };
        let piece = match gap {
            Gap::Together => arena.line() + self.latest,
            Gap::Alone => (arena.line() + self.latest).group(),
            Gap::Late => arena.softline() + self.latest,
            Gap::Always => arena.hardline() + self.latest,
        };
        self.earlier + piece.nest(indent as isize)
    }
}

/// Breaks `text` at spaces. A word that is too long, such as a big number, stays whole so that it can be copied.
pub(super) fn wrap(text: &str, width: usize) -> impl Iterator<Item = Range<usize>> {
    let (width, mut start) = (width.max(20), 0);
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

/// A quoted name may hold anything, and must not be able to drive a terminal or end a line.
pub(super) fn printable(text: &str) -> std::borrow::Cow<'_, str> {
    if text.contains(char::is_control) { text.replace(char::is_control, "\u{fffd}").into() } else { text.into() }
}
