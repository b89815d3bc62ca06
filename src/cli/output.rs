//! Output that does not pass through a report: what is rendered as it is made, and `-o` files.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use stackwright::render::{GraphFormat, Status, TraceFormat};

use super::Context;
use super::report::{Answer, Report};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Text or JSON, in which the reader sees how the run ended.
    Answer,
    /// For a browser or another tool.
    Document,
}

impl From<TraceFormat> for Kind {
    fn from(format: TraceFormat) -> Kind {
        if matches!(format, TraceFormat::Text | TraceFormat::Json) { Kind::Answer } else { Kind::Document }
    }
}

impl From<GraphFormat> for Kind {
    fn from(format: GraphFormat) -> Kind {
        if matches!(format, GraphFormat::Text | GraphFormat::Json) { Kind::Answer } else { Kind::Document }
    }
}

/// Renders to standard output, except that under `--json` a document becomes a field of the answer.
pub fn stream(
    kind: impl Into<Kind>,
    context: &Context,
    render: impl FnOnce(&mut dyn Write) -> io::Result<Status>,
) -> Answer {
    let (kind, unwritable) = (kind.into(), |error| Report::unwritable(&error));
    if context.json && kind == Kind::Document {
        let mut document = Vec::new();
        let report = Report::from(render(&mut document).map_err(unwritable)?);
        return Ok(report.field("document", String::from_utf8(document).expect("every format is text")));
    }
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let status = render(&mut out).and_then(|status| out.flush().map(|()| status)).map_err(unwritable)?;
    Ok(if kind == Kind::Answer { Report::new((&status).into()) } else { status.into() }.streamed())
}

/// Writes a file so that a failure leaves the old one as it was.
pub fn write(path: &Path, contents: &[u8]) -> Result<(), Report> {
    replace(path, contents).map_err(|error| Report::error(format!("cannot write {}: {error}", path.display())))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe cannot be replaced, and has nothing to lose.
        return fs::write(path, contents);
    }
    let target = if existing.is_some() { fs::canonicalize(path)? } else { std::path::absolute(path)? };
    let folder = target.parent().unwrap_or(&target);
    // Unlike a plain temporary file, this one has the permissions of any new file.
    let mut draft = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
    draft.write_all(contents)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}
