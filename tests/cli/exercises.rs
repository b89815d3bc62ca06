//! The flags that exercises are set with.

use serde_json::{Value as Json, json};

use super::{answers, run};

fn explore(args: &[&str]) -> Json {
    run(&[&["explore", "--json"], args].concat(), "").1.parse().unwrap()
}

#[test]
fn a_term_is_reached_by_a_shortest_run_or_in_so_many_steps() {
    let sum = "P (C 1) (P (C 2) (C 3))";
    let par_loop = "par Y := 1 with while Y = 0 do X := X + 1 end end";
    for (args, length) in [
        (&["--lang", "tm", "-e", sum, "--reaches", "C 6"][..], Some(2)),
        (&["--lang", "tm", "-e", sum, "--reaches", "1 + 5", "--steps", "1"], Some(1)),
        (&["--lang", "tm", "-e", sum, "--reaches", "C 6", "--steps", "1"], None),
        (&["--lang", "tm", "-e", sum, "--reaches", "C 6", "--without", "ST_Plus2"], None),
        (&["-e", "X + 2 * 3", "--reaches", "0 + 6"], Some(2)),
        (&["-e", "X := 1; Y := 2", "--reaches", "Y := 2", "--notation", "sf"], Some(2)),
        (&["-e", par_loop, "--reaches", par_loop, "--until", "X = 1"], Some(8)),
        (&["--lang", "ml", "--lazy", "-e", "(fn x => x + x) (0 - 1)", "--reaches", "-1 + (0 - 1)"], Some(2)),
        (&["--lang", "stack", "-e", "[SPush 1; SPush 2; SPlus]", "--reaches", "[SPlus]"], Some(2)),
    ] {
        let answer = explore(args);
        assert_eq!(answer["status"], if length.is_some() { "done" } else { "none" }, "{args:?}: {answer}");
        assert_eq!(answer["outcomes"][0]["path"].as_array().map(Vec::len), length, "{args:?}");
    }
    answers("explore - --reaches 1+", "1", json!({"status": "error", "column": 3}));
    for args in ["--steps 1", "--reaches 1 --machine typed", "--format latex", "--reaches 1 --lang ml --format coq"] {
        answers(&format!("explore - {args}"), "1", json!({"status": "error"}));
    }
}

#[test]
fn the_run_that_was_found_is_a_document() {
    for (format, goal, part) in [("latex", "--until=X=3", "\\infer{AS"), ("coq", "--reaches=skip", "by_rule AS_Plus.")]
    {
        let answer = answers(&format!("explore - {goal} --format {format}"), "X := 1 + 2", json!({"status": "done"}));
        assert!(answer["document"].as_str().unwrap().contains(part), "{answer}");
    }
}

#[test]
fn a_rule_can_be_dropped() {
    let threads = "X := 1 || X := 2";
    answers("trace - --without CS_Par1", threads, json!({"status": "stuck", "store": {"X": "2"}}));
    answers("explore - --without CS_Par1 --without CS_Par2", threads, json!({"status": "stuck", "states": 1}));
    answers("trace - --lang ml --without OpRight", "1 + (2 + 3)", json!({"status": "stuck", "steps": []}));
    answers("trace - --without AS_Plus --notation frap", "X := 1 + 2", json!({"status": "stuck", "steps": []}));
    let laws = answers("laws --rules bool --without ST_If", "", json!({"status": "refuted"}));
    assert_eq!((&laws["laws"][0]["verdict"], &laws["laws"][1]["size"]), (&json!("holds"), &json!(7)));
    for args in ["trace - --lang tm --without ST_Nope", "laws --rules bool --without ST_Plus1"] {
        let message = &answers(args, "1", json!({"status": "error"}))["message"];
        assert!(message.as_str().unwrap().contains("ST_IfTrue, ST_IfFalse"), "{message}");
    }
}

#[test]
fn laws_are_chosen_by_name_or_group_and_print_their_claims() {
    let names = |args: &str| {
        let answer = answers(&format!("laws {args}"), "", json!({"status": "done"}));
        Vec::from_iter(answer["laws"].as_array().unwrap().iter().map(|law| law["name"].as_str().unwrap())).join(" ")
    };
    assert_eq!(names("--only imp/par-body-round --only self-compose"), "transform/self-compose imp/par-body-round");
    assert_eq!(names("--only big-step"), "big-step/function big-step/small-step big-step/preserved");
    assert_eq!(names("--rules combined --only deterministic"), "deterministic");
    answers("laws --only big", "", json!({"status": "error"}));
    assert!(run(&["laws", "--only", "multi/reflexive"], "").1.contains("Every term reaches itself"));
}

#[test]
fn passes_have_the_names_of_either_edition() {
    answers("transform - --pass optimize --pass commuter", "X + (5 - 2)", json!({"program": "3 + X"}));
}

#[test]
fn programs_and_code_print_in_a_books_notation() {
    for (book, program, code) in [
        ("sf", "AMult (ANum 7) (ANum 2)", "[SPush 7; SPush 2; SMult]"),
        ("frap", "7 * 2", "[PushConst 7; PushConst 2; Multiply]"),
        ("cpdt --machine cpdt", "Binop Times (Const 7) (Const 2)", "[iConst 2; iConst 7; iBinop Times]"),
        (
            "cpdt",
            "Binop Times (Const 7) (Const 2)",
            "TCons (TiNConst _ 2) (TCons (TiNConst _ 7) (TCons (TiBinop _ TTimes) (TNil _)))",
        ),
    ] {
        let name = book.split(' ').next().unwrap();
        answers(&format!("transform - --notation {name}"), "7 * 2", json!({"program": program}));
        answers(&format!("compile - --notation {book}"), "7 * 2", json!({"code": [code]}));
        answers("run - --lang stack", code, json!({"stack": ["14"]}));
    }
    let long = run(&["compile", "-", "--notation", "cpdt"], "1 + ".repeat(6000) + "1 = 6001").1;
    answers("run - --lang stack", long, json!({"stack": ["true"]}));
    answers("compile - --notation cpdt", "X := 1", json!({"status": "error"}));
}

#[test]
fn a_notation_changes_only_the_terms_of_a_trace() {
    for (args, text, term) in [
        ("trace - --notation sf", "X := Y + 1 || Y := 2", "PAR X ::= APlus (ANum 0) (ANum 1) WITH Y ::= ANum 2 END"),
        ("trace - --notation frap", "x + y", "0 + \"y\""),
        ("trace - --lang stack --notation cpdt", "[iConst 1; iBinop Plus]", "[iBinop Plus]"),
    ] {
        let [mut spelt, mut plain] =
            [args, args.split(" --notation").next().unwrap()].map(|args| answers(args, text, json!({})));
        assert_eq!(spelt["steps"][0]["term"], term);
        for answer in [&mut spelt, &mut plain] {
            answer["message"].take();
            answer["steps"].as_array_mut().unwrap().iter_mut().for_each(|step| drop(step["term"].take()));
        }
        assert_eq!(spelt, plain);
    }
}
