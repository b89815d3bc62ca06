//! Programs on arrays, trees and closures, beside C, Lua, OCaml's native code and WebAssembly written directly.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::race::*;

fn ours(file: &Path, engine: &str) -> Option<Command> {
    command(STACKWRIGHT, &[&"run", &file, &"--engine", &engine])
}

fn stack(name: &str) -> PathBuf {
    program(name, &["stack"]).unwrap()
}

fn compile(source: &Path, output_name: &str) -> PathBuf {
    output(&mut command(STACKWRIGHT, &[&"compile", &source, &"-o", &scratch(output_name)]).unwrap());
    scratch(output_name)
}

fn ocaml_native(name: &str) -> Option<Command> {
    command(compiled_ocaml("ocamlopt", name)?, &[])
}

/// Prints a row for each program, and then the mean of each ratio of two columns.
fn table<const N: usize>(
    title: &str,
    columns: [&str; N],
    ratios: &[(&str, &str)],
    programs: &[&str],
    measure: impl Fn(&str) -> [f64; N],
) {
    heading(title, &columns);
    let rows: Vec<[f64; N]> = programs.iter().map(|name| shown(name, measure(name))).collect();
    let column = |name| columns.iter().position(|column| *column == name).unwrap();
    for &(ours, peer) in ratios {
        row(&format!("{ours} / {peer}"), &[mean(rows.iter().map(|row| row[column(ours)] / row[column(peer)]))]);
    }
}

pub fn arrays(programs: &[&str]) {
    let ratios = [("jit", "C"), ("jit", "LuaJIT"), ("vm", "Lua 5.4"), ("auto", "jit")];
    table("seconds", ["vm", "jit", "auto", "Lua 5.4", "LuaJIT", "C"], &ratios, programs, |name| {
        let [vm, jit, auto] = ["vm", "jit", "auto"].map(|engine| ours(&stack(name), engine));
        race(ROUNDS, [vm, jit, auto, lua(name), luajit(name), compiled_c(name)].map(process))
    });
}

pub fn trees(programs: &[&str]) {
    let ratios = [("jit", "ocamlopt"), ("jit MB", "OCaml MB")];
    table("seconds, then MB", ["vm", "jit", "ocamlopt", "jit MB", "OCaml MB"], &ratios, programs, |name| {
        let rivals = || [ours(&stack(name), "jit"), ocaml_native(name)];
        let ([jit, ocaml], [our_memory, ocaml_memory]) = (rivals(), rivals().map(peak_memory));
        let [vm, jit, ocaml] = race(ROUNDS, [ours(&stack(name), "vm"), jit, ocaml].map(process));
        [vm, jit, ocaml, our_memory, ocaml_memory]
    });
}

pub fn compiled_ml(programs: &[&str]) {
    table("seconds", ["vm", "jit", "ocamlopt"], &[("jit", "ocamlopt")], programs, |name| {
        let code = compile(&program(name, &["ml"]).unwrap(), "compiled.stack");
        race(ROUNDS, [ours(&code, "vm"), ours(&code, "jit"), ocaml_native(name)].map(process))
    });
}

/// Node times the call itself, since starting Node takes a good part of that again.
pub fn in_node(programs: &[&str]) {
    table("seconds", ["our wasm", "direct"], &[("our wasm", "direct")], programs, |name| {
        let (modules, mut best) = ([compile(&stack(name), "ours.wasm"), scratch("direct.wasm")], [f64::NAN; 2]);
        std::fs::write(&modules[1], wat::parse_file(program(name, &["wat"]).unwrap()).unwrap()).unwrap();
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/peers/node.js");
        let [our_best, direct_best] = best.each_mut();
        let contestants = [(&modules[0], our_best), (&modules[1], direct_best)].map(|(module, best)| {
            // Node does not optimise a function while it runs, so a long `main` would stay in its baseline code.
            let mut node = command("node", &[&"--no-liftoff", &script, module])?;
            closure(move || {
                let printed = output(&mut node);
                let (answer, seconds) = printed.trim().split_once(' ').unwrap();
                *best = best.min(seconds.parse().unwrap());
                answer.to_owned()
            })
        });
        race(ROUNDS, contestants);
        best
    });
}
