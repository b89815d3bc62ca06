//! Stack code, on any of the four machines.

use std::fmt::Display;

use stackwright::lang::classic::{Instr, Machine};
use stackwright::lang::typed;
use stackwright::{CallError, Host, Limit, LimitError, Limits, Module, RunError, Store, Value, code};

use super::{Driver, Job, Outcome, classic};
use crate::cli::report::{Answer, Report};
use crate::cli::run::Engine;
use crate::cli::stepping::{Run, Stepper};

pub struct Stack;

impl Driver for Stack {
    fn run(&self, job: &Job, engine: Engine) -> Result<Outcome, Report> {
        let module = match read(job)? {
            Code::Typed(module) => module,
            Code::Classic(machine, code) => {
                let (stack, store) = classic::run(job, machine, &code)?;
                return Ok(outcome(stack, store));
            }
        };
        let mut store = job.store.clone();
        let stack = run_main(&module, &job.stack, &mut store, engine, &job.limits)?;
        Ok(outcome(stack, store))
    }

    fn check(&self, job: &Job) -> Answer {
        let module = match read(job)? {
            Code::Typed(module) => module,
            Code::Classic(_, code) => return Ok(Report::done().result("type", classic::effect(&code))),
        };
        let effects = match module.functions() {
            [only] if only.name().as_str() == Module::MAIN => vec![only.signature().to_string()],
            all => all.iter().map(|function| format!("{} {}", function.name(), function.signature())).collect(),
        };
        Ok(Report::done().result("type", effects.join("\n")))
    }

    fn stepper(&self, job: &Job) -> Result<Box<dyn Stepper>, Report> {
        match read(job)? {
            Code::Typed(module) => stepper(job, &module, &job.stack, None),
            Code::Classic(machine, code) => classic::stepper(job, machine, code),
        }
    }

    fn module(&self, job: &Job) -> Result<(Module, Option<&'static str>), Report> {
        match read(job)? {
            Code::Typed(module) => Ok((module, None)),
            Code::Classic(machine, _) => Err(not_translated(machine, "typed")),
        }
    }

    fn classic_code(&self, job: &Job, target: Machine) -> Result<Vec<Instr>, Report> {
        match read(job)? {
            Code::Classic(machine, code) if machine == target => Ok(code),
            Code::Classic(machine, _) => Err(not_translated(machine, target)),
            Code::Typed(_) => Err(not_translated("typed", target)),
        }
    }
}

/// The machines disagree on the order of operands and on underflow, so the same instructions mean other things.
fn not_translated(from: impl Display, to: impl Display) -> Report {
    Report::error(format!("this is code for the `{from}` machine; to read it as code for `{to}`, add --machine {to}"))
}

enum Code {
    Typed(Module),
    Classic(Machine, Vec<Instr>),
}

/// The flag chooses the machine, or else the spelling does.
fn read(job: &Job) -> Result<Code, Report> {
    let inputs: Vec<_> = job.stack.iter().map(Value::ty).collect();
    job.parse(|text, limits| {
        let listing = code::parse(text, limits)?;
        Ok(match job.flags.machine.map_or_else(|| Machine::chosen_by(&listing), |machine| machine.classic()) {
            Some(machine) => Code::Classic(machine, machine.read(&listing)?),
            None => Code::Typed(listing.verify(&inputs)?),
        })
    })
}

fn outcome(stack: Vec<Value>, store: Store) -> Outcome {
    Outcome { stack: Some(stack), store: Some(store).filter(|store| store.iter().len() > 0), ..Outcome::default() }
}

pub fn stepper(
    job: &Job,
    module: &Module,
    inputs: &[Value],
    note: Option<&'static str>,
) -> Result<Box<dyn Stepper>, Report> {
    let start = typed::Machine::start(module, inputs, job.store.clone());
    Ok(Run::new(typed::Machine, start.map_err(|error| Report::error(error.to_string()))?).noting(note))
}

/// The engines' form of a block takes as much memory as several nodes do.
pub fn check_blocks(module: &Module, limits: &Limits) -> Result<(), LimitError> {
    const NODES_PER_BLOCK: u64 = 7;
    let code = module.functions().iter().filter_map(code::Function::code).flatten();
    limits.check(Limit::Nodes, NODES_PER_BLOCK * code.filter(|instr| matches!(instr, code::Instr::End)).count() as u64)
}

pub fn run_main(
    module: &Module,
    inputs: &[Value],
    store: &mut Store,
    engine: Engine,
    limits: &Limits,
) -> Result<Vec<Value>, Report> {
    check_blocks(module, limits)?;
    let linked = module.link(&Host::new(), engine.into(), limits.clone());
    let linked = linked.map_err(|error| Report::error(format!("{error}; the command has no host functions")))?;
    linked.call(Module::MAIN, inputs, store).map_err(|error| match error {
        CallError::Run(RunError::Limit(limit)) => limit.into(),
        other => Report::error(other.to_string()),
    })
}
