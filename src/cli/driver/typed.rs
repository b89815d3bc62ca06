//! The typed machine, which runs both stack code and compiled Imp.

use stackwright::lang::typed::Machine;
use stackwright::{CallError, Host, Limit, Module, RunError, Store, Value, code};

use crate::cli::job::Job;
use crate::cli::report::Report;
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

    /// The stack that `main` leaves, top first.
    pub fn run(&self, job: &Job, inputs: &[Value], store: &mut Store) -> Result<Vec<Value>, Report> {
        let linked = self.module.link(&Host::new(), job.engine().into(), job.limits.clone());
        let linked = linked.map_err(|error| Report::error(format!("{error}; the command has no host functions")))?;
        linked.call(Module::MAIN, inputs, store).map_err(|error| match error {
            CallError::Run(RunError::Limit(limit)) => limit.into(),
            other => Report::error(other.to_string()),
        })
    }
}

pub fn stepper(job: &Job, module: &Module, inputs: &[Value], note: Option<&'static str>) -> Ready {
    if job.goal(|_, _| Ok(()))?.is_some() {
        return Err(Report::error("the typed machine's term is a place in its code, which --reaches cannot name"));
    }
    let start = Machine::start(module, inputs, job.store()).map_err(|error| Report::error(error.to_string()))?;
    Run::new(Machine, start, None).with(Traits { note, ..Traits::default() }).stepper(job)
}
