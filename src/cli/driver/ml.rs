//! The ML-like language.

use stackwright::lang::ml::{self, CheckError, RunError, Strategy};

use super::{Compiled, Driver, Outcome};
use crate::cli::job::Job;
use crate::cli::report::{Answer, Report, Status};
use crate::cli::stepping::{Ready, Run};

pub struct Ml;

fn strategy(job: &Job) -> Strategy {
    if job.is_lazy() { Strategy::Lazy } else { Strategy::Eager }
}

fn explain(error: CheckError, job: &Job) -> Report {
    match error {
        CheckError::Type(error) => job.source.located(Status::Error, &error),
        CheckError::Limit(limit) => limit.into(),
        other => Report::error(other.to_string()),
    }
}

impl Driver for Ml {
    fn run(&self, job: &Job) -> Result<Outcome, Report> {
        let value = ml::run(&job.parse(ml::parse)?, strategy(job), &job.limits).map_err(|error| match error {
            RunError::Stuck(stuck) => job.source.located(Status::Stuck, &stuck),
            RunError::Limit(limit) => limit.into(),
            other => Report::error(other.to_string()),
        })?;
        let note = value.is_cut_short().then_some("the value shows no sign of ending, so it is cut short");
        Ok(Outcome { note, ..Outcome::of_value(value) })
    }

    fn check(&self, job: &Job) -> Answer {
        let ty = ml::check(&job.parse(ml::parse)?, strategy(job), &job.limits).map_err(|error| explain(error, job))?;
        Ok(Report::done().result("type", ty))
    }

    fn module(&self, job: &Job) -> Result<Compiled, Report> {
        let module = ml::compile(&job.parse(ml::parse)?, strategy(job), &job.limits);
        Compiled::new(module.map_err(|error| explain(error, job))?, None, job)
    }

    fn stepper(&self, job: &Job) -> Ready {
        let (start, goal) = (job.parse(ml::parse)?.start(), job.goal(ml::parse)?);
        Run::new(strategy(job), start, goal.map(|goal| goal.start().term().clone())).stepper(job)
    }
}
