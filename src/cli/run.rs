//! `stackwright run`

use super::job::{Job, Options};
use super::report::{Answer, Report};
use super::start::Engine;
use super::{Context, driver, input, start};

/// Run a program, by the fastest way
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright run -e '(2 + 2) * 7'
  stackwright run examples/factorial.imp --set N=30
  stackwright run --lang stack -e 'minus' --stack 10,4
  stackwright run --lang ml -e '(lambda x. x * x) 12' --json")]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
    #[command(flatten)]
    start: start::Args,
    /// What runs the program [default: auto]
    #[arg(long)]
    engine: Option<Engine>,
}

pub fn command(args: Args, context: &Context) -> Answer {
    if args.engine == Some(Engine::Jit) && !stackwright::Engine::has_jit() {
        return Err(Report::error("there is no native code in this build or on this processor; use --engine auto"));
    }
    let job = Job::new(
        args.input,
        args.start,
        Options { engine: args.engine, streams: !context.json, ..Options::default() },
        context,
    )?;
    job.perform(|job| Ok(driver::of(job).run(job)?.add_to(Report::done())))
}
