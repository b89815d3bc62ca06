//! Shows a mistake in its line.

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};
use stackwright::syntax::Diagnostic;

/// How many bytes of a long line are shown on each side of where the mistake starts.
const REACH: usize = 48;

/// The text has colours, which the stream that prints it strips unless they are wanted.
pub fn render(label: &str, path: &str, text: &str, diagnostic: &Diagnostic) -> String {
    let span = diagnostic.span();
    let line_start = text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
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
        Snippet::source(&shown).line_start(diagnostic.line()).annotation(AnnotationKind::Primary.span(from..to));
    let title = Level::ERROR.with_name(label).primary_title(diagnostic.message());
    let group = if start == line_start {
        title.element(snippet.path(path))
    } else {
        // The excerpt's own columns are not the line's.
        title.element(Origin::path(path).line(diagnostic.line()).char_column(diagnostic.column())).element(snippet)
    };
    Renderer::styled().render(&[group.elements(diagnostic.help().map(|help| Level::HELP.message(help)))])
}
