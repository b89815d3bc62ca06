//! `stackwright compile`

use std::io::{IsTerminal, stdout};
use std::path::Path;

use clap::ValueEnum;
use stackwright::code::{Instr, Line};
use stackwright::lang::classic;
use stackwright::{Module, Type};

use super::driver::Page;
use super::input::Lang;
use super::job::{Job, Options};
use super::notation::{self, Book};
use super::report::{Answer, Report};
use super::start::Machine;
use super::{Context, driver, file, input, output, start};

/// Print or write a program's code
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright compile -e '(2 + 2) * 7'
  stackwright compile --types examples/factorial.imp
  stackwright compile examples/factorial.imp --set N=3 -o factorial.html
  stackwright compile --to frap -e 'y + x * 3'
  stackwright compile --notation sf -e 'X - 2'
  stackwright compile --to bytecode examples/primes.imp
  stackwright compile --to wasm examples/primes.imp -o primes.wasm")]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
    #[command(flatten)]
    start: start::Args,
    /// What to compile to [default: the extension of -o, or else --machine, or else the machine of --notation]
    #[arg(long)]
    to: Option<Target>,
    /// Put the stack type after each instruction, in a comment
    #[arg(long)]
    types: bool,
    #[command(flatten)]
    spelling: notation::Args,
    #[command(flatten)]
    output: output::Args,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Target {
    /// The typed machine's instructions
    Typed,
    /// CPDT's untyped machine
    Cpdt,
    /// FRAP's machine
    Frap,
    /// SF's machine
    Sf,
    /// The optimised register code that the engines run
    Bytecode,
    /// A WebAssembly module
    Wasm,
    /// The same, as text
    Wat,
    /// A WASI command, which wasmtime and Node run as it is
    Wasi,
    /// A page with the source, the typed listing and a run
    Html,
}

impl Target {
    fn of(machine: Machine) -> Target {
        [Target::Typed, Target::Cpdt, Target::Frap, Target::Sf][machine as usize]
    }

    fn is_binary(self) -> bool {
        matches!(self, Target::Wasm | Target::Wasi)
    }

    fn machine(self) -> Machine {
        match self {
            Target::Cpdt => Machine::Cpdt,
            Target::Frap => Machine::Frap,
            Target::Sf => Machine::Sf,
            Target::Typed | Target::Bytecode | Target::Wasm | Target::Wat | Target::Wasi | Target::Html => {
                Machine::Typed
            }
        }
    }
}

/// The comments of `--types` line up after every instruction that is no wider than this.
const WIDEST_ALIGNED: usize = 40;

/// Code as text, and what a file gets in its place, if that differs.
struct Code {
    text: String,
    for_file: Option<Vec<u8>>,
}

pub fn command(args: Args, context: &Context) -> Answer {
    let (path, book) = (args.output.file(), args.spelling.notation);
    let by_book = match book {
        Some(Book::Sf) => Target::Sf,
        Some(Book::Frap) => Target::Frap,
        Some(Book::Cpdt) | None => Target::Typed,
    };
    let target = args.to.or_else(|| args.output.format()).or(args.start.machine.map(Target::of)).unwrap_or(by_book);
    if target.is_binary() && path.is_none() && !context.json && stdout().is_terminal() {
        return Err(Report::error("a WebAssembly module is binary: name a file with -o, or use --to wat"));
    }
    if args.types && (book.is_some() || !matches!(target, Target::Typed | Target::Html)) {
        return Err(Report::error("--types is for the typed machine's instructions, with no --notation"));
    }
    Job::new(args.input, args.start, Options { notation: book, ..Options::default() }, context)?.perform(|job| {
        if target == Target::Html {
            return Page::of(job)?.write(false, &context.writing_to(path.clone()));
        }
        job.targets(target.machine());
        if args.types {
            return with_types(job, path.as_deref(), context);
        }
        let (Code { text, for_file }, mut report) = match target.machine().classic() {
            Some(machine) => (for_book(job, machine)?, Report::done()),
            None => {
                let compiled = driver::of(job).module(job)?;
                (for_typed(job, &compiled.module, target, context)?, Report::done().note(compiled.note))
            }
        };
        if context.json {
            report = report.field("code", text.lines().map(str::trim_start).collect::<Vec<_>>());
        }
        match (&path, for_file) {
            (Some(path), contents) => file::write(path, &contents.unwrap_or(text.into())).map(|()| report),
            (None, Some(binary)) if target.is_binary() => Ok(report.bytes(binary)),
            (None, Some(_)) if !context.json && file::holds_stdout() => {
                Ok(report.bytes(text).warn("this text does not name its machine, as that of -o or --notation does"))
            }
            (None, _) => Ok(report.bytes(text)),
        }
    })
}

/// Code that the verifier refuses is listed all the same, up to the place where its types clash.
fn with_types(job: &Job, path: Option<&Path>, context: &Context) -> Answer {
    let (lines, mut report) = match driver::of(job).module(job) {
        Ok(compiled) => (compiled.module.lines(&job.limits)?, Report::done().note(compiled.note)),
        Err(refusal) => match driver::refused_lines(job).filter(|_| path.is_none()) {
            Some(lines) => (lines, refusal),
            None => return Err(refusal),
        },
    };
    let stack =
        |line: &Line| Some(format!("[{}]", Vec::from_iter(line.stack()?.iter().map(Type::to_string)).join(", ")));
    let types = Vec::from_iter(lines.iter().map(stack));

    let typed = lines.iter().filter(|line| line.stack().is_some());
    let width =
        typed.map(|line| indented(line).chars().count()).filter(|&width| width <= WIDEST_ALIGNED).max().unwrap_or(0);
    let commented = lines.iter().zip(&types).map(|(line, ty)| match ty {
        // A quoted name may hold a line break, which would end the comment.
        Some(ty) => format!("{:width$}  // {}\n", indented(line), ty.replace(['\n', '\r'], " ")),
        None => indented(line) + "\n",
    });
    let text: String = commented.collect();
    if context.json {
        report = report.field("code", Vec::from_iter(lines.iter().map(Line::text))).field("types", types);
    }
    match path {
        Some(path) => file::write(path, text.as_bytes()).map(|()| report),
        None => Ok(report.bytes(text)),
    }
}

/// Our spelling is the same for every machine, so a file gets the book's, which chooses the machine when it is read.
fn for_book(job: &Job, machine: classic::Machine) -> Result<Code, Report> {
    let code = driver::of(job).classic_code(job, machine)?;
    let list = format!("{}\n", machine.spell(&code));
    Ok(match job.notation(|book| book.machine() == machine) {
        Some(_) => Code { text: list, for_file: None },
        None => Code { text: code.iter().map(|instr| format!("{instr}\n")).collect(), for_file: Some(list.into()) },
    })
}

fn for_typed(job: &Job, module: &Module, target: Target, context: &Context) -> Result<Code, Report> {
    let text = match (target, job.notation(|book| (book, target) == (Book::Cpdt, Target::Typed))) {
        (_, Some(book)) => {
            let lacks = "CPDT's typed machine has only constants, plus, times, equal and less_eq; leave out --notation";
            book.notation().typed_code(module).ok_or_else(|| Report::error(lacks))? + "\n"
        }
        (Target::Wasm | Target::Wat | Target::Wasi, _) => return webassembly(module, target, context.json),
        (Target::Bytecode, _) => module.bytecode(),
        _ if job.source.lang == Lang::Ml && !context.json => with_places(module, job)?,
        _ => module.to_string(),
    };
    Ok(Code { text, for_file: None })
}

/// A failure shows its line of the code, so each that can fail says in a comment where in the source it came from.
fn with_places(module: &Module, job: &Job) -> Result<String, Report> {
    let instr = |(function, index): (usize, usize)| module.functions()[function].code()?.get(index);
    let fails = |instr: &Instr| matches!(instr, Instr::Fail(_) | Instr::Checked(_));
    let commented = module.lines(&job.limits)?.into_iter().map(|line| {
        let place = line.position().filter(|_| line.place().and_then(instr).is_some_and(fails));
        format!("{}{}\n", indented(&line), place.map(|place| format!("  // from {place}")).unwrap_or_default())
    });
    Ok(commented.collect())
}

fn indented(line: &Line) -> String {
    format!("{}{}", "  ".repeat(line.depth()), line.text())
}

#[cfg(feature = "wasm")]
fn webassembly(module: &Module, target: Target, wants_text: bool) -> Result<Code, Report> {
    let both = || {
        let binary = if target == Target::Wasi { module.to_wasi() } else { module.to_wasm() }?;
        let text = (wants_text || !target.is_binary())
            .then(|| wasmprinter::print_bytes(&binary).map_err(|error| error.to_string()));
        Ok(Code { text: text.transpose()?.unwrap_or_default(), for_file: target.is_binary().then_some(binary) })
    };
    both().map_err(|error: Box<dyn std::error::Error>| Report::error(error.to_string()))
}

#[cfg(not(feature = "wasm"))]
fn webassembly(_: &Module, _: Target, _: bool) -> Result<Code, Report> {
    Err(Report::error("this build has no WebAssembly; it needs the feature `wasm`"))
}
