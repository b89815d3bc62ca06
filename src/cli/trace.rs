//! `stackwright trace`

use clap::ValueEnum;
use stackwright::render::TraceFormat;

use super::driver::Page;
use super::job::Job;
use super::output::Form;
use super::report::{Answer, Report};
use super::{Context, driver, input, output, start, stepping};

/// Show every step of a run, with its rules
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright trace -e 'par Y := 1 with while Y = 0 do X := X + 1 end end'
  stackwright trace --machine typed -e '(2 + 2) * 7'
  stackwright trace examples/sum.tm --big-step -o sum.tex
  stackwright trace examples/sum.tm --without ST_Plus2
  stackwright trace examples/race.imp --seed 3 -o race.html")]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
    #[command(flatten)]
    start: start::Args,
    /// Show the big-step derivation of a toy sum
    #[arg(long)]
    big_step: bool,
    /// What to write [default: the extension of -o, or else text]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    relation: stepping::Args,
    #[command(flatten)]
    output: output::Args,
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
    /// The object that --json gives
    Json,
}

pub fn command(args: Args, context: &Context) -> Answer {
    let context = &context.writing_to(args.output.file());
    let form = match args.output.choose(args.format)?.unwrap_or(Format::Text) {
        Format::Text => Form::Any(context.trace_format()),
        Format::Json => Form::Any(TraceFormat::Json),
        Format::Html => Form::Any(TraceFormat::Html),
        Format::Latex => Form::Any(TraceFormat::Latex),
        Format::Coq => Form::Coq,
    };
    let mut job = Job::new(args.input, args.start, args.relation.into(), context)?;
    if form == Form::Coq {
        job.drop_notation();
    }
    job.perform(|job| match (args.big_step, form) {
        (false, Form::Any(TraceFormat::Html)) if Page::suits(job) => Page::of(job)?.write(true, context),
        (false, _) => driver::of(job).stepper(job)?.trace(form, job, context),
        (true, Form::Any(format)) => {
            let derivation = driver::of(job).big_step(job)?;
            output::stream(format, context, |out| context.renderer.derivation(&derivation, format, out))
        }
        (true, Form::Coq) => Err(Report::error("--format coq proves small steps; leave out --big-step")),
    })
}
