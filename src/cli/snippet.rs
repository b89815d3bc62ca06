//! Shows a mistake in its line.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};
use stackwright::syntax::Diagnostic;

/// How many bytes of a long line are shown on each side of where the mistake starts.
const REACH: usize = 48;

/// Some bytes of a text whose lines end with `\n`.
pub struct Place<'t> {
    pub name: &'t str,
    pub text: &'t str,
    pub span: Range<usize>,
}

impl Place<'_> {
    pub fn line(&self) -> usize {
        1 + self.text[..self.span.start].matches('\n').count()
    }

    pub fn column(&self) -> usize {
        1 + self.text[self.line_start()..self.span.start].chars().count()
    }

    fn line_start(&self) -> usize {
        self.text[..self.span.start].rfind('\n').map_or(0, |newline| newline + 1)
    }

    /// What `diagnostic` says, shown here. It has colours, which the stream that prints it strips unless they are wanted.
    pub fn render(&self, label: &str, diagnostic: &Diagnostic) -> String {
        let (&Place { name: path, text, ref span }, line_start) = (self, self.line_start());
        let line_end = text[span.start..].find('\n').map_or(text.len(), |length| span.start + length);
        let (start, end) = if line_end - line_start <= 2 * REACH {
            (line_start, line_end)
        } else {
            let start = text.floor_char_boundary(span.start.saturating_sub(REACH));
            (start.max(line_start), text.ceil_char_boundary(span.start + REACH).min(line_end))
        };
        let [before, after] = [start > line_start, end < line_end].map(|cut| if cut { "..." } else { "" });
        let shown = format!("{before}{}{after}", &text[start..end]);
        let [from, to] = [span.start, span.end.min(end)].map(|offset| offset - start + before.len());

        let snippet =
            Snippet::source(&shown).line_start(self.line()).annotation(AnnotationKind::Primary.span(from..to));
        let title = Level::ERROR.with_name(label).primary_title(diagnostic.message());
        let group = if start == line_start {
            title.element(snippet.path(path))
        } else {
            // The excerpt's own columns are not the line's.
            title.element(Origin::path(path).line(self.line()).char_column(self.column())).element(snippet)
        };
        Renderer::styled().render(&[group.elements(diagnostic.help().map(|help| Level::HELP.message(help)))])
    }
}
