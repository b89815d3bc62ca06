//! The command: its answers, exit codes, limits, encodings and streams. Its text output is tested by `docs.rs`.
#![cfg(feature = "cli")]

#[path = "support/command.rs"]
mod command;
#[path = "cli/exercises.rs"]
mod exercises;
#[path = "cli/files.rs"]
mod files;
#[path = "cli/messages.rs"]
mod messages;
#[path = "cli/prompt.rs"]
mod prompt;

use std::fs;

use command::{command, finish, run};
use serde_json::{Value as Json, json};

/// Checks that `args`, given `input` and `--json`, answer with one object that has the fields `expected`.
#[track_caller]
fn answers(args: &str, input: impl AsRef<[u8]>, expected: Json) -> Json {
    let (code, out, err) = run(&Vec::from_iter(args.split(' ').chain(["--json"])), input);
    let answer: Json = out.parse().unwrap_or_else(|_| panic!("{args}: {out:.300} {err}"));
    for (field, value) in expected.as_object().unwrap() {
        assert!(answer[field] == *value, "{args}: {field} is not {value:.300} in {out:.600}");
    }
    let expected_code = match answer["status"].as_str().unwrap() {
        "done" => 0,
        "stuck" | "underflow" | "refuted" | "none" => 1,
        "error" => 2,
        _ => 3,
    };
    assert_eq!(code, expected_code, "{args}");
    answer
}

#[test]
fn each_command_has_its_fields() {
    answers("run - --set Z=5", "X := Y + 1", json!({"status": "done", "store": {"X": "1", "Y": "0", "Z": "5"}}));
    answers("run - --engine tree", "if false then X := 1 end", json!({"store": {"X": "0"}}));
    answers("run - --lang stack --stack 10,4,true", "minus", json!({"stack": ["6", "true"]}));
    answers("run - --lang stack --machine sf --stack 4,10", "minus", json!({"stack": ["6"]}));
    answers("run - --lang tm", "1 + 2", json!({"value": "C 3"}));
    answers("run - --lang ml --lazy", "#a {a=~3, b=1 div 0}", json!({"value": "-3"}));
    answers("check -", "1 < 2", json!({"type": "bool"}));
    answers("check - --lang stack --stack 1", "push 2 less", json!({"type": "[nat] -> [bool]"}));
    answers("check - --lang tm", "tif ttrue 1 2", json!({"type": "nat"}));
    answers("compile -", "1 - x", json!({"code": ["load x", "push 1", "minus"]}));
    answers("compile - --to frap", "1 - x", json!({"code": ["push 1", "load x", "minus"]}));
    answers("transform - --pass subst:X=2 --pass fold", "X * 3", json!({"program": "6"}));
    let steps = json!([{"rules": ["CS_AssStep", "AS_Id"], "term": "X := 0"}, {"rules": ["CS_Ass"], "term": "skip"}]);
    answers("trace -", "X := Y", json!({"steps": steps, "store": {"X": "0", "Y": "0"}}));
    let outcomes = json!([{"store": {"X": "1"}, "path": [["CS_Ass"]]}]);
    answers("explore -", "X := 1", json!({"outcomes": outcomes, "states": 2, "diverges": false}));
    let laws = answers("laws --rules no-plus2", "", json!({"status": "refuted"}));
    assert_eq!((&laws["laws"][1]["verdict"], &laws["laws"][1]["size"]), (&json!("refuted"), &json!(5)));
}

#[test]
fn each_failure_has_its_status() {
    for (machine, status) in [("cpdt", "underflow"), ("frap", "done"), ("sf", "stuck"), ("typed", "error")] {
        for command in ["run", "trace", "explore"] {
            answers(&format!("{command} examples/underflow.stack --machine {machine}"), "", json!({"status": status}));
        }
    }
    answers("explore - --until X=2", "X := 1", json!({"status": "none"}));
    answers("run - --lang tm", "1 + true", json!({"status": "stuck"}));
    answers("run - --lang ml", "1 +\n 1 div 0", json!({"status": "stuck", "line": 2, "column": 2}));
    for lang in ["imp", "tm", "ml"] {
        answers(&format!("check - --lang {lang}"), "1 +\n true", json!({"status": "error", "line": 2, "column": 2}));
    }
    let mistakes = [
        "frobnicate",
        "run",
        "run - --fuel lots",
        "run - --set X=-1",
        "run - --set X=1,Y=2",
        "run - --stack one",
        "run no/such/file",
        "run examples",
        "trace - --big-step",
        "trace - --lang ml --format coq",
        "explore - --until X=1",
        "transform - --pass inline",
        "compile - --lang tm",
    ];
    for args in mistakes {
        assert!(answers(args, "1", json!({"status": "error"}))["message"].is_string());
    }
}

#[test]
fn a_machine_without_threads_hides_no_outcome() {
    answers("explore - --machine typed", "X := 1 || X := 2", json!({"outcome_count": 2}));
    let (_, _, notes) = run(&["trace", "-", "--machine", "typed"], "X := 1 || X := 2");
    assert!(notes.contains("other outcomes may exist"), "{notes}");
}

#[test]
fn errors_blame_the_right_thing() {
    let teq = |ty| format!("[TiBConst _ true; TiBConst _ true; TiBinop _ (TEq {ty})]");
    answers("run - --lang stack", teq("Bool"), json!({"stack": ["true"]}));
    for (args, text, expected) in [
        ("run - --lang stack", &*teq("Nat"), "expects the stack [nat, nat, ...]"),
        (
            "run -",
            "(A := 1; B := 2) || skip; skip",
            "`((A := 1; B := 2) || skip); skip` or `(A := 1; B := 2) || (skip; skip)`",
        ),
        (
            "run -",
            "A := 1; B := 2; skip || skip",
            "`(A := 1; B := 2; skip) || skip` or `A := 1; B := 2; (skip || skip)`",
        ),
        ("check - --lang ml", "true andalso 3", "expected `bool`, found `int`"),
        ("run - --lang ml --lazy --fuel 100", "rec x = x + 1", "--fuel"),
    ] {
        let message = &answers(args, text, json!({}))["message"];
        assert!(message.as_str().unwrap().contains(expected), "{text}: {message}");
    }
}

#[test]
fn long_and_deep_programs_work() {
    let nested = |opener: &str, middle, closer: &str| opener.repeat(9000) + middle + &closer.repeat(9000);
    let sum = "1 + ".repeat(99_999) + "1";
    for args in ["run -", "run - --engine tree", "run - --machine cpdt", "run - --lang ml"] {
        answers(args, &sum, json!({"value": "100000"}));
        answers(args, nested("1 + (", "0", ")"), json!({"value": "9000"}));
    }
    answers("run - --lang tm --fuel 100000", &sum, json!({"value": "C 100000"}));
    answers("run - --lang tm", nested("P (C 1) (", "C 0", ")"), json!({"value": "C 9000"}));
    answers("transform - --pass commute --pass commute", &sum, json!({"program": sum}));
    answers("run -", nested("if X < 1 then ", "X := 7", " end"), json!({"store": {"X": "7"}}));

    let variables = String::from_iter((1..=20_000).map(|n| format!("V{n} := V{} + 1;", n - 1)));
    assert_eq!(answers("run -", &variables, json!({}))["store"]["V20000"], "20000");
    let page = answers("explore - --format dot", "X := X + 1;".repeat(5000), json!({"status": "done"}));
    assert!(page["document"].as_str().unwrap().contains("(+19998 more)"));
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let text = "// “é”\n“é”\u{a0}:=\t6;\n\né := é × 7";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    let marked = format!("\u{feff}{text}\r\n");
    let windows_1252 = text.chars().map(|c| "“”".find(c).map_or(c as u8, |at| if at == 0 { 0x93 } else { 0x94 }));
    let saved = [
        text.into(),
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        windows_1252.collect(),
    ];
    for bytes in saved {
        answers("run -", &bytes, json!({"store": {"é": "42"}}));
        answers("run - --lang tm", &bytes, json!({"line": 2, "column": 1}));
        assert_eq!(run(&["repl"], &bytes).1, "é = 6\né = 42\n");
    }
    for (bytes, value) in [(&b"2 \xd7\xa03"[..], "6"), (b"(1 + 1)\xd7\xa0X \xd7\xa0(3)", "42")] {
        answers("run - --set X=7", bytes, json!({"value": value}));
        assert_eq!(run(&["repl", "--set", "X=7"], bytes).1.trim(), value);
    }
    // The same bytes, where they are a Hebrew name.
    answers("run -", "נ := 2; נ1 := נ * 3", json!({"store": {"נ": "2", "נ1": "6"}}));
    answers("run - --lang stack --set נ1=4", "load נ1", json!({"stack": ["4"]}));
    for text in ["\n6 * 7\n1\n", "\u{feff}\n6 * 7\n1\n", "\n\n6 * 7\r\n1"] {
        for bytes in [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes), text.into()] {
            assert_eq!(run(&["repl"], bytes), (0, "42\n1\n".into(), String::new()));
        }
    }
    answers("run -", b"6 \xd7\xa07 (* caf\xe9 *)", json!({"value": "42"}));
    answers("run -", [&b"(* caf\xe9 *) 1\xa0"[..], "≤ 2".as_bytes()].concat(), json!({"value": "true"}));
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a program.ML");
    fs::write(&file, "1 - 2").unwrap();
    assert_eq!(run(&["run", file.to_str().unwrap()], "").1, "-1\n");
}

#[test]
fn empty_and_binary_files_get_a_short_answer() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise = Vec::from_iter(std::iter::repeat_with(|| rng.u8(..)).take(10_000));
    for lang in ["imp", "tm", "ml", "stack"] {
        let status = if lang == "stack" { "done" } else { "error" };
        answers(&format!("run - --lang {lang}"), "", json!({"status": status}));
        for bytes in [&noise[..], &[0; 10_000], b"\xff\xfe\x00"] {
            let (code, out, err) = run(&["run", "-", "--lang", lang], bytes);
            assert!(code == 2 && out.is_empty() && err.len() < 1000 && !err.contains(['\0', '\x1b']), "{err}");
        }
    }
}

#[test]
fn an_error_on_a_long_line_shows_an_excerpt() {
    let (code, _, err) = run(&["check", "-"], format!("{0}true + {0}1", "1 + ".repeat(10_000)));
    assert!(code == 2 && err.len() < 600 && err.contains(":1:40001") && err.contains("^^^^"), "{err}");
}

#[test]
fn a_failed_command_leaves_its_output_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out.stack");
    let compile = |text| run(&["compile", "-e", text, "-o", file.to_str().unwrap()], "").0;
    assert_eq!((compile("1 +"), file.exists()), (2, false));
    assert_eq!((compile("7"), compile("1 +")), (0, 2));
    assert_eq!(fs::read_to_string(&file).unwrap(), "push 7\n");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

const WRITERS: [&[&str]; 7] = [
    &["run", "-e", "1"],
    &["run", "-e", "1", "--json"],
    &["trace", "-e", "while true do skip end"],
    &["explore", "examples/race.imp", "--format", "html"],
    &["demo", "rustc"],
    &["repl"],
    &["--help"],
];

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for args in WRITERS {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        // The prompt would complain of its second entry, if it went on.
        let (code, _, err) = finish(command(args).stdout(writer).spawn().unwrap(), b"1\n)\n");
        assert_eq!((code, err.as_str()), (0, ""), "{args:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for args in WRITERS.into_iter().chain([&["compile", "-e", "1", "-o", "/dev/full"][..]]) {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        let (code, _, err) = finish(command(args).stdout(full).spawn().unwrap(), b"1\n2\n");
        assert!(code == 2 && err.starts_with("error: cannot write") && err.lines().count() == 1, "{args:?}: {err}");
    }
}

#[test]
fn notes_go_to_standard_error_and_nothing_is_coloured_off_a_terminal() {
    for command in ["run", "trace", "compile"] {
        let (code, out, err) = run(&[command, "examples/race.imp"], "");
        assert!(code == 0 && !out.contains("note") && err.contains("other outcomes may exist"), "{command}");
        assert!(!out.contains('\x1b') && !err.contains('\x1b'));
    }
}

#[test]
fn every_command_has_examples_and_completions() {
    let (_, script, _) = run(&["completions", "bash"], "");
    for name in ["run", "check", "compile", "trace", "explore", "transform", "laws", "demo", "repl", "completions"] {
        let (code, help, _) = run(&[name, "--help"], "");
        assert!(code == 0 && help.split_once("Examples:").unwrap().1.contains(&format!("stackwright {name}")));
        assert!(script.contains(&format!("stackwright,{name})")), "{name}");
    }
}
