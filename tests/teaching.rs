//! `stackwright demo` and `stackwright repl`.
#![cfg(feature = "cli")]

#[path = "support/command.rs"]
mod command;

use serde_json::{Value as Json, json};

/// Standard output and standard error of a run that succeeds.
fn converse(args: &[&str], input: &str) -> (String, String) {
    let (code, out, err) = command::run(args, input);
    assert_eq!(code, 0, "{err}");
    (out, err)
}

/// Checks what one session prints for each entry. An answer that starts with `!` is part of a complaint instead.
fn session(args: &[&str], exchanges: &[(&str, &str)]) {
    let input: String = exchanges.iter().map(|(entry, _)| format!("{entry}\n")).collect();
    let (out, err) = converse(&[&["repl"], args].concat(), &input);
    let (complaints, answers): (Vec<_>, Vec<_>) = exchanges.iter().map(|e| e.1).partition(|a| a.starts_with('!'));
    let printed = Vec::from_iter(out.lines().map(str::trim));
    assert_eq!(printed, Vec::from_iter(answers.iter().flat_map(|answer| answer.lines())), "{err}");
    assert_eq!(err.is_empty(), complaints.is_empty(), "{err}");
    complaints.iter().fold(err.as_str(), |rest, part| rest.split_once(&part[1..]).expect(&err).1);
}

#[test]
fn the_tour_shows_every_part_without_pausing() {
    let folder = tempfile::tempdir().unwrap();
    let output = command::command(&["demo"]).env("TMPDIR", folder.path()).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let path = out.rsplit_once("\nOpen ").expect(&err).1.split_once(" in a browser").unwrap().0;
    let page = std::fs::read_to_string(path).unwrap();
    assert!(page.contains("done in 49 steps: {N = 0, R = 6}"));
    let rustc = include_str!("../ui-tests/fail/underflow.stderr").lines().next().unwrap();
    let landmarks = [
        "less_eq  // [bool]",
        "less_eq : nat :: nat :: s → bool :: s",
        "underflow:",
        "[2, 1]",
        "stuck:",
        "error:",
        rustc,
        "ST_Plus2, ST_PlusConstConst",
        "{X = 1}",
        "thread 2 reads X = 0",
        "{X = 2}",
        "refuted by `P (C 0) (P (C 0) (C 0))`",
        "division by zero",
        "2 * 3 + 2 * 3",
        "test (P (C 0) (C 0)) (C 0) (C 0)",
    ];
    landmarks.iter().fold(out.as_str(), |rest, landmark| rest.split_once(landmark).expect(landmark).1);
    assert!(output.status.success() && err.is_empty() && !out.contains('\x1b'));
}

#[test]
fn one_part_of_the_tour_can_be_asked_for() {
    let (text, _) = converse(&["demo", "race"], "");
    assert!(text.starts_with("race: ") && !text.contains("CPDT"), "{text}");
    let answer: Json = serde_json::from_str(&converse(&["demo", "race", "--json"], "").0).unwrap();
    assert_eq!(answer, json!({"status": "done", "parts": [{"name": "race", "text": text.strip_suffix('\n')}]}));
}

#[test]
fn the_store_persists_through_failures_and_changes_of_language() {
    let stuck = "P (C 1) (P (C 2) (C 3))";
    session(
        &["--set", "N=3", "--fuel", "1000"],
        &[
            ("R := 1; while N <> 0 do\nR := R * N; N := N - 1\nend", "N = 0\nR = 6"),
            ("R + Unset", "6"),
            ("R := 0; while true do skip end", "!--fuel"),
            ("R := true", "!expected"),
            ("R := (1 +\n", "!the end of the input"),
            (":lang stack", ""),
            ("load R; push 2", "[2, 6]"),
            ("times; dup; store S", "[12]\nS = 12"),
            ("plus", "!`plus` expects"),
            ("[SPush 5; SMinus]", "[7]"),
            (":lang tm", ""),
            ("1 + 2", "C 3"),
            (":rules no-plus2", ""),
            (
                ":step 1 + (2 + 3)",
                &format!("{stuck}\nstuck at `{stuck}`: without ST_Plus2, no rule steps the right operand"),
            ),
            (":lang IMP", ""),
            (":check S < R", "bool"),
            (":store", "N = 0\nR = 6\nS = 12\n[7]"),
            (":reset", ""),
            ("R", "0"),
            (":quit", ""),
            ("1", ""),
        ],
    );
}

#[test]
fn ml_keeps_its_definitions_and_references() {
    session(
        &["--lang", "ml"],
        &[
            ("val r = ref 1", "r = <ref>"),
            ("let val bump = lambda(n:int).\n  r := !r + n", "bump = <fn>"),
            ("bump 2", "3"),
            ("bump 10 div 0", "!division by zero"),
            ("val lost = bump 10 div 0", "!division by zero"),
            ("lost", "!not bound"),
            ("let val one = 1 in\n bump one", "4"),
            ("val {a=x, b=y} = {a=!r, b=true}", ""),
            ("type pair = {n:int, b:bool}", ""),
            (":check lambda(p:pair). #b p", "{n:int, b:bool} -> bool"),
            ("{n=x, b=y}", "{n=4, b=true}"),
            (":reset", ""),
            (":lazy", ""),
            ("val never = 1 div 0", ""),
            ("#a {a=1, b=never}", "1"),
            (":load examples/only_lazy.ml", "42"),
        ],
    );
}

#[test]
fn stepping_goes_forward_and_back_on_a_copy_of_the_store() {
    let start = "par X := 1 with X := 2 end / {X = 9}\n:pick 1  CS_Par1, CS_Ass\n:pick 2  CS_Par2, CS_Ass";
    session(
        &["--set", "X=9"],
        &[
            (":next", "!nothing is being stepped"),
            (":step par X := 1 with X := 2 end", start),
            (":pick 3", "!from 1 to 2"),
            (":pick 2", "1. --> CS_Par2, CS_Ass\npar X := 1 with skip end / {X = 2}"),
            ("", "2. --> CS_Par1, CS_Ass\npar skip with skip end / {X = 1}"),
            (":next 5", "3. --> CS_ParDone\nskip / {X = 1}\ndone"),
            (":back 2", "1. --> CS_Par2, CS_Ass\npar X := 1 with skip end / {X = 2}"),
            (":back 7", start),
            ("X", "9"),
            ("", ""),
            (":lang ml", ""),
            (":step 1 + 1 div 0", "1 + 1 div 0\nstuck at `1 div 0`: division by zero"),
            (":lang stack", ""),
            (":step push 1", "[push 1] / [] : [] {X = 9}"),
        ],
    );
}

#[test]
fn mistaken_commands_are_explained() {
    session(
        &[],
        &[
            (":frobnicate", "!no command `:frobnicate`"),
            (":lang c", "!expected one of imp, stack, tm, ml"),
            (":load no/such/file.imp", "!cannot read"),
            (":step 1", "1\ndone"),
            (":back many", "!expected a number"),
        ],
    );
}

#[cfg(unix)]
#[test]
fn an_interrupt_stops_a_runaway_program_and_keeps_the_store() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::Command;

    let mut child = command::command(&["repl", "--json"]).spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let (sender, answers) = std::sync::mpsc::channel::<Json>();
    std::thread::spawn(move || output.lines().try_for_each(|line| sender.send(line.unwrap().parse().unwrap())));
    let mut ask = |entry: &str| writeln!(input, "{entry}").unwrap();

    ask("X := 5");
    assert_eq!(answers.recv().unwrap()["store"], json!({"X": "5"}));
    ask("while true do X := X + 1 end");
    // A signal that comes before the program has started is rightly forgotten, so keep sending them.
    let stopped = (0..200).find_map(|_| {
        assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
        answers.recv_timeout(std::time::Duration::from_millis(300)).ok()
    });
    if stopped.is_some() {
        ask("X");
    } else {
        child.kill().unwrap();
    }
    drop(input);
    assert!(child.wait().unwrap().success());
    assert_eq!(stopped.unwrap()["message"], "interrupted; the store is as it was");
    assert_eq!(answers.recv().unwrap()["value"], "5");
}
