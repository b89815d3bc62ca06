//! Stack code.

use stackwright::{CallError, Host, Limits, Module, RunError, Store, Value, code};

use super::{Driver, Job};
use crate::cli::report::{Answer, Report};
use crate::cli::run::Engine;

pub struct Stack;

impl Driver for Stack {
    fn run(&self, job: &Job, engine: Engine) -> Answer {
        let (module, mut store) = (self.module(job)?, job.start.store(&job.limits)?);
        let stack = run_main(&module, &job.start.stack(&job.limits)?, &mut store, engine, &job.limits)?;
        let report = Report::done().stack(&stack);
        Ok(if store.iter().len() == 0 { report } else { report.store(&store) })
    }

    fn check(&self, job: &Job) -> Answer {
        let effects = match self.module(job)?.functions() {
            [only] if only.name().as_str() == Module::MAIN => vec![only.signature().to_string()],
            all => all.iter().map(|function| format!("{} {}", function.name(), function.signature())).collect(),
        };
        Ok(Report::done().result("type", effects.join("\n")))
    }

    fn module(&self, job: &Job) -> Result<Module, Report> {
        let inputs: Vec<_> = job.start.stack(&job.limits)?.iter().map(Value::ty).collect();
        job.parse(|text, limits| Ok(code::parse(text, limits)?.verify(&inputs)?))
    }
}

pub fn run_main(
    module: &Module,
    inputs: &[Value],
    store: &mut Store,
    engine: Engine,
    limits: &Limits,
) -> Result<Vec<Value>, Report> {
    let linked = module.link(&Host::new(), engine.into(), limits.clone());
    let linked = linked.map_err(|error| Report::error(format!("{error}; the command has no host functions")))?;
    linked.call(Module::MAIN, inputs, store).map_err(|error| match error {
        CallError::Run(RunError::Limit(limit)) => limit.into(),
        other => Report::error(other.to_string()),
    })
}
