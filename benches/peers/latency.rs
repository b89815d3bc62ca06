//! What a user waits for: the command starting, and rustc checking a long chain of instructions.

use std::fs;

use crate::race::*;

pub fn start() {
    let [time] = race(100, [process(command(STACKWRIGHT, &[&"run", &"-e", &"1 + 1"]))]);
    row("run -e '1 + 1', ms", &[time * 1e3]);
}

pub fn rustc() {
    let (root, library) = (scratch("chain"), env!("CARGO_MANIFEST_DIR"));
    fs::create_dir_all(root.join("src")).unwrap();
    let manifest = format!(
        "[package]\nname = \"chain\"\nedition = \"2024\"\n[workspace]\n\
         [dependencies]\nstackwright = {{ path = {library:?}, default-features = false }}\n"
    );
    fs::write(root.join("Cargo.toml"), manifest).unwrap();
    let chain = ".nat(3).plus().dup().swap().times()".repeat(200);
    let source = format!(
        "use stackwright::prelude::*;\n\
         fn main() {{ let p: TProg<HList![Nat], HList![Nat]> = TProg::new(){chain}; println!(\"{{p}}\"); }}\n"
    );
    let build = || {
        fs::write(root.join("src/main.rs"), &source).unwrap();
        let mut cargo = command(env!("CARGO"), &[&"build", &"--target-dir", &"target"]).unwrap();
        output(cargo.current_dir(&root).env("CARGO_INCREMENTAL", "0"))
    };
    fs::remove_dir_all(root.join("target")).ok();
    let [everything] = race(1, [closure(build)]);
    let [chain] = race(ROUNDS, [closure(build)]);
    heading("cargo build, seconds", &[]);
    row("from nothing, no features", &[everything]);
    row("1,000 chained instructions", &[chain]);
}
