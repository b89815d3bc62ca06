//! Expressions and Imp.

use stackwright::lang::classic::{Instr, Machine};
use stackwright::lang::imp::{self, Cmd, Commands, EvalError, Expressions, Program};
use stackwright::render::{Certifiable, MachinePage};
use stackwright::semantics::Config;
use stackwright::{Module, Store};

use super::{Compiled, Driver, Outcome, Page, classic, interleave, typed};
use crate::cli::job::Job;
use crate::cli::report::{Answer, Report};
use crate::cli::start::{self, Engine};
use crate::cli::stepping::{Ready, Run, Traits};

pub struct Imp;

impl Driver for Imp {
    fn run(&self, job: &Job) -> Result<Outcome, Report> {
        if let Some(machine) = job.machine().and_then(start::Machine::classic) {
            let (stack, _) = classic::run(job, machine, &self.classic_code(job, machine)?)?;
            return Ok(Outcome::of_value(&stack[0]));
        }
        let (program, mut store) = (job.parse(imp::parse)?, job.store());
        let note = schedule_note(job, &program);
        let value = match (program, note.and_then(|_| job.seed())) {
            (Program::Cmd(cmd), Some(seed)) => {
                store = interleave::run(cmd.clone(), naming(&cmd, store), seed, &job.limits)?;
                None
            }
            (program, _) if job.engine() != Engine::Tree => Compiled::new(compile(program)?, note, job)?
                .run(job, &[], &mut store)?
                .stack
                .and_then(|mut stack| stack.pop()),
            (Program::Cmd(cmd), _) => {
                store = imp::exec(&cmd, naming(&cmd, store), &job.limits)?;
                None
            }
            (Program::Expr(expr), _) => Some(imp::interp(&expr, &store, &job.limits)?),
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

    fn stepper(&self, job: &Job) -> Ready {
        on_chosen_machine(job, job.parse(imp::parse)?)
    }

    fn explorer(&self, job: &Job) -> Ready {
        let program = job.parse(imp::parse)?;
        // Compiled code has no threads, so it would have just one of their outcomes.
        if has_threads(&program) { small_steps(job, program, None) } else { on_chosen_machine(job, program) }
    }

    fn module(&self, job: &Job) -> Result<Compiled, Report> {
        let (module, note) = scheduled(job, job.parse(imp::parse)?)?;
        Compiled::new(module, note, job)
    }

    fn classic_code(&self, job: &Job, machine: Machine) -> Result<Vec<Instr>, Report> {
        job.parse(|text, limits| machine.compile_text(text, limits))
    }
}

pub fn page(job: &Job) -> Result<Page, Report> {
    let (program, text) = (job.parse(imp::parse)?, &job.source.text);
    if let Some(machine) = job.machine().and_then(start::Machine::classic) {
        let page = classic::page(job, machine, Imp.classic_code(job, machine)?)?;
        return Ok(Page::new(page.with_imp_source(&program, text), None));
    }
    let (in_order, note) = schedule(job, program.clone());
    // The text has the threads in another order than a random schedule does.
    let text = if in_order == program { text } else { &in_order.to_string() };
    let page = MachinePage::new(&Compiled::new(compile(in_order.clone())?, note, job)?.module);
    Ok(Page::new(page.with_imp_source(&in_order, text).with_store(job.store()), note))
}

fn on_chosen_machine(job: &Job, program: Program) -> Ready {
    match job.machine().map(start::Machine::classic) {
        Some(Some(machine)) => {
            let code = if let Program::Expr(expr) = &program { machine.compile(expr).ok() } else { None };
            // Only the text can say where a failure is.
            classic::stepper(job, machine, code.map_or_else(|| Imp.classic_code(job, machine), Ok)?)
        }
        Some(None) => scheduled(job, program).and_then(|(module, note)| typed::stepper(job, &module, &[], note)),
        None => {
            let note = schedule_note(job, &program);
            small_steps(job, program, note)
        }
    }
}

fn small_steps(job: &Job, program: Program, note: Option<&'static str>) -> Ready {
    let has_choices = has_threads(&program);
    match program {
        Program::Expr(expr) => in_notation(
            job,
            Expressions,
            Run::new(Expressions, Config::new(expr, job.store()), job.goal(imp::parse_expr)?),
        ),
        Program::Cmd(cmd) => {
            let traits = Traits::<Store> { store: Some(|store| store), names: cmd.names(), note, has_choices };
            let run = Run::new(Commands, Config::new(cmd, job.store()), job.goal(imp::parse_cmd)?);
            in_notation(job, Commands, run.with(traits))
        }
    }
}

fn in_notation<R: Certifiable + Clone + 'static>(job: &Job, relation: R, run: Run<R>) -> Ready {
    match job.notation(|_| true) {
        Some(book) => run.respelt(book.notation().respell(relation)).stepper(job),
        None => run.certifiable(job),
    }
}

/// The code of one schedule of `program`, and the note that says so.
fn scheduled(job: &Job, program: Program) -> Result<(Module, Option<&'static str>), Report> {
    let (program, note) = schedule(job, program);
    Ok((compile(program)?, note))
}

/// `program`, with the thread that goes first on the left of each `par`.
fn schedule(job: &Job, program: Program) -> (Program, Option<&'static str>) {
    let note = schedule_note(job, &program);
    match (program, note.and_then(|_| job.seed())) {
        (Program::Cmd(cmd), Some(seed)) => (Program::Cmd(cmd.shuffled(seed)), note),
        (program, _) => (program, note),
    }
}

fn has_threads(program: &Program) -> bool {
    matches!(program, Program::Cmd(cmd) if cmd.has_par())
}

fn schedule_note(job: &Job, program: &Program) -> Option<&'static str> {
    has_threads(program).then(|| match job.seed() {
        None => "the left side of each `par` goes first; other outcomes may exist, and `explore` finds them",
        Some(_) => "this is one random schedule; other outcomes may exist, and `explore` finds them",
    })
}

/// `store`, with every variable of `cmd` set.
fn naming(cmd: &Cmd, mut store: Store) -> Store {
    cmd.names().into_iter().for_each(|name| store.set(&name, store.read(&name)));
    store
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
