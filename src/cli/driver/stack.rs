//! Stack code, on any of the four machines.

use std::fmt::Display;

use stackwright::lang::classic::{Instr, Machine};
use stackwright::render::MachinePage;
use stackwright::{Module, Store, Type, Value, code};

use super::{Compiled, Driver, Outcome, Page, classic, typed};
use crate::cli::input::Lang;
use crate::cli::job::Job;
use crate::cli::report::{Answer, Report};
use crate::cli::stepping::Ready;

pub struct Stack;

impl Driver for Stack {
    fn run(&self, job: &Job) -> Result<Outcome, Report> {
        let module = match read(job)? {
            Code::Typed(module) => module,
            Code::Classic(machine, code) => {
                let (stack, store) = classic::run(job, machine, &code)?;
                return Ok(with_store(Outcome { stack: Some(stack), ..Outcome::default() }, store));
            }
        };
        let mut store = job.store();
        let ran = Compiled::new(module, None, job)?.run(job, job.stack(), &mut store)?;
        Ok(with_store(ran, store))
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

    fn stepper(&self, job: &Job) -> Ready {
        match read(job)? {
            Code::Typed(module) => typed::stepper(job, &module, job.stack(), None),
            Code::Classic(machine, code) => classic::stepper(job, machine, code),
        }
    }

    fn module(&self, job: &Job) -> Result<Compiled, Report> {
        match read(job)? {
            Code::Typed(module) => Compiled::new(module, None, job),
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

pub fn page(job: &Job) -> Result<Page, Report> {
    let (page, refusal) = match read(job) {
        Ok(Code::Classic(machine, code)) => (classic::page(job, machine, code)?, None),
        Ok(Code::Typed(module)) => {
            let page = MachinePage::new(&Compiled::new(module, None, job)?.module);
            (page.calling(Module::MAIN, job.stack()).with_store(job.store()), None)
        }
        Err(refusal) => match typed_listing(job) {
            Some(listing) => (MachinePage::of_listing(listing, job.stack(), &job.limits), Some(refusal)),
            None => return Err(refusal),
        },
    };
    Ok(Page { refusal, ..Page::new(page.with_source(&job.source.text), None) })
}

/// The lines of stack code that the verifier refuses, if that is what the program is.
pub fn refused_lines(job: &Job) -> Option<Vec<code::Line>> {
    let listing = typed_listing(job).filter(|listing| listing.clone().verify(&inputs(job)).is_err())?;
    listing.lines(&inputs(job), &job.limits).ok()
}

fn typed_listing(job: &Job) -> Option<code::Listing<'_>> {
    let listing = (job.source.lang == Lang::Stack).then(|| job.parse(code::parse).ok())??;
    book_machine(job, &listing).is_none().then_some(listing)
}

/// The flag chooses the machine, or else the spelling does.
fn book_machine(job: &Job, listing: &code::Listing<'_>) -> Option<Machine> {
    job.machine().map_or_else(|| Machine::chosen_by(listing), |machine| machine.classic())
}

fn inputs(job: &Job) -> Vec<Type> {
    job.stack().iter().map(Value::ty).collect()
}

/// The machines disagree on the order of operands and on underflow, so the same instructions mean other things.
fn not_translated(from: impl Display, to: impl Display) -> Report {
    Report::error(format!("this is code for the `{from}` machine; to read it as code for `{to}`, add --machine {to}"))
}

enum Code {
    Typed(Module),
    Classic(Machine, Vec<Instr>),
}

fn read(job: &Job) -> Result<Code, Report> {
    job.parse(|text, limits| {
        let listing = code::parse(text, limits)?;
        Ok(match book_machine(job, &listing) {
            Some(machine) => Code::Classic(machine, machine.read(&listing)?),
            None => Code::Typed(listing.verify(&inputs(job))?),
        })
    })
}

fn with_store(outcome: Outcome, store: Store) -> Outcome {
    Outcome { store: Some(store).filter(|store| store.iter().len() > 0), ..outcome }
}
