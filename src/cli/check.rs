//! `stackwright check`

use super::driver::Job;
use super::report::Answer;
use super::{Context, input, start};

/// Parse and type-check a program, and print its type or stack effect
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright check -e '1 <= 2'
  stackwright check --lang stack -e 'plus; push 10; less' --stack 3,4
  stackwright check --lang ml -e 'lambda (x:int). x < 1'")]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
    #[command(flatten)]
    start: start::Args,
}

pub fn command(args: Args, context: &Context) -> Answer {
    let job = Job::new(args.input, args.start, context)?;
    job.driver().check(&job)
}
