//! What the command says of mistakes, and of flags that do nothing.

use serde_json::json;
use stackwright::{Limit, Limits};

use super::{answers, run};

#[test]
fn a_limit_is_named_with_its_value_and_its_flag() {
    // X takes 1,025 bytes.
    let hoard = "X := 2; repeat 13 do X := X * X end; A := X + 1; B := X + 2; C := X + 3".to_owned();
    let pile = "(X + 1) + ((X + 2) + ((X + 3) + (X + 4)))";
    let cases = [
        ("check - --max-input 4", "1 + 1"),
        ("check - --max-depth 2", "(((1)))"),
        ("check - --lang tm --max-depth 2", "(((1)))"),
        ("check - --lang ml --max-depth 2", "(((1)))"),
        ("check - --lang stack --max-depth 1", "push 1 push 1 dip dip end end"),
        ("check - --max-nodes 4", "1 + 2 + 3"),
        ("check - --max-nodes 5000", &"1 + ".repeat(1500)),
        ("check - --max-nodes 5000", &"true && ".repeat(750)),
        ("run - --max-nodes 13", "repeat 1 do repeat 1 do skip end end"),
        ("compile - --lang stack --max-nodes 13", "push 1 repeat end push 1 repeat end"),
        ("run - --max-bits 64", "X := 2; while true do X := X * X end"),
        ("run - --engine tree --max-bits 64", "18446744073709551615 + 1"),
        ("run - --machine sf --max-bits 8", "255 + 1"),
        ("trace - --lang tm --max-bits 8", "255 + 1"),
        ("transform - --pass fold --max-bits 8", "255 + 1"),
        ("run - --engine tree --max-memory 3000", &hoard),
        ("run - --engine tree --max-memory 3000", &format!("X := 2; repeat 13 do X := X * X end; X := {pile}")),
        ("run - --seed 1 --max-memory 3000", &format!("skip || ({hoard})")),
        ("run - --seed 1 --max-memory 3000", &format!("skip || (X := 2; repeat 13 do X := X * X end; X := {pile})")),
        ("trace - --max-memory 1000", &hoard),
        ("run - --machine sf --set X=18446744073709551616 --max-memory 30", pile),
        ("run - --lang ml --max-memory 100000", "(rec f = lambda l. f {next=l}) {}"),
        ("run - --lang ml --max-memory 100000", "(rec f = lambda x. 1 + f x) 0"),
        ("run - --fuel 100", "while true do skip end"),
        ("run - --seed 1 --fuel 100", "skip || while true do skip end"),
        ("run - --lang tm --rules funny-step --fuel 100", "C 1"),
        ("trace - --fuel 100", "while true do skip end"),
        ("trace - --max-output 100", "while true do skip end"),
        ("run - --lang ml --max-calls 100", "(rec f = lambda x. 1 + f x) 0"),
        ("explore - --max-states 100", "while true do X := X + 1 end"),
        ("transform - --pass unroll --max-nodes 100", "repeat 100 do skip end"),
    ];
    for (args, text) in cases {
        let answer = answers(args, text, json!({"status": "limit"}));
        let message = answer["message"].as_str().unwrap();
        let (value, flag) = (args.rsplit(' ').next().unwrap(), args.rsplit(' ').nth(1).unwrap());
        assert!(message.contains(&format!("limit of {value} ")) && message.ends_with(flag), "{args}: {message}");
    }
    let freed = "X := 2; repeat 13 do X := X * X end; repeat 50 do A := X + 1; A := 0 end; (X := 0 || skip)";
    for args in ["run - --engine tree --max-memory 4000", "run - --seed 1 --max-memory 4000"] {
        answers(args, freed, json!({"store": {"A": "0", "X": "0"}}));
    }
    answers("check - --max-input 5 --max-nodes 3 --max-depth 0 --max-bits 1", "1 + 1", json!({"status": "done"}));
}

#[test]
fn a_limit_is_a_plain_sentence_with_a_flag_only_in_the_command() {
    let message = "the run did not end within the limit of 1000 loop rounds and calls; raise it with --fuel";
    answers("run - --fuel 1000", "while true do skip end", json!({"message": message}));
    let said = |limit, most, amount| Limits::default().with(limit, most).check(limit, amount).unwrap_err().to_string();
    assert_eq!(said(Limit::Steps, 1, 2), "the run did not end within the limit of 1 step");
    assert_eq!(said(Limit::Bits, 64, 129), "a number is larger than the limit of 64 bits (at least 129)");
}

#[test]
fn a_limit_that_is_met_while_parsing_has_a_place() {
    for (args, text, column) in [
        ("--max-depth 2", "1 +\n (((1)))", 4),
        ("--max-depth 2 --lang tm", "1 +\n (((1)))", 4),
        ("--max-depth 2 --lang ml", "1 +\n (((1)))", 4),
        ("--max-depth 1 --lang stack", "push 1 push 1\n dip dip end end", 6),
        ("--max-bits 8", "1 +\n  256", 3),
        ("--max-bits 8 --lang stack", "push 1\npush 1000000", 6),
        ("--max-nodes 3 --lang ml", "1 + 2\n + 3", 4),
    ] {
        answers(&format!("check - {args}"), text, json!({"status": "limit", "line": 2, "column": column}));
    }
}

#[test]
fn what_a_machine_lacks_has_a_place() {
    let infix = ["-", "−", "/", "%", "=", "==", "<>", "!=", "≠", "<", "<=", "≤", ">", ">=", "≥"];
    let prefix =
        ["x", "\"a b\"", "true", "BFalse", "AMinus 1 2", "Minus 1 2", "BEq 1 2", "BNeq 1 2", "BLe 1 2", "BGt 1 2"];
    let texts = infix.map(|op| format!("<{{ 1 + 2 }}> (* - x *)\n {op} 3")).into_iter();
    for text in texts.chain(prefix.map(|it| format!("(\n {it})"))).chain(["\n X := 1".into()]) {
        let answer = answers("run - --machine cpdt", &text, json!({"status": "error", "line": 2, "column": 2}));
        assert!(answer["message"].as_str().unwrap().contains("`cpdt` machine") && answer["note"].is_null(), "{text}");
    }
    for args in ["trace - --machine sf", "explore - --machine sf", "compile - --to frap"] {
        answers(args, "x - 1 <= 2", json!({"status": "error", "line": 1, "column": 7}));
    }
    answers("run - --lang stack --machine sf", "push 1\n dup", json!({"line": 2, "column": 2}));
}

#[test]
fn a_flag_with_no_effect_is_noted() {
    let notes = |args: &str, text| {
        let (code, _, err) = run(&Vec::from_iter(args.split(' ')), text);
        assert_eq!(code, 0, "{args}: {err}");
        Vec::from_iter(err.lines().filter_map(|line| Some(line.split_once(" has no effect")?.0[6..].to_owned())))
            .join(" ")
    };
    let threads = "X := 1 || X := 2";
    for (args, text, expected) in [
        ("run - --lazy", "1", "--lazy"),
        ("run - --lazy --json", "1", "--lazy"),
        ("run - --stack 1 --rules bool --seed 1", "X := 1", "--stack --rules --seed"),
        ("run - --lang ml --set X=1 --machine sf --engine vm", "1", "--set --machine --engine"),
        ("run - --engine vm --seed 1", threads, "--engine"),
        ("run - --max-states 5 --max-outcomes 5", "1", "--max-outcomes --max-states"),
        ("check - --set X=1 --machine sf --fuel 1", "1", "--set --machine --fuel"),
        ("compile - --to sf --machine frap --notation cpdt", "1", "--machine --notation"),
        ("trace - --seed 1", "X := 1", "--seed"),
        ("trace - --lang tm --big-step --without ST_Plus1", "1", "--without"),
        ("trace - --notation sf --format coq", "1", "--notation"),
        ("explore - --machine typed --seed 1", threads, "--machine --seed"),
        ("explore - --reaches 1 --full", "1", "--full"),
        ("run - --set X=1 --engine vm --fuel 9 --max-memory 99", "X := X", ""),
        ("run - --machine sf --stack 1 --set X=1", "X", ""),
        ("run - --lang stack --machine typed --stack 1 --set X=1 --engine tree", "dup", ""),
        ("check - --lang ml --lazy", "1", ""),
        ("compile - --machine sf --notation sf", "1", ""),
        ("compile - --seed 1", threads, ""),
        ("trace - --seed 1", threads, ""),
        ("trace - --lang tm --rules short-circuit --seed 1", "ttrue", ""),
    ] {
        assert_eq!(notes(args, text), expected, "{args}");
    }
}

#[test]
fn text_in_another_language_is_told_its_flag() {
    for (args, text, lang) in [
        ("run -", "P (C 0) (C 3)", "tm"),
        ("run -", "lambda x. x", "ml"),
        ("run -", "push 1", "stack"),
        ("trace -", "[SPush 1; SPlus]", "stack"),
        ("run - --lazy", "lambda x. y", "ml"),
        ("run - --lang ml", "X := 1; Y := 2", "imp"),
        ("check - --lang stack", "let val x = 1 in x", "ml"),
    ] {
        let note = &answers(args, text, json!({"status": "error"}))["note"];
        assert!(note.as_str().is_some_and(|note| note.ends_with(&format!("add --lang {lang}"))), "{text}: {note}");
    }
    for (args, text) in [
        ("run -", "1 + true"),
        ("run -", "// nothing"),
        ("run -", "if"),
        ("run - --lang ml", "x + 1"),
        ("run - --lang ml", "add"),
    ] {
        answers(args, text, json!({"status": "error", "note": null}));
    }
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.sml");
    std::fs::write(&file, "fun f x = x").unwrap();
    assert!(run(&["run", file.to_str().unwrap()], "").2.contains("--lang ml"));
}

#[test]
fn compiled_ml_fails_at_a_line_that_names_its_place_in_the_ml() {
    for (program, place) in
        [("1 +\n (2 div 0)", "line 2, column 3"), ("0 + 4611686018427387904 * 2", "line 1, column 5")]
    {
        let (_, code, _) = run(&["compile", "--lang", "ml", "-"], program);
        let (exit_code, _, error) = run(&["run", "--lang", "stack", "-"], code);
        assert!(exit_code == 1 && error.contains(&format!("// from {place}")), "{error}");
    }
}
