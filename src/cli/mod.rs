//! The command line: a file for each command, and a driver for each language. It uses only the library's public API,
//! and is the only place with I/O.

mod check;
mod compile;
mod completions;
mod decode;
mod demo;
mod driver;
mod explore;
mod file;
mod flag;
mod input;
mod job;
mod language;
mod laws;
mod limits;
mod notation;
mod output;
mod repl;
mod report;
mod run;
mod snippet;
mod start;
mod stepping;
mod trace;
mod transform;
mod walk;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use report::{Answer, Report};
use stackwright::render::{GraphFormat, Renderer, TraceFormat};
use stackwright::{Limit, Limits};

/// A typed stack machine, and executable textbook semantics.
#[derive(Parser)]
#[command(name = "stackwright", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Answer with one JSON object on standard output, on failure too
    #[arg(long, global = true, display_order = 100)]
    json: bool,
    #[command(flatten)]
    limits: limits::Args,
}

const EXAMPLES: &str = "Examples:
  stackwright demo
  stackwright run -e '(2 + 2) * 7'
  stackwright trace -e 'X := 1 + 2'
  stackwright explore -e 'par X := X + 1 with X := X + 1 end'

Exit codes: 0 done; 1 the program, a law or --until failed; 2 bad input; 3 a limit was reached.";

#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    Check(check::Args),
    Compile(compile::Args),
    Trace(trace::Args),
    Explore(explore::Args),
    Transform(transform::Args),
    Laws(laws::Args),
    Demo(demo::Args),
    Repl(repl::Args),
    Completions(completions::Args),
}

/// The flags that every command takes.
#[derive(Clone)]
struct Context {
    json: bool,
    limits: Limits,
    renderer: Renderer,
    /// Where what is rendered goes, in place of standard output.
    file: Option<PathBuf>,
}

impl Context {
    /// Whether what is rendered for people is JSON instead.
    fn renders_json(&self) -> bool {
        self.json && self.file.is_none()
    }

    fn trace_format(&self) -> TraceFormat {
        if self.renders_json() { TraceFormat::Json } else { TraceFormat::Text }
    }

    fn graph_format(&self) -> GraphFormat {
        if self.renders_json() { GraphFormat::Json } else { GraphFormat::Text }
    }

    fn writing_to(&self, file: Option<PathBuf>) -> Context {
        let renderer = self.renderer.clone();
        Context { renderer: if file.is_some() { renderer.with_color(false) } else { renderer }, file, ..self.clone() }
    }
}

impl Command {
    /// The limits that the command can reach.
    fn limits(&self) -> &'static [Limit] {
        use Limit::*;
        match self {
            Command::Check(_) => &[Input, Depth, Bits, Nodes, Calls, States],
            Command::Compile(_) => &[Input, Depth, Bits, Nodes],
            Command::Transform(_) => &[Input, Depth, Bits, Nodes, Output, Memory],
            Command::Run(_) => &[Input, Depth, Bits, Nodes, Fuel, Calls, Output, Memory],
            Command::Trace(_) => &[Input, Depth, Bits, Nodes, Steps, Calls, Output, Memory],
            Command::Explore(_) => &[Input, Depth, Bits, Nodes, Calls, States, Outcomes, Output, Memory],
            Command::Laws(_) => &[Input, Depth, Bits, Nodes, Fuel, Calls, States, Outcomes, Memory],
            Command::Repl(_) => &[Input, Depth, Bits, Nodes, Fuel, Calls, States, Outcomes, Output, Memory],
            Command::Demo(_) | Command::Completions(_) => &[],
        }
    }
}

pub fn main() -> ExitCode {
    let (answer, json) = match Cli::try_parse() {
        Ok(Cli { command, json, limits }) => {
            let tests_claims = matches!(command, Command::Laws(_) | Command::Check(_));
            let defaults = if tests_claims { laws::default_limits() } else { Limits::default() };
            let (idle, limits) = (limits.idle(command.limits()), limits.resolve(defaults));
            let color = anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never;
            let renderer = Renderer::new().with_color(color).with_limits(limits.clone());
            let context = Context { json, limits, renderer, file: None };
            // The library grows the stack as it needs, but stepping a deep term would map a piece at every step.
            let answer = stacker::grow(32 << 20, || dispatch(command, &context));
            let warn =
                |report: Report, flag| report.warn(flag::no_effect(flag, "this command cannot reach that limit"));
            (report::amend(answer, |report| idle.iter().copied().fold(report, warn)), json)
        }
        Err(help) if !help.use_stderr() => {
            (help.print().map(|()| Report::done()).map_err(|error| Report::unwritable(&error)), false)
        }
        Err(error) if std::env::args_os().any(|arg| arg == "--json") => {
            let text = error.to_string();
            (Err(Report::error(text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default())), true)
        }
        Err(error) => error.exit(),
    };
    let (Ok(report) | Err(report)) = answer;
    let (Ok(status) | Err(status)) = report.print(json);
    ExitCode::from(status.exit_code())
}

fn dispatch(command: Command, context: &Context) -> Answer {
    match command {
        Command::Run(args) => run::command(args, context),
        Command::Check(args) => check::command(args, context),
        Command::Compile(args) => compile::command(args, context),
        Command::Trace(args) => trace::command(args, context),
        Command::Explore(args) => explore::command(args, context),
        Command::Transform(args) => transform::command(args, context),
        Command::Laws(args) => laws::command(args, context),
        Command::Demo(args) => demo::command(args, context),
        Command::Repl(args) => repl::command(args, context),
        Command::Completions(args) => completions::command(args),
    }
}
