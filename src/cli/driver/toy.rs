//! Toy terms.

use stackwright::lang::toy::{self, Rules, Term};
use stackwright::semantics::{Config, Derivation, Ending};

use super::{Driver, Job, Outcome};
use crate::cli::report::{Answer, Report, Status};
use crate::cli::run::Engine;
use crate::cli::stepping::{Run, Stepper};

pub struct Toy;

fn read(job: &Job) -> Result<(Rules, Term), Report> {
    let rules = job.flags.rules.unwrap_or_default();
    Ok((rules, job.parse(|text, limits| toy::parse(text, rules, limits))?))
}

impl Driver for Toy {
    fn run(&self, job: &Job, _: Engine) -> Result<Outcome, Report> {
        let (rules, term) = read(job)?;
        match toy::run(&term, rules, &job.limits) {
            (value, Ending::Done) => Ok(Outcome::of_value(value)),
            (term, Ending::Stuck(stuck)) => Err(Report::failed(Status::Stuck, stuck.to_string()).result("term", term)),
            (_, Ending::Limit(limit)) => Err(limit.into()),
        }
    }

    fn check(&self, job: &Job) -> Answer {
        let ty = job.parse(|text, limits| toy::check(text, job.flags.rules.unwrap_or_default(), limits))?;
        Ok(Report::done().result("type", ty))
    }

    fn stepper(&self, job: &Job) -> Result<Box<dyn Stepper>, Report> {
        let (rules, term) = read(job)?;
        Ok(Run::certifiable(rules, Config::new(term, ())))
    }

    fn big_step(&self, job: &Job) -> Result<Derivation, Report> {
        let no_rule = || Report::error("only sums have a big step, and this term has a truth value or a conditional");
        Ok(toy::big_step(&read(job)?.1, &job.limits)?.ok_or_else(no_rule)?.1)
    }
}
