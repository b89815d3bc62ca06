//! `stackwright completions`

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use super::report::{Answer, Report};

/// Print a script that makes a shell complete this command
#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(stackwright completions bash)
  stackwright completions fish > ~/.config/fish/completions/stackwright.fish")]
pub struct Args {
    shell: Shell,
}

pub fn command(args: Args) -> Answer {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "stackwright", &mut script);
    Ok(Report::done().result("script", String::from_utf8_lossy(&script).trim_end()))
}
