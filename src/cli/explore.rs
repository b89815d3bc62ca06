//! `stackwright explore`

use clap::ValueEnum;
use stackwright::Type;
use stackwright::render::GraphFormat;

use super::flag::Flag;
use super::job::{Job, Options};
use super::output::Form;
use super::report::{Answer, Report};
use super::stepping::Question;
use super::{Context, driver, input, output, start, stepping};

/// Find every outcome, a path to each, and whether a run can go on for ever
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright explore examples/peterson.imp
  stackwright explore -e 'par Y := 1 with while Y = 0 do X := X + 1 end end' --until 'X = 2'
  stackwright explore examples/race.imp -o race.html
  stackwright explore --lang tm -e 'P (C 1) (P (C 2) (C 3))' --reaches 'C 6' --steps 2
  stackwright explore --lang tm --rules short-circuit -e 'tif (tif ttrue ttrue ttrue) tfalse tfalse' --format dot")]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
    #[command(flatten)]
    start: start::Args,
    /// Visit every configuration, and give shortest paths
    #[arg(long)]
    full: bool,
    /// Stop at the first final store that passes this test
    #[arg(long, value_name = "TEST")]
    until: Option<String>,
    /// Find a shortest run to this term; with --until, to this term and a store that passes
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    reaches: Option<String>,
    /// Reach the term in exactly this many steps
    #[arg(long, value_name = "N", requires = "reaches")]
    steps: Option<u64>,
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
    /// Each outcome, with the choices that lead to it
    Text,
    /// The graph, for Graphviz
    Dot,
    /// A page for walking the graph
    Html,
    /// The run that --until or --reaches finds, as inference trees
    Latex,
    /// The same run, with a proof of every step
    Coq,
    /// The object that --json gives
    Json,
}

pub fn command(args: Args, context: &Context) -> Answer {
    let context = &context.writing_to(args.output.file());
    let format = args.output.choose(args.format)?.unwrap_or(Format::Text);
    let finds_a_run = args.until.is_some() || args.reaches.is_some();
    let form = match format {
        Format::Latex | Format::Coq if !finds_a_run => {
            return Err(Report::error("LaTeX and Coq show one run; choose it with --until or --reaches"));
        }
        Format::Text => Form::Any(context.graph_format()),
        Format::Json => Form::Any(GraphFormat::Json),
        Format::Dot => Form::Any(GraphFormat::Dot),
        Format::Html => Form::Any(GraphFormat::Html),
        Format::Latex => Form::Any(GraphFormat::Latex),
        Format::Coq => Form::Coq,
    };
    let until = args.until.map(|test| input::expression("--until", test, Type::Bool, &context.limits)).transpose()?;
    let question = Question { full: args.full, until, steps: args.steps };
    let warning = (args.full && args.reaches.is_some()).then(|| Flag::Full.warning());
    let options = Options { goal: args.reaches, ..args.relation.into() };
    let mut job = Job::new(args.input, args.start, options, context)?;
    if form == Form::Coq || (matches!(format, Format::Text | Format::Json) && !finds_a_run) {
        job.drop_notation();
    }
    let report = job.perform(|job| driver::of(job).explorer(job)?.explore(form, &question, context))?;
    Ok(warning.into_iter().fold(report, Report::warn))
}
