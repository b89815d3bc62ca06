//! Every language behind one interface.

mod classic;
mod console;
pub mod coq;
mod imp;
mod interleave;
mod ml;
mod page;
mod stack;
mod toy;
mod typed;

pub use page::Page;
pub use stack::refused_lines;
use stackwright::lang::classic::{Instr, Machine};
use stackwright::semantics::Derivation;
use stackwright::{Store, Value};
use typed::Compiled;

use super::input::Lang;
use super::job::Job;
use super::report::{Answer, Report};
use super::stepping::Ready;

/// The driver of the job's language.
pub fn of(job: &Job) -> &'static dyn Driver {
    match job.source.lang {
        Lang::Imp => &imp::Imp,
        Lang::Stack => &stack::Stack,
        Lang::Tm => &toy::Toy,
        Lang::Ml => &ml::Ml,
        Lang::Coq => &coq::Coq,
    }
}

/// What a run gives.
#[derive(Default)]
pub struct Outcome {
    pub value: Option<String>,
    /// Top first.
    pub stack: Option<Vec<Value>>,
    pub store: Option<Store>,
    /// What a program that can write has written, unless that has gone to standard output already.
    pub output: Option<Vec<u8>>,
    pub note: Option<&'static str>,
}

impl Outcome {
    fn of_value(value: impl ToString) -> Outcome {
        Outcome { value: Some(value.to_string()), ..Outcome::default() }
    }

    pub fn add_to(self, report: Report) -> Report {
        let report = self.value.into_iter().fold(report, |report, value| report.result("value", value));
        let report = match (self.stack.as_deref(), self.output) {
            // Standard output is the program's own.
            (Some([]), output @ Some(_)) => report.written(output).field("stack", Vec::<String>::new()),
            (stack, output) => stack.into_iter().fold(report.written(output), Report::stack),
        };
        self.store.iter().fold(report, Report::store).note(self.note)
    }
}

pub trait Driver {
    fn run(&self, job: &Job) -> Result<Outcome, Report>;

    fn check(&self, job: &Job) -> Answer;

    fn stepper(&self, job: &Job) -> Ready;

    /// The relation that has every outcome of the program.
    fn explorer(&self, job: &Job) -> Ready {
        self.stepper(job)
    }

    fn big_step(&self, _: &Job) -> Result<Derivation, Report> {
        Err(Report::error("--big-step is for toy sums; add --lang tm"))
    }

    /// The program on the typed machine.
    fn module(&self, _: &Job) -> Result<Compiled, Report> {
        Err(Report::error("only Imp and stack code can be compiled"))
    }

    /// The program's code for one of the books' machines.
    fn classic_code(&self, _: &Job, _: Machine) -> Result<Vec<Instr>, Report> {
        Err(Report::error("only an Imp expression or stack code can be compiled to the books' machines"))
    }
}
