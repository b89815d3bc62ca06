//! Brainfuck, compiled to native code or to a WASI command.
//!
//! ```text
//! cargo run --example brainfuck                      runs greet.bf
//! cargo run --example brainfuck -- FILE              runs FILE, on standard input and output
//! cargo run --example brainfuck -- FILE out.wasm     writes a WASI command
//! ```

mod generate;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::io::{self, BufRead, Write};
use std::process::ExitCode;
use std::{env, fs};

use stackwright::code::Signature;
use stackwright::data::Bytes;
use stackwright::prelude::*;
use stackwright::{Type, View};

const SAMPLE: &str = include_str!("greet.bf");

fn main() -> ExitCode {
    command().inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn command() -> Result<(), Box<dyn Error>> {
    let mut args = env::args().skip(1);
    let module = generate::compile(&args.next().map_or(Ok(SAMPLE.into()), fs::read_to_string)?)?;
    match args.next() {
        None => run(&module, Engine::Jit, io::stdin().lock(), io::stdout().lock()),
        Some(file) => Ok(fs::write(file, module.to_wasi()?)?),
    }
}

fn run(module: &Module, engine: Engine, mut input: impl BufRead, mut output: impl Write) -> Result<(), Box<dyn Error>> {
    let host = Host::new().per_call("write", Signature::new([Type::Bytes], []));
    let linked = module.link(&host.per_call("read", Signature::new([], [Type::Bytes])), engine, Limits::default())?;
    let call = linked.invoke(Module::MAIN).host("write", |args| {
        let [View::Bytes(text)] = args else { unreachable!("linking checked the signature") };
        Ok(output.write_all(text).map(|()| Vec::new())?)
    });
    let call = call.host("read", |_| {
        let part = Bytes::from(input.fill_buf()?);
        input.consume(part.len());
        Ok(vec![part.into()])
    });
    Ok(call.run().map(drop)?)
}
