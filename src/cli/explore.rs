//! `stackwright explore`

use clap::ValueEnum;
use stackwright::Type;
use stackwright::render::GraphFormat;

use super::driver::Job;
use super::report::Answer;
use super::{Context, input, start};

/// Find every outcome, a path to each, and whether a run can go on for ever
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright explore examples/peterson.imp
  stackwright explore -e 'par Y := 1 with while Y = 0 do X := X + 1 end end' --until 'X = 2'
  stackwright explore examples/race.imp --format html > race.html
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
    /// What to write
    #[arg(long, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Each outcome, with the choices that lead to it
    Text,
    /// The graph, for Graphviz
    Dot,
    /// A page for walking the graph
    Html,
}

pub fn command(args: Args, context: &Context) -> Answer {
    let format = match args.format {
        Format::Text => context.graph_format(),
        Format::Dot => GraphFormat::Dot,
        Format::Html => GraphFormat::Html,
    };
    let until = args.until.map(|test| input::expression("--until", test, Type::Bool, &context.limits)).transpose()?;
    let job = Job::new(args.input, args.start, context)?;
    job.driver().explorer(&job)?.explore(format, args.full, until.as_ref(), context)
}
