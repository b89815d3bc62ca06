//! Mistakes that must not compile, each beside a twin that does.
//!
//! After a change to the messages, refresh the snapshots with `TRYBUILD=overwrite cargo test --test ui`.

#[path = "../ui-tests/pass/mod.rs"]
mod pass;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The snapshots hold this compiler's wording, with the default features: how it shortens a path depends on which other
/// names exist. Otherwise, the mistakes need only fail.
const SNAPSHOT_RUSTC: &str = "rustc 1.95.";

/// Names the folder of mistakes to compile, in the second process that a run without snapshots needs.
const COPIES: &str = "STACKWRIGHT_UI_COPIES";

fn mistakes(extension: &str) -> Vec<PathBuf> {
    let files = fs::read_dir("ui-tests/fail").unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

#[test]
fn mistakes_do_not_compile() {
    let version = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into())).arg("--version").output().unwrap();
    if let Some(copies) = env::var_os(COPIES) {
        trybuild::TestCases::new().compile_fail(Path::new(&copies).join("*.rs"));
    } else if version.stdout.starts_with(SNAPSHOT_RUSTC.as_bytes())
        && cfg!(all(feature = "cli", feature = "jit", feature = "wasm"))
    {
        trybuild::TestCases::new().compile_fail("ui-tests/fail/*.rs");
    } else {
        // trybuild always compares wording, unless its environment tells it to write new snapshots.
        let copies = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        for mistake in mistakes("rs") {
            fs::copy(&mistake, copies.path().join(mistake.file_name().unwrap())).unwrap();
        }
        let mut again = Command::new(env::current_exe().unwrap());
        again.args(["--exact", "mistakes_do_not_compile"]).env(COPIES, copies.path()).env("TRYBUILD", "overwrite");
        assert!(again.status().unwrap().success());
    }
}

#[test]
fn every_mistake_has_a_twin_that_runs() {
    let mistakes = mistakes("rs");
    let twins: BTreeSet<&str> = pass::TWINS.iter().map(|(name, _)| *name).collect();
    assert_eq!(twins, mistakes.iter().map(|path| stem(path)).collect());
    pass::TWINS.iter().for_each(|(_, main)| main());
}

#[test]
fn stack_errors_speak_of_stacks_and_no_snapshot_quotes_the_standard_library() {
    for path in mistakes("stderr") {
        let snapshot = fs::read_to_string(&path).unwrap();
        assert!(!snapshot.contains("$RUST"), "{path:?} depends on whether rust-src is installed");
        let first = snapshot.lines().next().unwrap();
        let forgery = ["forged_", "implemented_"].iter().any(|kind| stem(&path).starts_with(kind));
        assert!(forgery || !first.starts_with("error[E0277]") || first.contains("stack"), "{path:?}: {first}");
        assert!(forgery || !first.starts_with("error[E0599]"), "{path:?} has lost its message: {first}");
    }
}
