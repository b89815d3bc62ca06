//! `stackwright trace`

use clap::ValueEnum;
use stackwright::render::TraceFormat;

use super::driver::Job;
use super::report::{Answer, Report};
use super::stepping::{Goal, Task};
use super::{Context, input, start};

/// Show every step of a run, with its rules
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright trace -e 'par Y := 1 with while Y = 0 do X := X + 1 end end'
  stackwright trace --machine typed -e '(2 + 2) * 7'
  stackwright trace examples/sum.tm --big-step --format latex > sum.tex
  stackwright trace examples/race.imp --seed 3 --format html > race.html")]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
    #[command(flatten)]
    start: start::Args,
    /// Show the big-step derivation of a toy sum
    #[arg(long)]
    big_step: bool,
    /// What to write
    #[arg(long, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Terms, with the part about to change marked
    Text,
    /// A page for stepping back and forth
    Html,
    /// Inference trees, for pdflatex
    Latex,
    /// The rules and a proof of every step, for coqc
    Coq,
}

pub fn command(args: Args, context: &Context) -> Answer {
    let goal = if args.big_step { Goal::BigStep } else { Goal::Trace };
    let goal = match args.format {
        Format::Text if context.json => goal(TraceFormat::Json),
        Format::Text => goal(TraceFormat::Text),
        Format::Html => goal(TraceFormat::Html),
        Format::Latex => goal(TraceFormat::Latex),
        Format::Coq if args.big_step => {
            return Err(Report::error("--format coq proves small steps; leave out --big-step"));
        }
        Format::Coq => Goal::Certify,
    };
    let job = Job::new(args.input, args.start, context)?;
    job.driver().step(&job, &Task::new(goal, context))
}
