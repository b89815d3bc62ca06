//! Toy terms.

use stackwright::lang::toy::{self, Rules, Term};
use stackwright::semantics::{Config, Derivation, Ending};

use super::{Driver, Outcome};
use crate::cli::job::Job;
use crate::cli::notation::Book;
use crate::cli::report::{Answer, Report, Status};
use crate::cli::stepping::{Ready, Run, Traits};

pub struct Toy;

fn read(job: &Job) -> Result<(Rules, Term), Report> {
    let rules = job.rules();
    // Toy terms are always in this notation.
    job.notation(|book| book == Book::Sf);
    Ok((rules, job.parse(|text, limits| toy::parse(text, rules, limits))?))
}

impl Driver for Toy {
    fn run(&self, job: &Job) -> Result<Outcome, Report> {
        let (rules, term) = read(job)?;
        match toy::run(&term, rules, &job.limits) {
            (value, Ending::Done) => Ok(Outcome::of_value(value)),
            (term, Ending::Stuck(stuck)) => Err(Report::failed(Status::Stuck, stuck.to_string()).result("term", term)),
            (_, Ending::Limit(limit)) => Err(limit.into()),
        }
    }

    fn check(&self, job: &Job) -> Answer {
        let ty = job.parse(|text, limits| toy::check(text, job.rules(), limits))?;
        Ok(Report::done().result("type", ty))
    }

    fn stepper(&self, job: &Job) -> Ready {
        let (rules, term) = read(job)?;
        let run = Run::new(rules, Config::new(term, ()), job.goal(|text, limits| toy::parse(text, rules, limits))?);
        let has_choices = !matches!(rules, Rules::Arith | Rules::NoPlus2 | Rules::Bool | Rules::Combined);
        run.with(Traits { has_choices, ..Traits::default() }).certifiable(job)
    }

    fn big_step(&self, job: &Job) -> Result<Derivation, Report> {
        let no_rule = || Report::error("only sums have a big step, and this term has a truth value or a conditional");
        Ok(toy::big_step(&read(job)?.1, &job.limits)?.ok_or_else(no_rule)?.1)
    }
}
