//! Output that does not pass through a report: what is rendered as it is made.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};
use stackwright::render::{GraphFormat, Status, TraceFormat};

use super::report::{Answer, Report};
use super::{Context, file};

#[derive(clap::Args)]
#[group(id = "destination")]
pub struct Args {
    /// Write to this file, whose extension can choose the format
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

impl Args {
    pub fn file(&self) -> Option<PathBuf> {
        self.output.clone().filter(|path| path.as_os_str() != "-")
    }

    /// The format whose name, or whose usual extension, is the file's extension.
    pub fn format<F: ValueEnum>(&self) -> Option<F> {
        let extension = self.output.as_ref()?.extension()?.to_str()?.to_ascii_lowercase();
        let name = match &*extension {
            "txt" | "log" => "text",
            "htm" => "html",
            "tex" => "latex",
            "v" => "coq",
            "gv" => "dot",
            name => name,
        };
        F::from_str(name, false).ok()
    }

    /// `chosen`, or else the file's format. An extension that names none is an error, since text would be a surprise.
    pub fn choose<F: ValueEnum>(&self, chosen: Option<F>) -> Result<Option<F>, Report> {
        match (chosen.or_else(|| self.format()), self.output.as_ref().and_then(|path| path.extension())) {
            (None, Some(extension)) => {
                Err(Report::error(format!("no format has the extension `.{}`; add --format", extension.display())))
            }
            (format, _) => Ok(format),
        }
    }
}

/// A format that any relation has, or Coq, which only some have.
#[derive(Clone, Copy, PartialEq)]
pub enum Form<F> {
    Any(F),
    Coq,
}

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

/// Renders to the file of `-o`, or else to standard output, where under `--json` a document is a field of the answer.
pub fn stream(
    kind: impl Into<Kind>,
    context: &Context,
    render: impl FnOnce(&mut dyn Write) -> io::Result<Status>,
) -> Answer {
    let (kind, unwritable) = (kind.into(), |error| Report::unwritable(&error));
    if context.file.is_some() || (context.json && kind == Kind::Document) {
        let mut document = Vec::new();
        let status = render(&mut document).map_err(unwritable)?;
        return match &context.file {
            Some(_) if status == Status::NotFound => Err(status.into()),
            Some(path) => file::write(path, &document).map(|()| status.into()),
            None => {
                Ok(Report::from(status).field("document", String::from_utf8(document).expect("every format is text")))
            }
        };
    }
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let status = render(&mut out).and_then(|status| out.flush().map(|()| status)).map_err(unwritable)?;
    Ok(if kind == Kind::Answer { Report::new((&status).into()) } else { status.into() }.streamed())
}
