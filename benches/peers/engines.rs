//! The VM, native code and our WebAssembly, beside interpreters and compilers.

use std::hint::black_box;

use stackwright::lang::imp;
use stackwright::prelude::*;

use crate::direct;
use crate::race::*;

pub const PROGRAMS: [&str; 8] = ["primes", "collatz", "gcd", "lattice", "calls", "floats", "variables", "formula"];
/// How many of them, from the first, are plain loops.
const LOOPS: usize = 4;

const COLUMNS: [&str; 9] = ["vm", "jit", "auto", "our wasm", "Lua 5.4", "wasmi", "checked", "LuaJIT", "C"];

pub fn compare(programs: &[&str]) {
    heading("seconds", &COLUMNS);
    let measure = |&name: &&str| shown(name, if name == "formula" { formula() } else { whole_program(name) });
    let rows: Vec<_> = programs.iter().map(measure).collect();
    let loops = programs.iter().filter(|name| PROGRAMS[..LOOPS].contains(name)).count();

    heading("\nratio of times", &[" loops", "all"]);
    let column = |name| COLUMNS.iter().position(|column| *column == name).unwrap();
    for (ours, peer) in
        [("vm", "Lua 5.4"), ("vm", "wasmi"), ("jit", "LuaJIT"), ("jit", "C"), ("auto", "jit"), ("our wasm", "checked")]
    {
        let over = |rows: &[[f64; 9]]| mean(rows.iter().map(|times| times[column(ours)] / times[column(peer)]));
        row(&format!("{ours} / {peer}"), &[over(&rows[..loops]), over(&rows)]);
    }
}

fn whole_program(name: &str) -> [f64; 9] {
    let ours = program(name, &["imp", "stack"]).unwrap();
    let on = |engine: &str| process(command(STACKWRIGHT, &[&"run", &ours, &"--engine", &engine]));
    let our_wasm = scratch("ours.wasm");
    output(&mut command(STACKWRIGHT, &[&"compile", &ours, &"--to", &"wasm", &"-o", &our_wasm]).unwrap());
    let text = |file| std::fs::read_to_string(file).unwrap();
    let direct = |checked| match program(name, &["wat"]) {
        Some(file) => text(file),
        None => direct::translate(&imp::parse_cmd(&text(ours.clone()), &Limits::default()).unwrap(), checked),
    };
    race(
        ROUNDS,
        [
            on("vm"),
            on("jit"),
            on("auto"),
            in_wasmi(std::fs::read(&our_wasm).unwrap()),
            process(lua(name)),
            in_wasmi(direct(false).into()),
            in_wasmi(direct(true).into()),
            process(luajit(name)),
            process(compiled_c(name)),
        ],
    )
}

fn instantiate(wasm: &[u8]) -> (wasmi::Instance, wasmi::Store<()>) {
    let engine = wasmi::Engine::default();
    let (module, mut store) = (wasmi::Module::new(&engine, wasm).unwrap(), wasmi::Store::new(&engine, ()));
    (wasmi::Instance::new(&mut store, &module, &[]).unwrap(), store)
}

/// The answer is `main`'s result, or if it has none, the variable `R`.
fn in_wasmi(wasm: Vec<u8>) -> Contestant<'static> {
    closure(move || {
        let (instance, mut store) = instantiate(&wasm);
        let main = instance.get_func(&store, "main").unwrap();
        let mut results = vec![wasmi::Val::I64(0); main.ty(&store).results().len()];
        main.call(&mut store, &[], &mut results).unwrap();
        let answer = results.pop().unwrap_or_else(|| instance.get_global(&store, "var.R").unwrap().get(&store));
        answer.i64().unwrap().to_string()
    })
}

/// `sqrt(x * x + y * y) / (1 + abs(x - y))`, prepared once and called from Rust a million times.
fn formula() -> [f64; 9] {
    const WAT: &str = r#"(module (func (export "main") (param $x f64) (param $y f64) (result f64)
        (f64.div
            (f64.sqrt (f64.add (f64.mul (local.get $x) (local.get $x)) (f64.mul (local.get $y) (local.get $y))))
            (f64.add (f64.const 1) (f64.abs (f64.sub (local.get $x) (local.get $y)))))))"#;
    let divisor = TProg::<HList![f64, f64], _>::new().pick::<U1>().pick::<U1>().minus().abs().f64(1.0).plus();
    let code = divisor.dug::<U2>().dup().times().swap().dup().times().plus().sqrt().div();

    fn sum(mut formula: impl FnMut(f64, f64) -> f64) -> String {
        (0..1_000_000).map(|n| formula(black_box(f64::from(n)), 0.5)).sum::<f64>().to_string()
    }
    let code = &code;
    let on = |engine| {
        closure(move || {
            let prepared = code.prepare(engine, Limits::default());
            sum(|x, y| prepared.run(hlist![x, y]).unwrap().head)
        })
    };
    let in_wasmi = |wasm: Vec<u8>| {
        closure(move || {
            let (instance, mut store) = instantiate(&wasm);
            let main = instance.get_typed_func::<(f64, f64), f64>(&store, "main").unwrap();
            sum(|x, y| main.call(&mut store, (x, y)).unwrap())
        })
    };
    let our_wasm = in_wasmi(code.clone().into_module().to_wasm().unwrap());
    let [vm, jit, auto] = [Engine::Vm, Engine::Jit, Engine::Auto].map(on);
    race(4 * ROUNDS, [vm, jit, auto, our_wasm, None, in_wasmi(WAT.into()), in_wasmi(WAT.into()), None, None])
}

pub fn big_numbers() {
    let file = |extension| program("factorial", &[extension]).unwrap();
    let ours = process(command(STACKWRIGHT, &[&"run", &file("imp")]));
    let [ours, python] = race(ROUNDS, [ours, process(command("python3", &[&file("py")]))]);
    heading("seconds", &["ours", "CPython", "ratio"]);
    row("factorial", &[ours, python, ours / python]);
}
