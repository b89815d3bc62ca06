//! Between offsets in a text and its lines and columns.

use std::ops::Range;

use super::{Diagnostic, Span};
use crate::Position;

/// Lines and characters are counted ahead at every so many bytes, so that no text or line is too long to be quick.
const STRIDE: usize = 64;

/// The lines of a text, for turning byte offsets into [`Position`]s and back.
///
/// ```
/// use stackwright::syntax::Lines;
///
/// let lines = Lines::new("one\ntwo");
/// assert_eq!(lines.position(5..7).to_string(), "line 2, column 2");
/// assert_eq!(lines.span(lines.position(5..7)), 5..7);
/// ```
#[derive(Clone, Debug)]
pub struct Lines<'t> {
    text: &'t str,
    starts: Vec<usize>,
    /// How many characters start before each multiple of [`STRIDE`].
    characters: Vec<usize>,
    /// And how many lines.
    lines: Vec<usize>,
}

fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte.cast_signed() >= -0x40).count()
}

impl<'t> Lines<'t> {
    /// Finds the lines of `text`.
    pub fn new(text: &'t str) -> Lines<'t> {
        let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
        let counts = text.as_bytes().chunks(STRIDE).scan(0, |sum, chunk| {
            *sum += characters(chunk);
            Some(*sum)
        });
        let starts = Vec::from_iter([0].into_iter().chain(ends.map(|(at, _)| at + 1)));
        let lines = (0..=text.len()).step_by(STRIDE).map(|at| starts.partition_point(|&start| start < at)).collect();
        Lines { text, starts, characters: [0].into_iter().chain(counts).collect(), lines }
    }

    fn characters_before(&self, offset: usize) -> usize {
        self.characters[offset / STRIDE] + characters(&self.text.as_bytes()[offset / STRIDE * STRIDE..offset])
    }

    fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let offset = offset.min(self.text.len());
        let earlier = self.lines[offset / STRIDE];
        let line = earlier + self.starts[earlier..].iter().take_while(|&&start| start <= offset).count();
        let start = self.starts[line - 1];
        let before = match offset - start {
            0..STRIDE => characters(&self.text.as_bytes()[start..offset]),
            _ => self.characters_before(offset) - self.characters_before(start),
        };
        (line, 1 + before)
    }

    fn offset(&self, (line, column): (usize, usize)) -> usize {
        let Some(&start) = self.starts.get(line.saturating_sub(1)) else { return self.text.len() };
        let wanted = self.characters_before(start).saturating_add(column.saturating_sub(1));
        let stride = self.characters.partition_point(|&before| before <= wanted) - 1;
        let from = self.text.ceil_char_boundary(stride * STRIDE);
        let found = self.text[from..].char_indices().nth(wanted - self.characters[stride]);
        found.map_or(self.text.len(), |(at, _)| from + at)
    }

    /// Where these bytes are.
    pub fn position(&self, bytes: Range<usize>) -> Position {
        let ((line, column), end) = (self.line_and_column(bytes.start), self.line_and_column(bytes.end));
        Position::new(line, column).until(end.0, end.1)
    }

    /// The bytes at `position`, cut to the text.
    pub fn span(&self, position: Position) -> Range<usize> {
        let start = self.offset((position.line(), position.column()));
        start..self.offset(position.end()).max(start)
    }

    /// A mistake at `position`.
    pub fn diagnostic(&self, position: Position, message: impl Into<String>) -> Diagnostic {
        let Range { start, end } = self.span(position);
        Diagnostic::new(self.text, Span { start, end }, message)
    }
}

#[cfg(test)]
mod tests {
    use super::Lines;

    #[test]
    fn every_offset_is_where_counting_from_the_start_puts_it() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for longest in [1, 10, 300] {
            let lines = (0..50).map(|_| String::from_iter((0..rng.usize(..=longest)).map(|n| ['a', 'é', '变'][n % 3])));
            let text = Vec::from_iter(lines).join("\n");
            let (lines, mut expected) = (Lines::new(&text), (1, 1));
            for (offset, c) in text.char_indices().chain([(text.len(), ' ')]) {
                assert_eq!((lines.line_and_column(offset), lines.offset(expected)), (expected, offset));
                expected = if c == '\n' { (expected.0 + 1, 1) } else { (expected.0, expected.1 + 1) };
            }
        }
    }
}
