//! A compiler for Minic, a small statically typed imperative language.
//!
//! ```text
//! cargo run --example minic                                 runs words.minic
//! cargo run --example minic -- FILE                         runs `main`, and prints its result
//! cargo run --example minic -- FILE out.stack               writes typed stack code
//! cargo run --example minic -- FILE out.wasm                writes a WASI command
//! ```

mod ast;
mod data;
mod error;
mod generate;
mod lex;
mod parse;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;
use std::{env, fs};

use stackwright::code::Signature;
use stackwright::prelude::*;
use stackwright::{Type, Value, View};

const SAMPLE: &str = include_str!("words.minic");

fn main() -> ExitCode {
    command().inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn command() -> Result<(), Box<dyn Error>> {
    let mut args = env::args().skip(1);
    let module = compile(&args.next().map_or(Ok(SAMPLE.into()), fs::read_to_string)?)?;
    match args.next() {
        None => run(&module, Engine::Auto, &mut io::stdout())?,
        Some(file) if file.ends_with(".wasm") => fs::write(file, module.to_wasi()?)?,
        Some(file) => fs::write(file, module.to_string())?,
    }
    Ok(())
}

fn compile(text: &str) -> error::Result<Module> {
    generate::module(&parse::program(text)?)
}

/// Runs `main`, and prints its result. A program may declare `write(text: string)` and `sin(x: float): float`.
fn run(module: &Module, engine: Engine, output: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let host = Host::new().function("sin", |hlist_pat![x]: HList![f64]| Ok(hlist![x.sin()]));
    let host = host.per_call("write", Signature::new([Type::Bytes], []));
    let linked = module.link(&host, engine, Limits::default())?;
    let mut call = linked.invoke(Module::MAIN);
    if module.function("write").is_some_and(|write| write.code().is_none()) {
        call = call.host("write", |args| {
            let [View::Bytes(text)] = args else { unreachable!("linking checked the signature") };
            Ok(output.write_all(text).map(|()| Vec::new())?)
        });
    }
    let results: Vec<Value> = call.run()?;
    Ok(results.iter().try_for_each(|result| writeln!(output, "{result}"))?)
}
