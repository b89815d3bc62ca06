//! `stackwright demo`. It runs this very program on each command line that it shows, so the two cannot drift apart.

use std::io::{self, IsTerminal, Write};
use std::process::{Command, Stdio};

use anstream::{AutoStream, ColorChoice};
use clap::ValueEnum;
use clap::builder::styling::Style;
use serde_json::{Value as Json, json};

use super::Context;
use super::report::{Answer, Report};

/// Take a short tour, computed live
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright demo
  stackwright demo race")]
pub struct Args {
    /// Show only this part
    #[arg(ignore_case = true)]
    part: Option<Part>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// Compile an expression, and see the type of every instruction
    Compile,
    /// Give one bad program to four machines
    Machines,
    /// See what rustc says about it
    Rustc,
    /// Step a term
    Steps,
    /// Find a race
    Race,
    /// Refute a broken semantics
    Laws,
    /// Run one program eagerly and lazily
    Lazy,
    /// Add a rule to a Coq file, and see a theorem fail
    Coq,
    /// Write a page to step through in a browser
    Page,
}

enum Item {
    Say(&'static str),
    /// Arguments for `stackwright`, and the exit code on which the words round them rely.
    Run(Vec<&'static str>, i32),
    Quote(&'static str),
    /// Arguments that write a page, to a new temporary file.
    Write(Vec<&'static str>),
    /// The text of a Coq file that `check` refutes, which goes to another.
    Refute(String),
}

/// What rustc says about the bad program. The compile-fail tests keep it true.
const RUSTC_ERROR: &str = include_str!("../../ui-tests/fail/underflow.stderr");

const SMALLSTEP: &str = include_str!("../../examples/smallstep.v");

impl Part {
    fn title(self) -> String {
        self.to_possible_value().and_then(|value| Some(value.get_help()?.to_string())).unwrap_or_default()
    }

    fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    fn script(self) -> Vec<Item> {
        use Item::{Quote, Refute, Run, Say, Write};
        let bad_program_on = |machine, exit_code| {
            Run(vec!["run", "--lang", "stack", "--machine", machine, "-e", "push 1; plus; push 2"], exit_code)
        };
        let race = "par X := X + 1 with X := X + 1 end";
        let unused = "(lambda x. lambda y. x + x) (2 * 3) (1 div 0)";
        match self {
            Part::Compile => vec![
                Say("The compiler emits the right operand, then the left, then the operator.\n\
                     The type of the stack after each, top first, is known before anything runs."),
                Run(vec!["compile", "--types", "-e", "(2 + 2) * 7 <= 30"], 0),
                Say("Each instruction has a type of its own, and a run keeps to it."),
                Run(vec!["trace", "--machine", "typed", "-e", "2 <= 7"], 0),
            ],
            Part::Machines => vec![
                Say("Here `plus` finds only one number. In CPDT, the run has no result."),
                bad_program_on("cpdt", 1),
                Say("In FRAP, the instruction does nothing, and the mistake goes unnoticed."),
                bad_program_on("frap", 0),
                Say("In Software Foundations, no rule applies."),
                bad_program_on("sf", 1),
                Say("The typed machine refuses the program before it runs."),
                bad_program_on("typed", 2),
            ],
            Part::Rustc => vec![
                Say("A code generator written in Rust cannot even build that program, because\n\
                     the type of the stack is a Rust type. This is how rustc's error starts:"),
                Quote(RUSTC_ERROR.split("\nhelp:").next().unwrap_or(RUSTC_ERROR)),
                Say("So if a generator compiles, every program that it can emit is well typed."),
            ],
            Part::Steps => vec![
                Say("Each step marks what it changes, and has its derivation, as in the book."),
                Run(vec!["trace", "--lang", "tm", "-e", "P (P (C 1) (C 2)) (P (C 3) (C 4))"], 0),
            ],
            Part::Race => vec![
                Say("Two threads each add one to X. A search tries every schedule."),
                Run(vec!["explore", "-e", race], 0),
                Say("One update is lost when both threads read X before either writes it."),
            ],
            Part::Laws => vec![
                Say("These rules for sums forget to step the right operand. Testing the books'\n\
                     theorems on every small term finds the smallest that gets stuck."),
                Run(vec!["laws", "--rules", "no-plus2"], 1),
            ],
            Part::Lazy => vec![
                Say("An eager call evaluates each argument once, even one that is never used."),
                Run(vec!["trace", "--lang", "ml", "-e", unused], 1),
                Say("A lazy call evaluates an argument at each use: here twice, and not at all."),
                Run(vec!["trace", "--lang", "ml", "--lazy", "-e", unused], 0),
            ],
            Part::Coq => vec![
                Say("A student's own Coq file is read as it is, with no Coq installed. This one says\n\
                     that sums and conditionals step in only one way, and has just gained a rule:"),
                Quote(SMALLSTEP.lines().find(|line| line.contains("| ST_Same")).unwrap_or_default().trim()),
                Refute(SMALLSTEP.split_inclusive('\n').filter(|line| !line.contains("OFF")).collect()),
                Say("That is the smallest counterexample, and no evening went on the proof."),
            ],
            Part::Page => vec![
                Say("A page has the source, its code with the types, and a run to step through.\n\
                     It is one file, and needs no network."),
                Write(vec!["compile", "--set", "N=3", "-e", "R := 1; while N > 0 do R := R * N; N := N - 1 end"]),
            ],
        }
    }

    fn perform(self, color: bool) -> Result<String, Report> {
        let style = |style: Style| if color { style } else { Style::new() };
        let (heading, bold) = (style(Style::new().bold().underline()), style(Style::new().bold()));
        let indented =
            |text: &str| text.lines().map(|line| format!("    {line}").trim_end().to_owned() + "\n").collect();
        let run = |args: &[&str], exit_code| -> Result<String, Report> {
            let output: String = indented(&output_of(args, exit_code, color)?);
            Ok(format!("  {bold}$ {}{bold:#}\n{output}", command_line(args)))
        };
        let mut paragraphs = vec![format!("{heading}{}: {}{heading:#}\n", self.name(), self.title())];
        for item in self.script() {
            paragraphs.push(match item {
                Item::Say(words) => format!("{words}\n"),
                Item::Write(args) => {
                    let path = new_file(".html", "")?;
                    format!("{}\nOpen {path} in a browser.\n", run(&[&args[..], &["-o", &path]].concat(), 0)?)
                }
                Item::Quote(text) => indented(text),
                Item::Run(args, exit_code) => run(&args, exit_code)?,
                Item::Refute(text) => run(&["check", &new_file(".v", &text)?], 1)?,
            });
        }
        Ok(paragraphs.join("\n"))
    }
}

/// A temporary file that nothing else uses, so that the tour overwrites nothing. It stays, to be opened afterwards.
fn new_file(extension: &str, text: &str) -> Result<String, Report> {
    let create = || {
        let (mut file, path) = tempfile::Builder::new().prefix("stackwright-").suffix(extension).tempfile()?.keep()?;
        file.write_all(text.as_bytes())?;
        path.into_os_string().into_string().map_err(|_| io::Error::other("its path is not UTF-8"))
    };
    create().map_err(|error| Report::error(format!("the tour cannot write a temporary file: {error}")))
}

/// As it would be typed into a shell. No argument here has a quote in it.
fn command_line(args: &[&str]) -> String {
    let quoted = |arg: &&str| if arg.contains(' ') { format!(" '{arg}'") } else { format!(" {arg}") };
    format!("stackwright{}", args.iter().map(quoted).collect::<String>())
}

fn output_of(args: &[&str], exit_code: i32, color: bool) -> Result<String, Report> {
    let failed = |why: String| Report::error(format!("the tour could not run `{}`: {why}", command_line(args)));
    let colors = if color { "CLICOLOR_FORCE" } else { "NO_COLOR" };
    let run = |program| Command::new(program).args(args).env(colors, "1").stdin(Stdio::null()).output();
    let output = std::env::current_exe().and_then(run).map_err(|error| failed(error.to_string()))?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.code() == Some(exit_code) { Ok(text) } else { Err(failed(format!("{}\n{text}", output.status))) }
}

/// Waits for Enter, and says whether to go on.
fn pause() -> io::Result<bool> {
    write!(io::stderr(), "Press Enter to go on, or q and Enter to stop. ")?;
    let mut reply = String::new();
    let goes_on = io::stdin().read_line(&mut reply)? > 0 && !reply.trim().eq_ignore_ascii_case("q");
    writeln!(io::stderr()).map(|()| goes_on)
}

pub fn command(args: Args, context: &Context) -> Answer {
    let parts = args.part.as_ref().map_or(Part::value_variants(), std::slice::from_ref);
    if context.json {
        let as_json = |part: &Part| Ok(json!({ "name": part.name(), "text": part.perform(false)? }));
        return Ok(Report::done().field("parts", parts.iter().map(as_json).collect::<Result<Json, Report>>()?));
    }
    let color = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
    let pauses = io::stdin().is_terminal() && io::stdout().is_terminal();
    for (index, part) in parts.iter().enumerate() {
        if index > 0 && pauses && !pause().unwrap_or(false) {
            break;
        }
        writeln!(anstream::stdout(), "{}", part.perform(color)?).map_err(|error| Report::unwritable(&error))?;
    }
    let farewell = "Try your own programs with `stackwright repl`, or see `stackwright --help`.";
    Ok(if args.part.is_none() { Report::done().line(farewell) } else { Report::done() })
}
