//! The command, on Coq files.
#![cfg(feature = "cli")]

#[path = "support/command.rs"]
mod command;

use serde_json::{Value as Json, json};

const EXAMPLE: &str = "examples/smallstep.v";
const PROGRAMS: &str = "tests/coq/programs.v";
const TOY: &str = "tests/coq/toy.v";

fn answer(args: &[&str], input: impl AsRef<[u8]>) -> Json {
    serde_json::from_str(&command::run(&[args, &["--json"]].concat(), input).1).unwrap()
}

#[test]
fn a_program_is_treated_as_imp() {
    let named = |command: &[&str]| answer(&[command, &[PROGRAMS, "--name", "Braces.body"]].concat(), "");
    assert_eq!(named(&["run", "--set", "X=3"])["store"], json!({ "X": "2", "total": "3" }));
    assert_eq!(named(&["trace"])["steps"][0]["rules"], json!(["CS_SeqStep", "CS_AssStep", "AS_Plus1", "AS_Id"]));
    assert_eq!(named(&["explore"])["outcomes"][0]["store"], json!({ "X": "0", "total": "0" }));
    assert_eq!(named(&["transform", "--pass", "commute"])["program"], "total := X + total; X := X - 1");
    assert_eq!(named(&["check"])["type"], "command");
    assert_eq!(named(&["compile"])["code"], answer(&["compile", "-e", "total := total + X; X := X - 1"], "")["code"]);
    assert_eq!(answer(&["run", "--lang", "coq", "-"], "Check 1. Example e := Const 4.")["value"], "4");
}

#[test]
fn rules_run_with_the_flags_of_any_language() {
    let stepped = |command: &[&str]| answer(&[command, &[EXAMPLE, "--term", "P (C 1) (P (C 2) (C 3))"]].concat(), "");
    assert_eq!(stepped(&["run"])["value"], "C 6");
    assert_eq!(stepped(&["trace"])["steps"][0]["rules"], json!(["ST_Right", "ST_Add"]));
    assert_eq!(stepped(&["trace", "--without", "ST_Right"])["status"], "stuck");
    assert_eq!(stepped(&["explore", "--reaches", "P (C 1) (C 5)"])["status"], "done");
    assert_eq!(stepped(&["explore", "--reaches", "C 5"])["status"], "none");
    for format in ["html", "latex"] {
        let (code, page, _) =
            command::run(&["trace", EXAMPLE, "--term", "P (C 1) (P (C 2) (C 3))", "--format", format], "");
        assert!(code == 0 && page.contains("const"), "the premise `value (C 1)` is drawn with its rule");
    }
}

#[test]
fn laws_take_a_relation_and_its_values() {
    let size = |flags: &[&str]| {
        answer(&[&["laws", TOY, "--relation", "arith.step"], flags].concat(), "")["laws"][0]["size"].clone()
    };
    assert_eq!(size(&["--only", "values-are-normal"]), Json::Null);
    assert_eq!(size(&["--only", "values-are-normal", "--value", "funny_value.value"]), 3);
    assert_eq!(size(&["--only", "strong-progress", "--without", "ST_Plus2"]), 5);
}

#[test]
fn only_an_asserted_claim_decides_the_status() {
    let checked = |claim: &str| {
        let text = format!("Inductive up : nat -> nat -> Prop := Up n : up n (S n).\n{claim}.");
        let answer = answer(&["check", "--lang", "coq", "-", "--max-states", "50"], text);
        (answer["status"].clone(), answer["items"][1]["verdict"].clone())
    };
    assert_eq!(checked("Definition d := up 1 3"), (json!("done"), json!("refuted")));
    assert_eq!(checked("Lemma l : up 1 3"), (json!("refuted"), json!("refuted")));
    assert_eq!(checked("Lemma l : multi up 3 1"), (json!("limit"), json!("undecided")));
    assert_eq!(checked("Lemma l : up true 3"), (json!("done"), Json::Null));
}

#[test]
fn errors_have_a_place_and_the_candidates() {
    for (args, line, column, says) in [
        (&["run", PROGRAMS, "--name", "sum"][..], 1, 1, "`Braces.sum` or `Constructors.sum`"),
        (&["run", PROGRAMS, "--name", "wild"], 35, 25, "`havoc`"),
        (&["laws", TOY, "--relation", "step"], 1, 1, "`no_plus2.step`"),
        (&["laws", EXAMPLE, "--relation", "value"], 10, 11, "not a step relation"),
        (&["laws", EXAMPLE, "--value", "step"], 17, 11, "not a predicate"),
        (&["trace", EXAMPLE, "--term", "P (C 1) true"], 1, 9, "type `tm`"),
        (&["trace", EXAMPLE, "--term", "P (C 1) ttrue"], 1, 9, "`tru`, `fls` or `test`"),
    ] {
        let error = answer(args, "");
        assert_eq!(
            (&error["status"], &error["line"], &error["column"]),
            (&json!("error"), &json!(line), &json!(column))
        );
        assert!(error["message"].as_str().unwrap().contains(says), "{error}");
    }
    let (code, _, errors) = command::run(&["run", "-e", "Require Import Imp. Definition p := <{ skip }>."], "");
    assert!(code == 2 && errors.contains("--lang coq"), "{errors}");
}

#[test]
fn a_file_reads_alike_in_any_encoding() {
    let text = "(* é *)\r\nInductive r : nat -> Prop := R n : ¬ n × 2 < 3 -> r n.\r\nExample e : r\u{a0}2.";
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows: Vec<u8> = text.chars().map(|c| c as u8).collect();
    for bytes in [text.as_bytes(), &utf16, &windows] {
        let claim = &answer(&["check", "--lang", "coq", "-"], bytes)["items"][1];
        assert_eq!((&claim["line"], &claim["verdict"]), (&json!(3), &json!("holds")));
    }
}
