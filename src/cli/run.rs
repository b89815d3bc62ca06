//! `stackwright run`

use clap::ValueEnum;

use super::driver::Job;
use super::report::{Answer, Report};
use super::{Context, input, start};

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
    /// What runs the program
    #[arg(long, default_value = "auto")]
    engine: Engine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Engine {
    /// The VM, then native code where compiling pays
    Auto,
    /// Native code from the start
    Jit,
    /// The portable register VM
    Vm,
    /// The reference interpreter
    Tree,
}

impl From<Engine> for stackwright::Engine {
    fn from(engine: Engine) -> Self {
        match engine {
            Engine::Auto => Self::Auto,
            Engine::Jit => Self::Jit,
            Engine::Vm => Self::Vm,
            Engine::Tree => Self::Reference,
        }
    }
}

pub fn command(args: Args, context: &Context) -> Answer {
    if args.engine == Engine::Jit && !stackwright::Engine::has_jit() {
        return Err(Report::error("there is no native code in this build or on this processor; use --engine auto"));
    }
    let job = Job::new(args.input, args.start, context)?;
    Ok(job.driver().run(&job, args.engine)?.add_to(Report::done()))
}
