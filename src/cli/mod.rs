//! The command line: a file for each command, and a driver for each language. It uses only the library's public API,
//! and is the only place with I/O.

mod check;
mod compile;
mod completions;
mod decode;
mod demo;
mod driver;
mod explore;
mod input;
mod laws;
mod limits;
mod output;
mod repl;
mod report;
mod run;
mod snippet;
mod start;
mod stepping;
mod trace;
mod transform;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use report::{Answer, Report};
use stackwright::Limits;
use stackwright::render::Renderer;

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
struct Context {
    json: bool,
    limits: Limits,
    renderer: Renderer,
}

pub fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() && std::env::args_os().any(|arg| arg == "--json") => {
            let text = error.to_string();
            let message = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
            return Report::error(message).deliver(true);
        }
        Err(error) => error.exit(),
    };
    let defaults = if matches!(cli.command, Command::Laws(_)) { laws::default_limits() } else { Limits::default() };
    let context = Context { json: cli.json, limits: cli.limits.resolve(defaults), renderer: cli.limits.renderer() };
    // The library grows the stack as it needs, but stepping a deep term would map and unmap a piece at every step.
    let answer = stacker::grow(32 << 20, || dispatch(cli.command, &context));
    answer.unwrap_or_else(|failure| failure).deliver(cli.json)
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
