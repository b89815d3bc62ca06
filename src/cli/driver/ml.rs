//! The ML-like language.

use stackwright::lang::ml::{self, CheckError, RunError, Strategy};

use super::{Driver, Job};
use crate::cli::report::{Answer, Report, Status};
use crate::cli::run::Engine;
use crate::cli::stepping::Task;

pub struct Ml;

fn strategy(job: &Job) -> Strategy {
    if job.start.lazy { Strategy::Lazy } else { Strategy::Eager }
}

impl Driver for Ml {
    /// ML has one evaluator, whichever engine is asked for.
    fn run(&self, job: &Job, _: Engine) -> Answer {
        let value = ml::run(&job.parse(ml::parse)?, strategy(job), &job.limits)?;
        let report = Report::done().result("value", &value);
        Ok(if value.is_cut_short() {
            report.note("the value shows no sign of ending, so it is cut short")
        } else {
            report
        })
    }

    fn check(&self, job: &Job) -> Answer {
        match ml::check(&job.parse(ml::parse)?, strategy(job), &job.limits) {
            Ok(ty) => Ok(Report::done().result("type", ty)),
            Err(CheckError::Type(error)) => Err(Report::located(&job.source, &error)),
            Err(CheckError::Limit(limit)) => Err(limit.into()),
            Err(other) => Err(Report::error(other.to_string())),
        }
    }

    fn step(&self, job: &Job, task: &Task) -> Answer {
        task.perform(job, &strategy(job), job.parse(ml::parse)?.start())
    }
}

impl From<RunError> for Report {
    fn from(error: RunError) -> Report {
        match error {
            RunError::Stuck(stuck) => {
                let report = Report::failed(Status::Stuck, stuck.to_string());
                report.field("line", stuck.line()).field("column", stuck.column())
            }
            RunError::Limit(limit) => limit.into(),
            other => Report::error(other.to_string()),
        }
    }
}
