//! The books' machines, which run both stack code and compiled expressions.

use stackwright::code::{self, Signature};
use stackwright::lang::classic::{Instr, Machine, RunError};
use stackwright::render::MachinePage;
use stackwright::{Nat, Store, Type, Value};

use crate::cli::job::Job;
use crate::cli::report::{Report, Status};
use crate::cli::stepping::{Ready, Run};

/// The final stack, top first, and the store with every variable that the code names.
pub fn run(job: &Job, machine: Machine, code: &[Instr]) -> Result<(Vec<Value>, Store), Report> {
    let store = store(job, code);
    let failed =
        |status, error: &RunError, index: usize| Report::failed(status, format!("at `{}`: {error}", code[index]));
    match machine.run(code, &stack(job, machine)?, &store, &job.limits) {
        Ok(stack) => Ok((stack.into_iter().map(Value::Nat).collect(), store)),
        Err(error @ RunError::Underflow(index)) => Err(failed(Status::Underflow, &error, index)),
        Err(error @ RunError::Stuck(index)) => Err(failed(Status::Stuck, &error, index)),
        Err(RunError::Limit(limit)) => Err(limit.into()),
        Err(other) => Err(Report::error(other.to_string())),
    }
}

pub fn stepper(job: &Job, machine: Machine, code: Vec<Instr>) -> Ready {
    let goal = job.goal(|text, limits| Ok(machine.read(&code::parse(text, limits)?)?.into()))?;
    let store = store(job, &code);
    let run = Run::new(machine, Machine::start(code, &stack(job, machine)?, store), goal);
    match job.notation(|book| book.machine() == machine) {
        Some(_) => run.respelt(machine.respelt()).stepper(job),
        None => run.stepper(job),
    }
}

pub fn page(job: &Job, machine: Machine, code: Vec<Instr>) -> Result<MachinePage, Report> {
    let store = store(job, &code);
    Ok(MachinePage::of_classic(machine, code, &stack(job, machine)?).with_store(store))
}

/// The fewest numbers on which `code` does not underflow, and what it leaves of them.
pub fn effect(code: &[Instr]) -> Signature {
    let (mut inputs, mut height) = (0, 0);
    for instr in code {
        inputs += instr.operands().saturating_sub(height);
        height = height.saturating_sub(instr.operands()) + 1;
    }
    Signature::new(vec![Type::Nat; inputs], vec![Type::Nat; height])
}

fn stack(job: &Job, machine: Machine) -> Result<Vec<Nat>, Report> {
    let natural = |value: &Value| match value {
        Value::Nat(n) => Ok(n.clone()),
        other => {
            Err(Report::error(format!("the `{machine}` machine holds only naturals, and the stack has `{other}`")))
        }
    };
    job.stack().iter().map(natural).collect()
}

fn store(job: &Job, code: &[Instr]) -> Store {
    let mut store = job.store();
    for instr in code {
        if let Instr::Load(name) = instr {
            store.set(name, store.read(name));
        }
    }
    store
}
