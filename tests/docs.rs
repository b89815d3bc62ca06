//! Runs the `console` blocks of README.md and docs/.
//!
//! A line that starts with `$ stackwright` goes to a shell, and the lines after it are what it must print, on both
//! streams. A line of `...` stands for any lines. Other commands are passed over. With `BLESS=1`, output that has
//! changed is written into the page.
#![cfg(all(feature = "cli", unix))]

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

fn matches(expected: &[&str], found: &[&str]) -> bool {
    match expected {
        [] => found.is_empty(),
        [line, rest @ ..] if line.trim() == "..." => (0..=found.len()).any(|skip| matches(rest, &found[skip..])),
        [line, rest @ ..] => found.first() == Some(&line.trim_end()) && matches(rest, &found[1..]),
    }
}

fn can_run(command: &str) -> bool {
    let mentions = |word| command.split(|c: char| !c.is_alphanumeric()).any(|it| it == word);
    command.starts_with("stackwright ")
        && (cfg!(feature = "wasm") || !(mentions("wasm") || mentions("wat")))
        && (stackwright::Engine::has_jit() || !mentions("jit"))
}

fn output_of(command: &str, folder: &Path) -> String {
    let script = format!("exec 2>&1; stackwright() {{ \"$BINARY\" \"$@\"; }}; {command}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).env("BINARY", env!("CARGO_BIN_EXE_stackwright")).env_remove("CLICOLOR_FORCE");
    String::from_utf8(shell.current_dir(folder).stdin(Stdio::null()).output().unwrap().stdout).unwrap()
}

#[test]
fn the_examples_print_what_the_pages_say() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    // Examples may write files, so they run elsewhere.
    let folder = tempfile::tempdir().unwrap();
    for shared in ["examples", "benches"] {
        std::os::unix::fs::symlink(root.join(shared), folder.path().join(shared)).unwrap();
    }
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.chain([root.join("README.md")]).filter(|page| page.extension().is_some_and(|it| it == "md"));
    let (mut commands, mut faults) = (0, String::new());
    for page in pages.filter(|page| page.exists()) {
        let text = fs::read_to_string(&page).unwrap();
        let (mut lines, mut in_console, mut fresh) = (text.lines().peekable(), false, String::new());
        while let Some(line) = lines.next() {
            fresh.extend([line, "\n"]);
            in_console = line.strip_prefix("```").map_or(in_console, |language| language == "console");
            let Some(command) = line.strip_prefix("$ ").filter(|command| in_console && can_run(command)) else {
                continue;
            };
            let is_output = |line: &&str| !line.starts_with("$ ") && !line.starts_with("```");
            let expected = Vec::from_iter(std::iter::from_fn(|| lines.next_if(is_output)));
            let output = output_of(command, folder.path());
            let found = Vec::from_iter(output.lines().map(str::trim_end));
            let agrees = matches(&expected, &found);
            if !agrees {
                faults += &format!("\n{}: `{command}` prints\n{output}", page.display());
            }
            fresh.extend(if agrees { expected } else { found }.into_iter().flat_map(|line| [line, "\n"]));
            commands += 1;
        }
        if std::env::var_os("BLESS").is_some() && fresh != text {
            fs::write(page, fresh).unwrap();
        }
    }
    assert!(commands > 0 && faults.is_empty(), "{faults}");
}
