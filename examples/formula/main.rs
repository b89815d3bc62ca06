//! A formula language, parsed at run time and compiled once for the VM, native code and a `.wasm` file.
//!
//! ```text
//! cargo run --example formula
//! cargo run --example formula -- 'def main(x) = x * x + 1' 3 square.wasm
//! ```

mod generate;
mod parse;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use generate::Number;
use stackwright::prelude::*;

const SAMPLE: &str = "
    def fib(n) = if n < 2 then n else fib(n - 1) + fib(n - 2)
    def hypot(a, b) = sqrt(a * a + b * b)
    def main(x) = let side = fib(x) in hypot(3 * side, 4 * side) + sin(x - 10)";

fn main() -> ExitCode {
    let mut args = std::env::args().skip(1);
    let (text, x) = (args.next().unwrap_or(SAMPLE.into()), args.next().unwrap_or("10".into()));
    let file = args.next().map_or(std::env::temp_dir().join("formula.wasm"), PathBuf::from);
    let run = || -> Result<(), Box<dyn Error>> {
        let ([vm, native, wasm], bytes) = run_everywhere(&text, x.parse()?)?;
        std::fs::write(&file, bytes)?;
        println!("VM           {vm}\nnative code  {native}\nWebAssembly  {wasm}, written to {}", file.display());
        Ok(())
    };
    run().inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// `main(x)` on each of the three engines, and the WebAssembly module.
fn run_everywhere(text: &str, x: f64) -> Result<([f64; 3], Vec<u8>), Box<dyn Error>> {
    let module = generate::module(&parse::program(text)?)?;
    let host = Host::new().function("sin", |hlist_pat![x]: Number| Ok(hlist![x.sin()]));
    let run_on = |engine| -> Result<f64, Box<dyn Error>> {
        let main = module.link(&host, engine, Limits::default())?.function::<Number, Number>("main")?;
        Ok(main.run(hlist![x])?.head)
    };
    let bytes = module.to_wasm()?;
    Ok(([run_on(Engine::Vm)?, run_on(Engine::Jit)?, run_in_wasmi(&bytes, x)?], bytes))
}

/// Any runtime would do: the module imports `host.sin`, and exports each function by name.
fn run_in_wasmi(bytes: &[u8], x: f64) -> Result<f64, Box<dyn Error>> {
    let engine = wasmi::Engine::default();
    let (mut store, mut linker) = (wasmi::Store::new(&engine, ()), wasmi::Linker::new(&engine));
    linker.func_wrap("host", "sin", f64::sin)?;
    let instance = linker.instantiate_and_start(&mut store, &wasmi::Module::new(&engine, bytes)?)?;
    Ok(instance.get_typed_func::<f64, f64>(&store, "main")?.call(&mut store, x)?)
}

#[test]
fn all_three_engines_give_the_answer() {
    assert_eq!(run_everywhere(SAMPLE, 10.0).unwrap().0, [275.0; 3]);
    let order = "def main(x) = minus(x, 1) / let x = 2 in x  def minus(a, b) = a - b";
    assert_eq!(run_everywhere(order, 8.0).unwrap().0, [3.5; 3]);
}

#[test]
fn mistakes_in_a_formula_are_errors() {
    let error = |text| run_everywhere(text, 0.0).unwrap_err().to_string();
    assert_eq!(error("def main(x) = y"), "`y` is not defined");
    assert_eq!(error("def main(x) = main(x, x)"), "in a call of `main`: expected 1 argument, found 2");
    assert_eq!(error("def main(x) = (x"), "expected `)`, found the end");
    assert!(error("def main(x) = main(x)").contains("10000 nested calls"));
}
