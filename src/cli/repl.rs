//! `stackwright repl`

use super::Context;
use super::report::{Answer, Report};

#[derive(clap::Args)]
pub struct Args {}

pub fn command(_: Args, _: &Context) -> Answer {
    Err(Report::error("`repl` is not built yet"))
}
