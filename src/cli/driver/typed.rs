//! The typed machine, which runs both stack code and compiled Imp.

use std::fmt;

use stackwright::lang::typed::Machine;
use stackwright::render::Renderer;
use stackwright::syntax::Lines;
use stackwright::{CallError, Invocation, Limit, Module, RunError, Store, Value, code};

use super::Outcome;
use super::console::Console;
use crate::cli::job::Job;
use crate::cli::report::{Report, Status};
use crate::cli::stepping::{Ready, Run, Traits};

/// A module that is small enough for the engines.
pub struct Compiled {
    pub module: Module,
    /// What to say if the module is not all that the program can do.
    pub note: Option<&'static str>,
}

impl Compiled {
    pub fn new(module: Module, note: Option<&'static str>, job: &Job) -> Result<Compiled, Report> {
        // The engines' form of a block takes as much memory as several nodes do.
        const NODES_PER_BLOCK: u64 = 7;
        let code = module.functions().iter().filter_map(code::Function::code).flatten();
        let blocks = code.filter(|instr| matches!(instr, code::Instr::End)).count();
        job.limits.check(Limit::Nodes, NODES_PER_BLOCK * blocks as u64)?;
        Ok(Compiled { module, note })
    }

    /// The stack that `main` leaves, and what it wrote.
    pub fn run(&self, job: &Job, inputs: &[Value], store: &mut Store) -> Result<Outcome, Report> {
        let linked = self.module.link(&Console::host(), job.engine().into(), job.limits.clone()).map_err(|error| {
            Report::error(format!("{error}; the command has only `write [bytes] -> []` and `read [] -> [bytes]`"))
        })?;
        let console = Console::new(&self.module, job.streams(), &job.limits);
        let call = inputs.iter().cloned().fold(linked.invoke(Module::MAIN), Invocation::arg);
        let (stack, output) = (console.supply(call).store(store).run(), console.finish()?);
        match stack.map_err(|error| explain(error, job)).and_then(|stack| printable(stack, job)) {
            Ok(stack) => Ok(Outcome { stack: Some(stack), output, ..Outcome::default() }),
            Err(report) => Err(report.written(output)),
        }
    }
}

fn explain(error: CallError, job: &Job) -> Report {
    match error {
        CallError::Run(RunError::Limit(limit)) => limit.into(),
        CallError::Run(RunError::Host(error)) => Console::explain(&error),
        CallError::Run(RunError::Failed(failure)) => match failure.position() {
            Some(at) => {
                job.source.located(Status::Failed, &Lines::new(&job.source.text).diagnostic(at, failure.message()))
            }
            None => Report::failed(Status::Failed, failure.message()),
        },
        other => Report::error(other.to_string()),
    }
}

/// Sharing can make a value that is small in memory vast as text.
fn printable(stack: Vec<Value>, job: &Job) -> Result<Vec<Value>, Report> {
    let data = stack.iter().filter(|value| !matches!(value, Value::Nat(_)));
    let text = fmt::from_fn(|f| data.clone().try_for_each(|value| write!(f, "{value}")));
    Renderer::new().with_limits(job.limits.clone()).term(text)?;
    Ok(stack)
}

pub fn stepper(job: &Job, module: &Module, inputs: &[Value], note: Option<&'static str>) -> Ready {
    if job.goal(|_, _| Ok(()))?.is_some() {
        return Err(Report::error("the typed machine's term is a place in its code, which --reaches cannot name"));
    }
    let start = Machine::start(module, inputs, job.store()).map_err(|error| Report::error(error.to_string()))?;
    Run::new(Machine, start, None).with(Traits { note, ..Traits::default() }).stepper(job)
}
