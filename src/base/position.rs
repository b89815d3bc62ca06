//! Places in a generator's source.

use std::fmt;

/// A place in the source that code was made from. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    start: [u32; 2],
    end: [u32; 2],
}

fn narrow(line: usize, column: usize) -> [u32; 2] {
    [line, column].map(|count| u32::try_from(count).unwrap_or(u32::MAX))
}

impl Position {
    /// The character at this line and column.
    pub fn new(line: usize, column: usize) -> Position {
        Position { start: narrow(line, column), end: narrow(line, column.saturating_add(1)) }
    }

    /// From here to just before this line and column.
    #[must_use]
    pub fn until(self, line: usize, column: usize) -> Position {
        Position { end: narrow(line, column), ..self }
    }

    /// The line that it starts on.
    pub fn line(self) -> usize {
        self.start[0] as usize
    }

    /// The column that it starts at.
    pub fn column(self) -> usize {
        self.start[1] as usize
    }

    /// The line and column just after it.
    pub fn end(self) -> (usize, usize) {
        (self.end[0] as usize, self.end[1] as usize)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line(), self.column())
    }
}
