//! Every language behind one interface.

mod imp;
mod ml;
mod stack;
mod toy;

use stackwright::syntax::ParseError;
use stackwright::{Limits, Module};

use super::Context;
use super::input::{self, Lang, Source};
use super::report::{Answer, Report};
use super::run::Engine;
use super::start::{self, Machine};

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

    fn parse<'j, T>(&'j self, parser: impl FnOnce(&'j str, &Limits) -> Result<T, ParseError>) -> Result<T, Report> {
        self.source.parse(&self.limits, parser)
    }
}

pub trait Driver {
    fn run(&self, job: &Job, engine: Engine) -> Answer;

    fn check(&self, job: &Job) -> Answer;

    /// The program on the typed machine.
    fn module(&self, _: &Job) -> Result<Module, Report> {
        Err(Report::error("only Imp and stack code can be compiled"))
    }

    /// The program's code for one of the books' machines, an instruction to a line.
    fn classic_code(&self, _: &Job, _: Machine) -> Result<String, Report> {
        Err(Report::error("only an Imp expression can be compiled to the books' machines"))
    }
}
