//! A command's answer, for people and as JSON.

use std::fmt::Display;
use std::io::{self, Write};

use serde_json::{Map, Value as Json};
use stackwright::semantics::UnknownRule;
use stackwright::{LimitError, Store, Value, render};

/// Both sides are reports; `Err` is the one that cut a command short.
pub type Answer = Result<Report, Report>;

/// `answer`, with an addition to its report on either side.
pub fn amend(answer: Answer, addition: impl Fn(Report) -> Report) -> Answer {
    answer.map(&addition).map_err(&addition)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done,
    Stuck,
    Underflow,
    Refuted,
    None,
    Error,
    Limit,
    Failed,
}

impl Status {
    pub fn name(self) -> &'static str {
        ["done", "stuck", "underflow", "refuted", "none", "error", "limit", "failed"][self as usize]
    }

    pub fn exit_code(self) -> u8 {
        match self {
            Status::Done => 0,
            Status::Stuck | Status::Underflow | Status::Refuted | Status::None | Status::Failed => 1,
            Status::Error => 2,
            Status::Limit => 3,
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
    /// For standard error, with or without `--json`. They are about the command line, and not the program.
    warnings: Vec<String>,
    stdout: Stdout,
}

#[derive(Clone, Copy, PartialEq)]
enum Stdout {
    Untouched,
    /// The command has written its own, JSON included.
    Streamed,
    Unwritable,
}

impl Report {
    pub fn new(status: Status) -> Report {
        let (fields, output, remarks, warnings) = Default::default();
        Report(Box::new(Parts { status, fields, output, remarks, warnings, stdout: Stdout::Untouched }))
    }

    pub fn done() -> Report {
        Report::new(Status::Done)
    }

    /// A status other than `done`, with its reason.
    pub fn failed(status: Status, message: impl Into<String>) -> Report {
        let message = message.into();
        let name = status.name();
        let remark = if message.starts_with(name) { message.clone() } else { format!("{name}: {message}") };
        Report::new(status).remark(remark).field("message", message)
    }

    pub fn error(message: impl Into<String>) -> Report {
        Report::failed(Status::Error, message)
    }

    pub fn status(&self) -> Status {
        self.0.status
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

    /// What the program wrote, if it can write.
    pub fn written(self, output: Option<Vec<u8>>) -> Report {
        output.iter().fold(self, |report, output| report.bytes(output).field("output", String::from_utf8_lossy(output)))
    }

    pub fn note(self, note: Option<&str>) -> Report {
        note.into_iter().fold(self, |report, note| report.remark(format!("note: {note}")).field("note", note))
    }

    pub fn remark(mut self, remark: String) -> Report {
        self.0.remarks.push(remark);
        self
    }

    pub fn warn(mut self, warning: impl Display) -> Report {
        self.0.warnings.push(format!("note: {warning}"));
        self
    }

    /// This report, for a command that has written its own standard output.
    pub fn streamed(mut self) -> Report {
        self.0.stdout = Stdout::Streamed;
        self
    }

    /// The report of a command that could not write its standard output. A reader that has gone away is no error.
    pub fn unwritable(error: &io::Error) -> Report {
        let is_closed = error.kind() == io::ErrorKind::BrokenPipe;
        let mut report =
            if is_closed { Report::done() } else { Report::error(format!("cannot write the output: {error}")) };
        report.0.stdout = Stdout::Unwritable;
        report
    }

    /// Prints the report. It gives the status to exit with, as an `Err` if nothing more can be printed.
    pub fn print(self, json: bool) -> Result<Status, Status> {
        let Parts { status, fields, mut output, mut remarks, warnings, stdout } = *self.0;
        if stdout == Stdout::Untouched {
            if json {
                let object = [("status".to_owned(), status.name().into())].into_iter().chain(fields).collect();
                (output, remarks) = ((Json::Object(object).to_string() + "\n").into_bytes(), Vec::new());
            }
            match io::stdout().write_all(&output).and_then(|()| io::stdout().flush()) {
                Ok(()) => {}
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Err(status),
                Err(error) => return Report::unwritable(&error).print(json),
            }
        }
        // With standard error gone too, the exit code is all that is left to say.
        remarks.iter().chain(&warnings).for_each(|remark| drop(writeln!(anstream::stderr(), "{remark}")));
        if stdout == Stdout::Unwritable { Err(status) } else { Ok(status) }
    }
}

impl From<&render::Status> for Status {
    fn from(status: &render::Status) -> Status {
        match status {
            render::Status::Done => Status::Done,
            render::Status::Underflow(_) => Status::Underflow,
            render::Status::NotFound => Status::None,
            render::Status::Limit(_) => Status::Limit,
            render::Status::Failed(_) => Status::Failed,
            render::Status::Refused(_) => Status::Error,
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

impl From<UnknownRule> for Report {
    fn from(error: UnknownRule) -> Report {
        Report::error(error.to_string())
    }
}
