//! `stackwright trace`

use clap::ValueEnum;
use stackwright::render::TraceFormat;

use super::driver::Job;
use super::report::{Answer, Report};
use super::{Context, input, output, start};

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
    let format = match args.format {
        Format::Text => Some(context.trace_format()),
        Format::Html => Some(TraceFormat::Html),
        Format::Latex => Some(TraceFormat::Latex),
        Format::Coq => None,
    };
    let job = Job::new(args.input, args.start, context)?;
    match (args.big_step, format) {
        (false, Some(format)) => job.driver().stepper(&job)?.trace(format, job.flags.seed, context),
        (false, None) => job.driver().stepper(&job)?.certify(job.flags.seed, context),
        (true, Some(format)) => {
            let derivation = job.driver().big_step(&job)?;
            output::stream(format, context, |out| context.renderer.derivation(&derivation, format, out))
        }
        (true, None) => Err(Report::error("--format coq proves small steps; leave out --big-step")),
    }
}
