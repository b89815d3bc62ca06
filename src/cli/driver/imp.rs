//! Expressions and Imp.

use stackwright::lang::classic::{Instr, Machine};
use stackwright::lang::imp::{self, Cmd, Commands, EvalError, Expressions, Program};
use stackwright::semantics::{Config, Ending, Trace};
use stackwright::{Limit, Limits, Module, Store};

use super::{Driver, Job, Outcome, classic, stack};
use crate::cli::report::{Answer, Report};
use crate::cli::run::Engine;
use crate::cli::start;
use crate::cli::stepping::{Run, Stepper};

pub struct Imp;

impl Driver for Imp {
    fn run(&self, job: &Job, engine: Engine) -> Result<Outcome, Report> {
        if let Some(machine) = job.flags.machine.and_then(start::Machine::classic) {
            let (stack, _) = classic::run(job, machine, &self.classic_code(job, machine)?)?;
            return Ok(Outcome::of_value(&stack[0]));
        }
        let (program, mut store) = (job.parse(imp::parse)?, job.store.clone());
        let note = schedule_note(job, &program);
        let value = match (program, engine, job.flags.seed.filter(|_| note.is_some())) {
            (Program::Cmd(cmd), _, Some(seed)) => {
                store = interleave(cmd.clone(), naming(&cmd, store), seed, &job.limits)?;
                None
            }
            (Program::Cmd(cmd), Engine::Tree, None) => {
                store = imp::exec(&cmd, naming(&cmd, store), &job.limits)?;
                None
            }
            (Program::Expr(expr), Engine::Tree, _) => Some(imp::interp(&expr, &store, &job.limits)?),
            (program, ..) => stack::run_main(&compile(program)?, &[], &mut store, engine, &job.limits)?.pop(),
        };
        Ok(value.map_or(Outcome { store: Some(store), note, ..Outcome::default() }, Outcome::of_value))
    }

    fn check(&self, job: &Job) -> Answer {
        let ty = match job.parse(imp::parse)? {
            Program::Expr(expr) => expr.check().map_err(EvalError::Type)?.to_string(),
            Program::Cmd(_) => "command".to_owned(),
        };
        Ok(Report::done().result("type", ty))
    }

    fn stepper(&self, job: &Job) -> Result<Box<dyn Stepper>, Report> {
        match job.flags.machine.map(start::Machine::classic) {
            Some(Some(machine)) => classic::stepper(job, machine, self.classic_code(job, machine)?),
            Some(None) => self.module(job).and_then(|(module, note)| stack::stepper(job, &module, &[], note)),
            None => job.parse(imp::parse).map(|program| small_steps(job, program)),
        }
    }

    fn explorer(&self, job: &Job) -> Result<Box<dyn Stepper>, Report> {
        // Compiled code has no threads, so it would have just one of their outcomes.
        let threads = job.flags.machine.map(|_| job.parse(imp::parse)).transpose()?;
        match threads.filter(|program| schedule_note(job, program).is_some()) {
            Some(program) => Ok(small_steps(job, program)),
            None => self.stepper(job),
        }
    }

    fn module(&self, job: &Job) -> Result<(Module, Option<&'static str>), Report> {
        let program = job.parse(imp::parse)?;
        let note = schedule_note(job, &program);
        let program = match (program, job.flags.seed) {
            (Program::Cmd(cmd), Some(seed)) => Program::Cmd(cmd.shuffled(seed)),
            (program, _) => program,
        };
        Ok((compile(program)?, note))
    }

    fn classic_code(&self, job: &Job, machine: Machine) -> Result<Vec<Instr>, Report> {
        match job.parse(imp::parse)? {
            Program::Expr(expr) => machine.compile(&expr).map_err(|error| Report::error(error.to_string())),
            Program::Cmd(_) => {
                Err(Report::error(format!("the `{machine}` machine has only expressions; commands run on `typed`")))
            }
        }
    }
}

fn small_steps(job: &Job, program: Program) -> Box<dyn Stepper> {
    let (note, store) = (schedule_note(job, &program), job.store.clone());
    match program {
        Program::Expr(expr) => Run::certifiable(Expressions, Config::new(expr, store)),
        Program::Cmd(cmd) => Run::of_command(cmd, store).noting(note),
    }
}

fn schedule_note(job: &Job, program: &Program) -> Option<&'static str> {
    let note = match job.flags.seed {
        None => "the left side of each `par` goes first; other outcomes may exist, and `explore` finds them",
        Some(_) => "this is one random schedule; other outcomes may exist, and `explore` finds them",
    };
    matches!(program, Program::Cmd(cmd) if cmd.has_par()).then_some(note)
}

/// `store`, with every variable of `cmd` set.
fn naming(cmd: &Cmd, mut store: Store) -> Store {
    cmd.names().into_iter().for_each(|name| store.set(&name, store.read(&name)));
    store
}

/// Only the step relation can switch threads in the middle of a statement. Fuel is spent on each loop that unfolds.
fn interleave(cmd: Cmd, store: Store, seed: u64, limits: &Limits) -> Result<Store, Report> {
    let endless = limits.clone().with(Limit::Steps, Limits::UNLIMITED);
    let mut trace = Trace::new(&Commands, Config::new(cmd, store), &endless).seeded(seed);
    if limits.get(Limit::Fuel) != Limits::UNLIMITED {
        let unfolds = |rules: &Vec<&str>| matches!(rules.last(), Some(&("CS_While" | "CS_RepeatSucc")));
        let rounds = trace.by_ref().map(|step| step.derivation().rules()).filter(unfolds);
        rounds.zip(1..).try_for_each(|(_, round)| limits.check(Limit::Fuel, round))?;
    }
    match trace.finish() {
        (_, Ending::Limit(limit)) => Err(limit.into()),
        (last, _) => Ok(last.state().clone()),
    }
}

/// Takes the tree so as to free it, since it may be large.
fn compile(program: Program) -> Result<Module, Report> {
    Ok(program.compile().map_err(EvalError::Type)?)
}

impl From<EvalError> for Report {
    fn from(error: EvalError) -> Report {
        match error {
            EvalError::Limit(limit) => limit.into(),
            other => Report::error(other.to_string()),
        }
    }
}
