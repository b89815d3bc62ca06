//! Printing a term with its structure, so that it can be laid out over lines and cut down to what matters.
//!
//! A language has one printer, which writes to a [`Pen`]. A plain pen gives `Display`. Another also keeps [`Note`]s of
//! where the subterms are, and of which spaces may become line breaks.

use std::fmt::{self, Display, Write};
use std::rc::Rc;

/// What begins at some place in the text.
pub enum Note {
    /// A subterm, less any brackets round it.
    Part,
    /// Text whose [`Gap::Together`]s all break, unless it fits on the line.
    Group,
    /// The end of the innermost part or group.
    End,
    /// A space. If it breaks, what follows is indented this much further than its group.
    Gap(Gap, usize),
    /// A name of this length that stands for a definition. The number tells it from others of that name.
    Name(usize, usize, Shown),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    Together,
    /// It breaks only if the text up to the next gap of its group does not fit.
    Alone,
    /// It breaks only if the text up to the next gap of any group does not fit.
    Late,
    Always,
}

pub struct Pen<'a> {
    out: &'a mut dyn Write,
    written: usize,
    /// How many parts and groups are open.
    depth: usize,
    notes: Option<Vec<(usize, Note)>>,
}

impl<'a> Pen<'a> {
    /// A term with more notes than this is too large to read, and is only wrapped.
    const MOST_NOTES: usize = 20_000;

    pub fn plain(out: &'a mut dyn Write) -> Pen<'a> {
        Pen { out, written: 0, depth: 0, notes: None }
    }

    pub fn noting(out: &'a mut dyn Write) -> Pen<'a> {
        Pen { notes: Some(Vec::new()), ..Pen::plain(out) }
    }

    /// Whether the text must be whole, with no name in place of a definition.
    pub fn is_plain(&self) -> bool {
        self.notes.is_none()
    }

    pub fn into_notes(self) -> Vec<(usize, Note)> {
        self.notes.filter(|notes| notes.len() < Pen::MOST_NOTES).unwrap_or_default()
    }

    pub fn note(&mut self, note: Note) {
        match note {
            Note::Part | Note::Group => self.depth += 1,
            Note::End => self.depth -= 1,
            Note::Gap(..) | Note::Name(..) => {}
        }
        if let Some(notes) = self.notes.as_mut().filter(|notes| notes.len() < Pen::MOST_NOTES) {
            notes.push((self.written, note));
        }
    }

    /// Writes a part or a group, and ends any others that `write` leaves open in it.
    pub fn within(&mut self, opener: Note, write: impl FnOnce(&mut Self) -> fmt::Result) -> fmt::Result {
        let outside = self.depth;
        self.note(opener);
        write(self).map(|()| (outside..self.depth).for_each(|_| self.note(Note::End)))
    }

    pub fn gap(&mut self, gap: Gap, indent: usize) -> fmt::Result {
        self.note(Note::Gap(gap, indent));
        self.write_str(" ")
    }

    /// Writes a term that is known only by how it prints. Its brackets enclose its parts.
    pub fn text(&mut self, term: impl Display) -> fmt::Result {
        if self.is_plain() {
            return write!(self, "{term}");
        }
        self.within(Note::Group, |pen| {
            write!(Brackets { pen, open: Vec::new(), is_quoted: false, last: ' ' }, "{term}")
        })
    }
}

impl Write for Pen<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.written += text.len();
        self.out.write_str(text)
    }
}

struct Brackets<'p, 'a> {
    pen: &'p mut Pen<'a>,
    open: Vec<char>,
    is_quoted: bool,
    last: char,
}

impl Write for Brackets<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| {
            self.is_quoted ^= c == '"';
            match (std::mem::replace(&mut self.last, c), c) {
                _ if self.is_quoted => self.pen.write_char(c),
                (last, ' ') if last.is_whitespace() => self.pen.write_char(c),
                (';' | ',', ' ') => self.pen.gap(Gap::Alone, 1),
                // A list breaks between its items, and not inside one such as `push 1`.
                (_, ' ') if self.open.last() != Some(&'[') => self.pen.gap(Gap::Alone, 2),
                (_, '(' | '[' | '{') => {
                    self.open.push(c);
                    self.pen
                        .write_char(c)
                        .map(|()| [Note::Part, Note::Group].into_iter().for_each(|it| self.pen.note(it)))
                }
                (_, ')' | ']' | '}') if self.open.pop().is_some() => {
                    (0..2).for_each(|_| self.pen.note(Note::End));
                    self.pen.write_char(c)
                }
                _ => self.pen.write_char(c),
            }
        })
    }
}

/// A term of any sort, kept to be printed if anyone asks.
#[derive(Clone)]
pub struct Shown(Rc<dyn Fn(&mut Pen<'_>) -> fmt::Result>);

impl Shown {
    pub fn new(write: impl Fn(&mut Pen<'_>) -> fmt::Result + 'static) -> Shown {
        Shown(Rc::new(write))
    }

    pub fn text(term: impl Display + 'static) -> Shown {
        Shown::new(move |pen| pen.text(&term))
    }

    /// `term`, as `R` prints it.
    pub fn term<R: super::Relation>(term: &R::Term) -> Shown {
        let (term, write) = (term.clone(), R::write as fn(&R::Term, &mut Pen<'_>) -> fmt::Result);
        Shown::new(move |pen| write(&term, pen))
    }

    /// Whether it prints with no space, and so needs no brackets as an argument.
    pub fn is_word(&self) -> bool {
        struct Word;

        impl Write for Word {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                if text.contains(' ') { Err(fmt::Error) } else { Ok(()) }
            }
        }

        self.write(&mut Pen::noting(&mut Word)).is_ok()
    }

    pub fn write(&self, pen: &mut Pen<'_>) -> fmt::Result {
        self.0(pen)
    }
}

impl Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(&mut Pen::plain(f))
    }
}
