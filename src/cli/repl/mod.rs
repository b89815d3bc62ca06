//! `stackwright repl`: reading entries. [`Session`] answers them.

mod definitions;
mod reader;
mod session;

use stackwright::{Interrupt, Limits};

use self::reader::{Line, Reader, unreadable};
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

pub fn command(args: Args, context: &Context) -> Answer {
    let interrupt = Interrupt::new();
    let context = Context { limits: context.limits.clone().with_interrupt(interrupt.clone()), ..context.clone() };
    let (mut session, mut reader) = (Session::new(args.lang, args.start, &context)?, Reader::new()?);
    let handled = interrupt.clone();
    ctrlc::set_handler(move || handled.raise()).map_err(unreadable)?;

    let greets = reader.is_terminal() && !context.json;
    let mut answer = greets.then(|| Report::done().line("Type a program to run it, :help for commands, or :quit."));
    loop {
        if let Some(Err(status)) = answer.take().map(|report| report.print(context.json)) {
            return Ok(Report::new(status).streamed());
        }
        let entry = match read_entry(&mut reader, &session, &context.limits)? {
            Line::Text(entry) if !matches!(entry.trim(), ":quit" | ":q") => entry,
            Line::Abandoned => continue,
            Line::Garbled => {
                answer = Some(Report::error("this entry has a byte that is not UTF-8, so it was dropped"));
                continue;
            }
            _ => return Ok(Report::done().streamed()),
        };
        reader.remember(&entry);
        interrupt.clear();
        answer = session.answer(&entry).map(|answer| match answer {
            Err(_) if interrupt.is_raised() => {
                // A terminal has echoed `^C`, and its line is still open.
                let newline = if reader.is_terminal() { "\n" } else { "" };
                Report::failed(Status::Limit, "interrupted; the store is as it was").bytes(newline)
            }
            Ok(report) | Err(report) => report,
        });
    }
}

/// Reads lines until they make a whole entry, or one of them is blank.
fn read_entry(reader: &mut Reader, session: &Session<'_>, limits: &Limits) -> Result<Line, Report> {
    let prompt = session.prompt();
    let mut entry = match reader.line(&prompt, limits)? {
        Line::Text(first) => first,
        other => return Ok(other),
    };
    while session.is_unfinished(&entry) {
        match reader.line(&format!("{:>1$}", "| ", prompt.len()), limits)? {
            Line::Text(line) if !line.trim().is_empty() => entry.extend(["\n", &line]),
            Line::Text(_) | Line::End => break,
            lost @ (Line::Abandoned | Line::Garbled) => return Ok(lost),
        }
    }
    Ok(Line::Text(entry))
}
