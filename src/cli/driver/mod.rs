//! Every language behind one interface.

mod classic;
mod imp;
mod ml;
mod stack;
mod toy;

pub use stack::check_blocks;
use stackwright::lang::classic::{Instr, Machine};
use stackwright::semantics::Derivation;
use stackwright::syntax::ParseError;
use stackwright::{Limits, Module, Store, Value};

use super::Context;
use super::input::{self, Lang, Source};
use super::report::{Answer, Report};
use super::run::Engine;
use super::start;
use super::stepping::Stepper;

/// A program, with the flags that say how to treat it.
pub struct Job {
    pub source: Source,
    pub flags: start::Args,
    pub store: Store,
    /// Top first.
    pub stack: Vec<Value>,
    pub limits: Limits,
}

impl Job {
    pub fn new(input: input::Args, flags: start::Args, context: &Context) -> Result<Job, Report> {
        let limits = context.limits.clone();
        Ok(Job {
            store: flags.store(&limits)?,
            stack: flags.stack(&limits)?,
            source: input.read(&limits)?,
            flags,
            limits,
        })
    }

    pub fn driver(&self) -> &'static dyn Driver {
        match self.source.lang {
            Lang::Imp => &imp::Imp,
            Lang::Stack => &stack::Stack,
            Lang::Tm => &toy::Toy,
            Lang::Ml => &ml::Ml,
        }
    }

    pub fn parse<'j, T>(&'j self, parser: impl FnOnce(&'j str, &Limits) -> Result<T, ParseError>) -> Result<T, Report> {
        self.source.parse(&self.limits, parser).map_err(|report| report.note(self.language_hint()))
    }

    /// For text that is not Imp, when a flag belongs to another language.
    fn language_hint(&self) -> Option<&'static str> {
        match (self.source.lang, &self.flags) {
            (Lang::Imp, start::Args { lazy: true, .. }) => Some("this was read as Imp; for ML, add --lang ml"),
            (Lang::Imp, start::Args { rules: Some(_), .. }) => {
                Some("this was read as Imp; for a toy term, add --lang tm")
            }
            (Lang::Imp, start::Args { machine: Some(_), .. }) => {
                Some("this was read as Imp; for stack code, add --lang stack")
            }
            _ => None,
        }
    }
}

/// What a run gives.
#[derive(Default)]
pub struct Outcome {
    pub value: Option<String>,
    /// Top first.
    pub stack: Option<Vec<Value>>,
    pub store: Option<Store>,
    pub note: Option<&'static str>,
}

impl Outcome {
    fn of_value(value: impl ToString) -> Outcome {
        Outcome { value: Some(value.to_string()), ..Outcome::default() }
    }

    pub fn add_to(self, report: Report) -> Report {
        let report = self.value.into_iter().fold(report, |report, value| report.result("value", value));
        let report = self.stack.as_deref().into_iter().fold(report, Report::stack);
        self.store.iter().fold(report, Report::store).note(self.note)
    }
}

pub trait Driver {
    fn run(&self, job: &Job, engine: Engine) -> Result<Outcome, Report>;

    fn check(&self, job: &Job) -> Answer;

    fn stepper(&self, job: &Job) -> Result<Box<dyn Stepper>, Report>;

    /// The relation that has every outcome of the program.
    fn explorer(&self, job: &Job) -> Result<Box<dyn Stepper>, Report> {
        self.stepper(job)
    }

    fn big_step(&self, _: &Job) -> Result<Derivation, Report> {
        Err(Report::error("--big-step is for toy sums; add --lang tm"))
    }

    /// The program on the typed machine, and a note if that is not all that it can do.
    fn module(&self, _: &Job) -> Result<(Module, Option<&'static str>), Report> {
        Err(Report::error("only Imp and stack code can be compiled"))
    }

    /// The program's code for one of the books' machines.
    fn classic_code(&self, _: &Job, _: Machine) -> Result<Vec<Instr>, Report> {
        Err(Report::error("only an Imp expression or stack code can be compiled to the books' machines"))
    }
}
