//! The ML-like language.

use stackwright::lang::ml::{self, CheckError, RunError, Strategy};

use super::{Driver, Outcome};
use crate::cli::job::Job;
use crate::cli::report::{Answer, Report, Status};
use crate::cli::stepping::{Ready, Run};

pub struct Ml;

fn strategy(job: &Job) -> Strategy {
    if job.is_lazy() { Strategy::Lazy } else { Strategy::Eager }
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
        match ml::check(&job.parse(ml::parse)?, strategy(job), &job.limits) {
            Ok(ty) => Ok(Report::done().result("type", ty)),
            Err(CheckError::Type(error)) => Err(job.source.located(Status::Error, &error)),
            Err(CheckError::Limit(limit)) => Err(limit.into()),
            Err(other) => Err(Report::error(other.to_string())),
        }
    }

    fn stepper(&self, job: &Job) -> Ready {
        let (start, goal) = (job.parse(ml::parse)?.start(), job.goal(ml::parse)?);
        Run::new(strategy(job), start, goal.map(|goal| goal.start().term().clone())).stepper(job)
    }
}
