//! A command's answer, for people and as JSON.

use std::io::{self, Write};
use std::process::ExitCode;

use serde_json::{Map, Value as Json};
use stackwright::syntax::Diagnostic;
use stackwright::{LimitError, Store, Value, render};

use super::input::Source;
use super::snippet;

/// Both sides are reports; `Err` is the one that cut a command short.
pub type Answer = Result<Report, Report>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done,
    Stuck,
    Underflow,
    Refuted,
    None,
    Error,
    Limit,
}

impl Status {
    fn name_and_exit_code(self) -> (&'static str, u8) {
        match self {
            Status::Done => ("done", 0),
            Status::Stuck => ("stuck", 1),
            Status::Underflow => ("underflow", 1),
            Status::Refuted => ("refuted", 1),
            Status::None => ("none", 1),
            Status::Error => ("error", 2),
            Status::Limit => ("limit", 3),
        }
    }
}

pub struct Report(Box<Parts>);

struct Parts {
    status: Status,
    fields: Map<String, Json>,
    /// For standard output, when there is no `--json`.
    output: Vec<u8>,
    /// For standard error, likewise.
    remarks: Vec<String>,
    /// Whether the command has already written its standard output, JSON included.
    streamed: bool,
}

impl Report {
    pub fn new(status: Status) -> Report {
        Report(Box::new(Parts { status, fields: Map::new(), output: Vec::new(), remarks: Vec::new(), streamed: false }))
    }

    pub fn done() -> Report {
        Report::new(Status::Done)
    }

    /// A status other than `done`, with its reason.
    pub fn failed(status: Status, message: impl Into<String>) -> Report {
        let message = message.into();
        let name = status.name_and_exit_code().0;
        let remark = if message.starts_with(name) { message.clone() } else { format!("{name}: {message}") };
        Report::new(status).remark(remark).field("message", message)
    }

    pub fn error(message: impl Into<String>) -> Report {
        Report::failed(Status::Error, message)
    }

    pub fn located(source: &Source, diagnostic: &Diagnostic) -> Report {
        let report = Report::new(Status::Error)
            .remark(snippet::render(source, diagnostic))
            .field("message", diagnostic.message());
        let report = report.field("line", diagnostic.line()).field("column", diagnostic.column());
        diagnostic.help().into_iter().fold(report, |report, help| report.field("help", help))
    }

    pub fn field(mut self, name: &str, value: impl Into<Json>) -> Report {
        self.0.fields.insert(name.to_owned(), value.into());
        self
    }

    pub fn bytes(mut self, bytes: impl AsRef<[u8]>) -> Report {
        self.0.output.extend(bytes.as_ref());
        self
    }

    pub fn line(self, line: impl AsRef<str>) -> Report {
        self.bytes(line.as_ref()).bytes("\n")
    }

    /// A result that is one string, in both forms.
    pub fn result(self, name: &str, text: impl ToString) -> Report {
        let text = text.to_string();
        self.line(&text).field(name, text)
    }

    pub fn store(mut self, store: &Store) -> Report {
        let mut object = Map::new();
        for (name, value) in store.iter() {
            let value = value.to_string();
            self = self.line(format!("{name} = {value}"));
            object.insert(name.as_str().to_owned(), value.into());
        }
        self.field("store", object)
    }

    /// `stack` is top first.
    pub fn stack(self, stack: &[Value]) -> Report {
        let values: Vec<String> = stack.iter().map(Value::to_string).collect();
        self.line(format!("[{}]", values.join(", "))).field("stack", values)
    }

    pub fn note(self, note: &str) -> Report {
        self.remark(format!("note: {note}")).field("note", note)
    }

    fn remark(mut self, remark: String) -> Report {
        self.0.remarks.push(remark);
        self
    }

    /// This report, for a command that has written its own standard output.
    pub fn streamed(mut self) -> Report {
        self.0.streamed = true;
        self
    }

    /// The report of a command that could not write its standard output. A reader that has gone away is no error.
    pub fn unwritable(error: &io::Error) -> Report {
        let is_closed = error.kind() == io::ErrorKind::BrokenPipe;
        if is_closed { Report::done() } else { Report::error(format!("cannot write the output: {error}")) }.streamed()
    }

    /// Prints the report, and gives the exit code.
    pub fn deliver(self, json: bool) -> ExitCode {
        let Parts { status, fields, mut output, remarks, streamed } = *self.0;
        let (name, code) = status.name_and_exit_code();
        if json && !streamed {
            let object: Map<String, Json> = [("status".to_owned(), name.into())].into_iter().chain(fields).collect();
            output = (Json::Object(object).to_string() + "\n").into_bytes();
        }
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(&output).and_then(|()| stdout.flush());
        // With standard error gone too, the exit code is all that is left to say.
        let say = |remark: &str| drop(writeln!(anstream::stderr(), "{remark}"));
        match written {
            Ok(()) => remarks.iter().filter(|_| !json || streamed).for_each(|remark| say(remark)),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            Err(error) => {
                say(&format!("error: cannot write the output: {error}"));
                return ExitCode::from(Status::Error.name_and_exit_code().1);
            }
        }
        ExitCode::from(code)
    }
}

impl From<&render::Status> for Status {
    fn from(status: &render::Status) -> Status {
        match status {
            render::Status::Done => Status::Done,
            render::Status::Underflow(_) => Status::Underflow,
            render::Status::NotFound => Status::None,
            render::Status::Limit(_) => Status::Limit,
            _ => Status::Stuck,
        }
    }
}

impl From<render::Status> for Report {
    fn from(status: render::Status) -> Report {
        status.message().map_or_else(Report::done, |message| Report::failed((&status).into(), message))
    }
}

impl From<LimitError> for Report {
    fn from(limit: LimitError) -> Report {
        Report::failed(Status::Limit, limit.to_string())
    }
}
