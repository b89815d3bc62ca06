//! `explore` beside SPIN, and ML beside OCaml's bytecode interpreter and CPython.

use std::process::Command;

use crate::race::*;

pub fn explore() {
    heading("seconds, then MB", &["ours", "SPIN", "ratio", "ours", "SPIN", "ratio"]);
    for name in ["race_3x6", "race_4x3"] {
        let file = program(name, &["imp"]).unwrap();
        let ours = || command(STACKWRIGHT, &[&"explore", &file, &"--json"]);
        let ends = |answer: &serde_json::Value| -> Vec<u32> {
            let value = |outcome: &serde_json::Value| outcome["store"]["X"].as_str().unwrap().parse().unwrap();
            answer["outcomes"].as_array().unwrap().iter().map(value).collect()
        };
        let least = ends(&serde_json::from_str(&output(&mut ours().unwrap())).unwrap()).into_iter().min().unwrap();
        // SPIN lists no outcomes, so it is asked whether X can end below each bound.
        let finds_less_than = |bound| Some(!output(&mut verifier(name, bound)?).contains("errors: 0"));
        assert_ne!(finds_less_than(least + 1), Some(false));
        assert_ne!(finds_less_than(least), Some(true));
        let spin = || verifier(name, 0);
        let whole_search = |command: Option<Command>| {
            let mut command = command?;
            unchecked(move || output(&mut command))
        };
        let [our_time, spin_time] = race(ROUNDS, [ours(), spin()].map(whole_search));
        let [our_memory, spin_memory] = [ours(), spin()].map(peak_memory);
        row(name, &[our_time, spin_time, our_time / spin_time, our_memory, spin_memory, our_memory / spin_memory]);
    }
}

/// SPIN's verifier, compiled, for the claim that X ends no lower than `least`.
fn verifier(name: &str, least: u32) -> Option<Command> {
    output(&mut command("spin", &[&format!("-DLEAST={least}"), &"-a", &program(name, &["pml"])?])?);
    output(&mut command("gcc", &[&"-O2", &"-DSAFETY", &"-w", &"pan.c", &"-o", &"pan"])?);
    // Its default hash table alone is 128 MB; this one fits the search.
    command(scratch("pan"), &[&"-E", &"-w20"])
}

pub fn ml() {
    heading("seconds, then ratios", &["ours", "OCaml", "CPython", "OCaml", "CPython"]);
    let ratios = ["fib", "tak"].map(|name| {
        let file = |extension| program(name, &[extension]).unwrap();
        let ours = process(command(STACKWRIGHT, &[&"run", &file("ml")]));
        let [ours, ocaml, python] =
            race(ROUNDS, [ours, process(ocaml_bytecode(name)), process(command("python3", &[&file("py")]))]);
        row(name, &[ours, ocaml, python, ours / ocaml, ours / python]);
        [ours / ocaml, ours / python]
    });
    let [ocaml, python] = [0, 1].map(|peer| mean(ratios.map(|ratios| ratios[peer])));
    row("geometric mean", &[f64::NAN, f64::NAN, f64::NAN, ocaml, python]);
}

fn ocaml_bytecode(name: &str) -> Option<Command> {
    // The compiler writes files beside its input.
    let source = scratch(name).with_extension("ml");
    std::fs::copy(program(name, &["ocaml"])?, &source).unwrap();
    output(&mut command("ocamlc", &[&source, &"-o", &"bytecode"])?);
    command("ocamlrun", &[&"bytecode"])
}
