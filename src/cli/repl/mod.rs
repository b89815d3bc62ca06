//! `stackwright repl`: reading entries. [`Session`] answers them.

mod definitions;
mod memory;
mod session;
mod walk;

use std::io::{self, IsTerminal};

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use stackwright::Interrupt;

use self::session::Session;
use super::input::Lang;
use super::report::{Answer, Report, Status};
use super::{Context, start};

/// Try programs at a prompt, with a store that persists
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright repl
  stackwright repl --set N=10
  stackwright repl --lang ml --lazy

At the prompt, :help lists the commands.")]
pub struct Args {
    /// The language to start in
    #[arg(long, ignore_case = true, default_value = "imp")]
    lang: Lang,
    #[command(flatten)]
    start: start::Args,
}

const HISTORY_FILE: &str = ".stackwright_history";

pub fn command(args: Args, context: &Context) -> Answer {
    let unusable = |error: &dyn std::fmt::Display| Report::error(format!("cannot read from the terminal: {error}"));
    let (interrupt, is_interactive) = (Interrupt::new(), io::stdin().is_terminal());
    let context = Context {
        json: context.json,
        limits: context.limits.clone().with_interrupt(interrupt.clone()),
        renderer: context.renderer.clone(),
    };
    let mut session = Session::new(args.lang, args.start, &context)?;
    let mut editor = DefaultEditor::new().map_err(|error| unusable(&error))?;
    let handled = interrupt.clone();
    ctrlc::set_handler(move || handled.raise()).map_err(|error| unusable(&error))?;

    // History is a convenience: there may be no file yet, or no home to keep one in.
    let history = std::env::home_dir().filter(|_| is_interactive).map(|home| home.join(HISTORY_FILE));
    history.iter().for_each(|path| drop(editor.load_history(path)));
    if is_interactive && !context.json {
        Report::done().line("Type a program to run it, :help for commands, or :quit.").deliver(false);
    }
    loop {
        let entry = match read_entry(&mut editor, &session, &interrupt) {
            Ok(entry) if matches!(entry.trim(), ":quit" | ":q") => break,
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(unusable(&error)),
        };
        if !entry.trim().is_empty() && editor.add_history_entry(&entry).is_ok() {
            history.iter().for_each(|path| drop(editor.append_history(path)));
        }
        let report = match session.answer(&entry) {
            None => continue,
            // The terminal has echoed `^C`, and its line is still open.
            Some(Err(_)) if interrupt.is_raised() => {
                Report::failed(Status::Limit, "interrupted; the store is as it was").bytes(if is_interactive {
                    "\n"
                } else {
                    ""
                })
            }
            Some(Ok(report) | Err(report)) => report,
        };
        report.deliver(context.json);
    }
    Ok(Report::done().streamed())
}

/// Reads lines until they make a whole entry, or one of them is blank.
fn read_entry(editor: &mut DefaultEditor, session: &Session<'_>, interrupt: &Interrupt) -> rustyline::Result<String> {
    let prompt = session.prompt();
    let mut entry = editor.readline(&prompt)?;
    interrupt.clear();
    while session.is_unfinished(&entry) {
        match editor.readline(&format!("{:>1$}", "| ", prompt.len())) {
            Ok(line) if !line.trim().is_empty() => entry.extend(["\n", &line]),
            Ok(_) | Err(ReadlineError::Eof) => break,
            Err(error) => return Err(error),
        }
    }
    Ok(entry)
}
