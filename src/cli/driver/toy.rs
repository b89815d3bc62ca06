//! Toy terms.

use stackwright::lang::toy::{self, Rules, Term};
use stackwright::semantics::{Config, Ending};

use super::{Driver, Job};
use crate::cli::report::{Answer, Report, Status};
use crate::cli::run::Engine;
use crate::cli::stepping::Task;

pub struct Toy;

fn read(job: &Job) -> Result<(Rules, Term), Report> {
    let rules = job.start.rules.unwrap_or_default();
    Ok((rules, job.parse(|text, limits| toy::parse(text, rules, limits))?))
}

impl Driver for Toy {
    fn run(&self, job: &Job, _: Engine) -> Answer {
        let (rules, term) = read(job)?;
        match toy::run(&term, rules, &job.limits) {
            (value, Ending::Done) => Ok(Report::done().result("value", value)),
            (term, Ending::Stuck(stuck)) => Err(Report::failed(Status::Stuck, stuck.to_string()).result("term", term)),
            (_, Ending::Limit(limit)) => Err(limit.into()),
        }
    }

    fn check(&self, job: &Job) -> Answer {
        let ty = read(job)?.1.check().map_err(|error| Report::error(error.to_string()))?;
        Ok(Report::done().result("type", ty))
    }

    fn step(&self, job: &Job, task: &Task) -> Answer {
        let (rules, term) = read(job)?;
        if !task.is_big_step() {
            return task.perform_or_certify(job, &rules, Config::new(term, ()));
        }
        let no_rule = || Report::error("only sums have a big step, and this term has a truth value or a conditional");
        task.show_derivation(&toy::big_step(&term, &job.limits)?.ok_or_else(no_rule)?.1)
    }
}
