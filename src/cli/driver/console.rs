//! The two imports that the command supplies: `write`, to standard output, and `read`, from standard input.

use std::cell::RefCell;
use std::error::Error;
use std::io::{self, BufRead, IsTerminal, Write};

use stackwright::code::Signature;
use stackwright::data::Bytes;
use stackwright::{Host, HostError, Invocation, Limit, LimitError, Limits, Module, Type, Value, View};

use crate::cli::report::Report;

type Answer = Result<Vec<Value>, Box<dyn Error + Send + Sync>>;

pub struct Console<'a> {
    module: &'a Module,
    limits: &'a Limits,
    /// How much to gather before writing it, unless it is all kept for the report.
    batch: Option<usize>,
    written: RefCell<Vec<u8>>,
}

impl<'a> Console<'a> {
    pub fn new(module: &'a Module, streams: bool, limits: &'a Limits) -> Console<'a> {
        let batch = streams.then(|| if io::stdout().is_terminal() { 0 } else { 1 << 16 });
        Console { module, limits, batch, written: RefCell::default() }
    }

    pub fn host() -> Host {
        let host = Host::new().per_call("write", Signature::new([Type::Bytes], []));
        host.per_call("read", Signature::new([], [Type::Bytes]))
    }

    fn imports(&self, name: &str) -> bool {
        self.module.functions().iter().any(|function| function.code().is_none() && function.name().as_str() == name)
    }

    pub fn supply<'c>(&'c self, mut call: Invocation<'c>) -> Invocation<'c> {
        if self.imports("write") {
            call = call.host("write", |inputs| self.write(inputs));
        }
        if self.imports("read") { call.host("read", |_| self.read()) } else { call }
    }

    fn write(&self, inputs: &[View<'_>]) -> Answer {
        let [View::Bytes(bytes)] = inputs else { unreachable!("linking checked the signature") };
        let length = self.written.borrow().len() + bytes.len();
        if self.batch.is_none() {
            self.limits.check(Limit::Output, length as u64)?;
        }
        self.written.borrow_mut().extend(*bytes);
        if self.batch.is_some_and(|batch| length > batch) {
            self.flush()?;
        }
        Ok(Vec::new())
    }

    fn flush(&self) -> io::Result<()> {
        let mut out = io::stdout().lock();
        self.batch.map_or(Ok(()), |_| out.write_all(&self.written.take()).and_then(|()| out.flush()))
    }

    fn read(&self) -> Answer {
        // The program may have asked a question.
        self.flush()?;
        let mut input = io::stdin().lock();
        let part = Bytes::from(input.fill_buf().map_err(|error| format!("cannot read standard input: {error}"))?);
        input.consume(part.len());
        Ok(vec![part.into()])
    }

    /// What the program wrote that is not yet on standard output, if it can write at all.
    pub fn finish(self) -> Result<Option<Vec<u8>>, Report> {
        self.flush().map_err(|error| Report::unwritable(&error))?;
        Ok(self.imports("write").then(|| self.written.take()))
    }

    pub fn explain(error: &HostError) -> Report {
        let limit = error.cause().downcast_ref::<LimitError>().map(|limit| limit.clone().into());
        let unwritable = || error.cause().downcast_ref().map(Report::unwritable);
        limit.or_else(unwritable).unwrap_or_else(|| Report::error(error.cause().to_string()))
    }
}
