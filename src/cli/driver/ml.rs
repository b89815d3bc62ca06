//! The ML-like language.

use super::{Driver, Job};
use crate::cli::report::{Answer, Report};
use crate::cli::run::Engine;

pub struct Ml;

impl Driver for Ml {
    fn run(&self, job: &Job, _: Engine) -> Answer {
        self.check(job)
    }

    fn check(&self, _: &Job) -> Answer {
        Err(Report::error("this language is not built yet"))
    }
}
