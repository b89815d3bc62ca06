//! `explore` beside SPIN, and ML beside OCaml's bytecode interpreter and CPython.

use std::process::Command;

use crate::race::*;

pub fn explore(programs: &[&str]) {
    heading("seconds, then MB", &["ours", "SPIN", "ratio", "ours", "SPIN", "ratio"]);
    for name in programs {
        let file = program(name, &["imp"]).unwrap();
        let ours = || command(STACKWRIGHT, &[&"explore", &file, &"--json"]);
        let ends = |answer: &serde_json::Value| -> Vec<u32> {
            let value = |outcome: &serde_json::Value| outcome["store"]["X"].as_str().unwrap().parse().unwrap();
            answer["outcomes"].as_array().unwrap().iter().map(value).collect()
        };
        let least = ends(&serde_json::from_str(&output(&mut ours().unwrap())).unwrap()).into_iter().min().unwrap();
        // SPIN lists no outcomes, so it is asked whether X can end below each bound.
        let finds_less_than = |bound| Some(!output(&mut verifier(name, bound, &[])?).contains("errors: 0"));
        assert_ne!(finds_less_than(least + 1), Some(false));
        assert_ne!(finds_less_than(least), Some(true));
        let spin = || verifier(name, 0, &[]);
        let [our_time, spin_time] = race(ROUNDS, [ours(), spin()].map(whole_search));
        let [our_memory, spin_memory] = [ours(), spin()].map(peak_memory);
        row(name, &[our_time, spin_time, our_time / spin_time, our_memory, spin_memory, our_memory / spin_memory]);
    }
}

/// With nothing merged or left out. SPIN's steps are larger, so it takes six rounds to as many states as our four.
pub fn each_state() {
    let file = program("race_3x4", &["imp"]).unwrap();
    let ours = || command(STACKWRIGHT, &[&"explore", &file, &"--full", &"--json"]);
    let spin = || verifier("race_3x6", 0, &["-DNOREDUCE"]);
    let answer: serde_json::Value = serde_json::from_str(&output(&mut ours().unwrap())).unwrap();
    let stored = |report: String| report.split(" states, stored").next()?.rsplit(' ').next()?.parse().ok();
    let spin_states = spin().map_or(f64::NAN, |mut spin| stored(output(&mut spin)).unwrap());
    let states = [answer["states"].as_f64().unwrap(), spin_states].map(|states| states / 1e6);
    let [our_time, spin_time] = race(ROUNDS, [ours(), spin()].map(whole_search));
    heading("", &["ours", "SPIN", "ratio"]);
    row("millions of states", &states);
    let [ours, spin] = [our_time / states[0], spin_time / states[1]];
    row("microseconds for each", &[ours, spin, ours / spin]);
}

fn whole_search(command: Option<Command>) -> Contestant<'static> {
    let mut command = command?;
    unchecked(move || output(&mut command))
}

/// SPIN's verifier, compiled, for the claim that X ends no lower than `least`.
fn verifier(name: &str, least: u32, flags: &[&str]) -> Option<Command> {
    output(&mut command("spin", &[&format!("-DLEAST={least}"), &"-a", &program(name, &["pml"])?])?);
    output(command("gcc", &[&"-O2", &"-DSAFETY", &"-w", &"pan.c", &"-o", &"pan"])?.args(flags));
    // Its default hash table alone is 128 MB; this one fits the search.
    command(scratch("pan"), &[&"-E", &"-w20"])
}

pub fn ml(programs: &[&str]) {
    heading("seconds, then ratios", &["ours", "OCaml", "CPython", "OCaml", "CPython"]);
    let ratios = programs.iter().map(|name| {
        let file = |extension| program(name, &[extension]).unwrap();
        let ours = process(command(STACKWRIGHT, &[&"run", &file("ml")]));
        let [ours, ocaml, python] =
            race(ROUNDS, [ours, process(ocaml_bytecode(name)), process(command("python3", &[&file("py")]))]);
        row(name, &[ours, ocaml, python, ours / ocaml, ours / python]);
        [ours / ocaml, ours / python]
    });
    let ratios = Vec::from_iter(ratios);
    let [ocaml, python] = [0, 1].map(|peer| mean(ratios.iter().map(|ratios| ratios[peer])));
    row("geometric mean", &[f64::NAN, f64::NAN, f64::NAN, ocaml, python]);
}

fn ocaml_bytecode(name: &str) -> Option<Command> {
    command("ocamlrun", &[&compiled_ocaml("ocamlc", name)?])
}
