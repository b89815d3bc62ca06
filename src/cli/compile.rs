//! `stackwright compile`

use std::io::{IsTerminal, stdout};
use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};
use stackwright::Module;
use stackwright::lang::classic;

use super::driver::{Job, check_blocks};
use super::report::{Answer, Report};
use super::start::Machine;
use super::{Context, input, output, start};

/// Print or write a program's code
#[derive(clap::Args)]
#[command(after_help = "Examples:
  stackwright compile -e '(2 + 2) * 7'
  stackwright compile --to frap -e 'y + x * 3'
  stackwright compile --to bytecode examples/primes.imp
  stackwright compile --to wasm examples/primes.imp -o primes.wasm")]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
    #[command(flatten)]
    start: start::Args,
    /// What to compile to [default: the extension of -o, or else --machine, or else typed]
    #[arg(long)]
    to: Option<Target>,
    /// Write the code to this file
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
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
}

pub fn command(args: Args, context: &Context) -> Answer {
    let file = args.output.filter(|path| path.as_os_str() != "-");
    let by_extension = || Target::from_str(file.as_ref()?.extension()?.to_str()?, true).ok();
    let by_machine =
        [Target::Typed, Target::Cpdt, Target::Frap, Target::Sf][args.start.machine.unwrap_or(Machine::Typed) as usize];
    let target = args.to.or_else(by_extension).unwrap_or(by_machine);
    if target == Target::Wasm && file.is_none() && !context.json && stdout().is_terminal() {
        return Err(Report::error("a WebAssembly module is binary: name a file with -o, or use --to wat"));
    }
    let job = Job::new(args.input, args.start, context)?;
    let mut report = Report::done();
    let mut module = || {
        let (module, note) = job.driver().module(&job)?;
        check_blocks(&module, &job.limits)?;
        report = Report::done().note(note);
        Ok::<_, Report>(module)
    };
    let classic = |machine| {
        let code = job.driver().classic_code(&job, machine);
        code.map(|code| code.iter().map(|instr| format!("{instr}\n")).collect::<String>())
    };
    let (text, binary) = match target {
        Target::Typed => (module()?.to_string(), None),
        Target::Cpdt => (classic(classic::Machine::Cpdt)?, None),
        Target::Frap => (classic(classic::Machine::Frap)?, None),
        Target::Sf => (classic(classic::Machine::Sf)?, None),
        Target::Bytecode => (module()?.bytecode(), None),
        Target::Wasm | Target::Wat => {
            webassembly(&module()?, target == Target::Wat || context.json, target == Target::Wasm)?
        }
    };
    if context.json {
        report = report.field("code", text.lines().map(str::trim_start).collect::<Vec<_>>());
    }
    let contents = binary.unwrap_or(text.into_bytes());
    match file {
        Some(path) => output::write(&path, &contents).map(|()| report),
        None => Ok(report.bytes(contents)),
    }
}

#[cfg(feature = "wasm")]
fn webassembly(module: &Module, as_text: bool, as_binary: bool) -> Result<(String, Option<Vec<u8>>), Report> {
    let both = || {
        Ok((
            as_text.then(|| module.to_wat()).transpose()?.unwrap_or_default(),
            as_binary.then(|| module.to_wasm()).transpose()?,
        ))
    };
    both().map_err(|error: stackwright::WasmError| Report::error(error.to_string()))
}

#[cfg(not(feature = "wasm"))]
fn webassembly(_: &Module, _: bool, _: bool) -> Result<(String, Option<Vec<u8>>), Report> {
    Err(Report::error("this build has no WebAssembly; it needs the feature `wasm`"))
}
