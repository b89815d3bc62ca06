//! Every language behind one interface.

mod classic;
mod imp;
mod ml;
mod stack;
mod toy;

use stackwright::lang::classic::{Instr, Machine};
use stackwright::syntax::ParseError;
use stackwright::{Limits, Module};

use super::Context;
use super::input::{self, Lang, Source};
use super::report::{Answer, Report};
use super::run::Engine;
use super::start;
use super::stepping::Task;

/// A program, with the flags that say how to treat it.
pub struct Job {
    pub source: Source,
    pub start: start::Args,
    pub limits: Limits,
}

impl Job {
    pub fn new(input: input::Args, start: start::Args, context: &Context) -> Result<Job, Report> {
        Ok(Job { source: input.read(&context.limits)?, start, limits: context.limits.clone() })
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
        self.source.parse(&self.limits, parser)
    }
}

pub trait Driver {
    fn run(&self, job: &Job, engine: Engine) -> Answer;

    fn check(&self, job: &Job) -> Answer;

    /// Parses the program, and gives [`Task::perform`] its step relation and its first configuration.
    fn step(&self, job: &Job, task: &Task) -> Answer;

    /// The program on the typed machine, and a note if that is not all that it can do.
    fn module(&self, _: &Job) -> Result<(Module, Option<&'static str>), Report> {
        Err(Report::error("only Imp and stack code can be compiled"))
    }

    /// The program's code for one of the books' machines.
    fn classic_code(&self, _: &Job, _: Machine) -> Result<Vec<Instr>, Report> {
        Err(Report::error("only an Imp expression or stack code can be compiled to the books' machines"))
    }
}
