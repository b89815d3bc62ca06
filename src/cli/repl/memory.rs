//! What persists in Imp and on the stack machines, and running and stepping programs from it.

use stackwright::lang::classic::{self, Machine};
use stackwright::lang::imp::{self, Commands, Expressions, Program};
use stackwright::lang::typed;
use stackwright::semantics::Config;
use stackwright::{CallError, Engine, Host, Module, Nat, RunError, Store, Value, code};

use super::walk::{self, Walk};
use crate::cli::driver::Job;
use crate::cli::input::Lang;
use crate::cli::report::{Answer, Report, Status};
use crate::cli::start;

#[derive(Default)]
pub struct Memory {
    pub store: Store,
    /// Top first.
    pub stack: Vec<Value>,
}

impl Memory {
    /// `flags`, set to start a program in `lang` from this memory.
    pub fn as_flags(&self, lang: Lang, flags: &start::Args) -> start::Args {
        let written = |value: &Value| format!("{value}{}", if let Value::I64(_) = value { "i64" } else { "" });
        let set = self.store.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let stack = Vec::from_iter(self.inputs(lang).iter().map(written)).join(",");
        start::Args { set, stack: Some(stack), ..flags.clone() }
    }

    /// Runs on copies of the store and the stack, and keeps them only if the run ends well.
    pub fn run(&mut self, job: &Job) -> Answer {
        let (inputs, mut store) = (self.inputs(job.source.lang), self.store.clone());
        let (stack, note) = if let Some(machine) = classic_machine(job) {
            let code = job.driver().classic_code(job, machine)?;
            let stack = machine.run(&code, &naturals(inputs)?, &store, &job.limits).map_err(|error| match error {
                classic::RunError::Limit(limit) => limit.into(),
                classic::RunError::Underflow(_) => Report::failed(Status::Underflow, error.to_string()),
                _ => Report::failed(Status::Stuck, error.to_string()),
            })?;
            (stack.into_iter().map(Value::Nat).collect(), None)
        } else {
            let (module, note) = job.driver().module(job)?;
            let linked = module.link(&Host::new(), Engine::Auto, job.limits.clone()).map_err(failure)?;
            let stack = linked.call(Module::MAIN, inputs, &mut store).map_err(|error| match error {
                CallError::Run(RunError::Limit(limit)) => limit.into(),
                other => failure(other),
            })?;
            (stack, note)
        };
        // An expression changes nothing, so the variables that it merely reads are not remembered.
        let report = match (job.source.lang, stack.first()) {
            (Lang::Imp, Some(value)) => return Ok(Report::done().result("value", value)),
            (Lang::Imp, None) => Report::done(),
            _ => {
                self.stack = stack;
                Report::done().stack(&self.stack)
            }
        };
        let changed = store.iter().filter(|(name, value)| self.store.get(name) != Some(value));
        let report = report.store(&changed.map(|(name, value)| (name, value.clone())).collect());
        self.store = store;
        Ok(note.into_iter().fold(report, Report::note))
    }

    fn inputs(&self, lang: Lang) -> &[Value] {
        if lang == Lang::Stack { &self.stack } else { &[] }
    }

    pub fn begin_walk(&self, job: &Job) -> Result<Box<dyn Walk>, Report> {
        let store = self.store.clone();
        Ok(match classic_machine(job) {
            Some(machine) => {
                let code = job.driver().classic_code(job, machine)?;
                walk::begin(machine, Machine::start(code, &naturals(self.inputs(job.source.lang))?, store))
            }
            None if job.source.lang == Lang::Imp && job.start.machine.is_none() => match job.parse(imp::parse)? {
                Program::Expr(expr) => walk::begin(Expressions, Config::new(expr, store)),
                Program::Cmd(cmd) => walk::begin(Commands, Config::new(cmd, store)),
            },
            None => {
                let start = typed::Machine::start(&job.driver().module(job)?.0, self.inputs(job.source.lang), store);
                walk::begin(typed::Machine, start.map_err(failure)?)
            }
        })
    }
}

/// The book's machine that the flag chooses, or else the spelling.
fn classic_machine(job: &Job) -> Option<Machine> {
    let by_spelling = || Machine::chosen_by(&code::parse(&job.source.text, &job.limits).ok()?);
    job.start.machine.map_or_else(|| by_spelling().filter(|_| job.source.lang == Lang::Stack), start::Machine::classic)
}

fn naturals(stack: &[Value]) -> Result<Vec<Nat>, Report> {
    let natural = |value: &Value| match value {
        Value::Nat(n) => Ok(n.clone()),
        other => {
            Err(Report::error(format!("this machine holds only naturals, and the stack has `{other}`; try :reset")))
        }
    };
    stack.iter().map(natural).collect()
}

fn failure(error: impl ToString) -> Report {
    Report::error(error.to_string())
}
