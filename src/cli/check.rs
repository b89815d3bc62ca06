//! `stackwright check`

use super::job::{Job, Options};
use super::report::Answer;
use super::{Context, driver, input, start};

/// Parse and type-check a program, and print its type or stack effect; or test the claims of a Coq file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright check -e '1 <= 2'
  stackwright check --lang stack -e 'plus; push 10; less' --stack 3,4
  stackwright check --lang ml -e 'lambda (x:int). x < 1'
  stackwright check examples/smallstep.v")]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
    #[command(flatten)]
    start: start::Args,
}

pub fn command(args: Args, context: &Context) -> Answer {
    Job::new(args.input, args.start, Options::default(), context)?.perform(|job| driver::of(job).check(job))
}
