//! Derivations and terms as a reader sees them.
#![cfg(feature = "lang")]

use serde_json::Value as Json;
use stackwright::lang::classic::Machine;
use stackwright::lang::imp::{self, Commands};
use stackwright::lang::ml::{self, Strategy};
use stackwright::lang::toy::{self, Rules};
use stackwright::render::{GraphFormat, Renderer, TraceFormat};
use stackwright::semantics::{Config, Premise, Relation, Search, Steps, Trace};
use stackwright::{Limit, LimitError, Limits, Store};

fn written<R: Relation>(relation: &R, start: Config<R>, format: TraceFormat) -> String {
    let mut bytes = Vec::new();
    Renderer::new().trace(Trace::new(relation, start, &Limits::default()), format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn data(page: &str) -> Json {
    page.split_once(r#"type="application/json">"#).unwrap().1.split_once("</script").unwrap().0.parse().unwrap()
}

/// The derivation of a step, a judgement to a line and each before its premises, which are counted.
fn derivation<R: Relation>(relation: &R, start: Config<R>, step: usize) -> Vec<String> {
    let page = data(&written(relation, start, TraceFormat::Html));
    let line = |row: &Json| {
        let rule = row[0].as_str().map_or(String::new(), |rule| format!("{rule}/{}: ", row[4]));
        let right = row[3].as_str().map_or(String::new(), |right| format!(" -> {right}"));
        format!("{rule}{}{right}", row[1].as_str().unwrap())
    };
    page["runs"][0]["steps"][step]["step"]["tree"].as_array().unwrap().iter().map(line).collect()
}

fn command(text: &str) -> Config<Commands> {
    Config::new(imp::parse_cmd(text, &Limits::default()).unwrap(), Store::empty())
}

fn program(text: &str) -> Config<Strategy> {
    ml::parse(text, &Limits::default()).unwrap().start()
}

#[test]
fn both_sides_have_their_state_and_side_conditions_are_premises() {
    assert_eq!(derivation(&Commands, command("X := 3"), 0), ["CS_Ass/0: X := 3 / {} -> skip / {X = 3}"]);
    assert_eq!(
        derivation(&Commands, command("Y := 2; X := 1 + Y"), 2),
        [
            "CS_AssStep/1: X := 1 + Y / {Y = 2} -> X := 1 + 2 / {Y = 2}",
            "AS_Plus2/2: 1 + Y / {Y = 2} -> 1 + 2",
            "aval 1",
            "AS_Id/1: Y / {Y = 2} -> 2",
            "st(Y) = 2"
        ]
    );
    let sum = Config::new(toy::parse("1 + (2 + 3)", Rules::Arith, &Limits::default()).unwrap(), ());
    assert_eq!(derivation(&Rules::Arith, sum, 0)[1], "v_const/0: value (C 1)");
    let code = Machine::Sf.compile(&imp::parse_expr("7 - 2", &Limits::default()).unwrap()).unwrap();
    assert_eq!(
        derivation(&Machine::Sf, Machine::start(code, &[], Store::empty()), 2),
        ["SS_Minus/0: ([minus], [2, 7]) -> ([], [5])"]
    );
    let cell = || program("!(ref 0)");
    assert_eq!(
        derivation(&Strategy::Eager, cell(), 0)[1..],
        ["Ref/2: ⟨{}, ref 0⟩ -> ⟨{loc0 = 0}, loc0⟩", "value 0", "loc0 is fresh"]
    );
    assert_eq!(
        derivation(&Strategy::Eager, cell(), 1),
        ["Read/1: ⟨{loc0 = 0}, !loc0⟩ -> ⟨{loc0 = 0}, 0⟩", "store(loc0) = 0"]
    );
}

#[test]
fn a_case_refutes_each_arm_that_it_passes_and_a_record_stops_at_its_first_refuted_field() {
    let text = "case {a=1, b=[n=2], c=3} of {a=x, b=[m=_], c=z} => x | {c=z, a=x, b=_} => x + z";
    for strategy in [Strategy::Eager, Strategy::Lazy] {
        assert_eq!(
            derivation(&strategy, program(text), 0)[1..],
            [
                "RefuteRecord/2: x[{a=x, b=[m=_], c=z} := …] refuted",
                "MatchName/0: x[x := 1] -> 1",
                "RefuteTag/1: 1[[m=_] := [n=2]] refuted",
                "m ≠ n",
                "MatchRecord/3: (x + z)[{c=z, a=x, b=_} := {a=1, b=[n=2], c=3}] -> 1 + 3",
                "MatchName/0: (x + z)[z := 3] -> x + 3",
                "MatchName/0: (x + 3)[x := 1] -> 1 + 3",
                "MatchWildcard/0: (1 + 3)[_ := [n=2]] -> 1 + 3",
            ]
        );
    }
}

#[test]
fn a_function_shows_as_its_name_to_a_reader_and_in_full_to_a_program() {
    let start = || program("let val twice = lambda n. n + n in twice (twice 1)");
    let page = data(&written(&Strategy::Eager, start(), TraceFormat::Html));
    assert_eq!(page["runs"][0]["steps"][0]["term"], "twice (twice 1)");
    assert_eq!(page["definitions"][0]["term"], "lambda n. n + n");
    let json: Json = written(&Strategy::Eager, start(), TraceFormat::Json).parse().unwrap();
    assert_eq!(json["steps"][0]["term"], "(lambda n. n + n) ((lambda n. n + n) 1)");
    assert_eq!(json["steps"][0]["rules"], serde_json::json!(["Let"]));
}

#[test]
fn context_is_elided_and_a_deep_derivation_stays_small() {
    let loops = "X := 1; while X < 1000 do X := X * 2; Y := Y + 1 end";
    assert_eq!(derivation(&Commands, command(loops), 0)[0], "CS_SeqStep/1: X := 1; … / {} -> skip; … / {X = 1}");
    let deep = derivation(&Commands, command(&format!("X := 1{}", " + 1".repeat(60))), 0);
    assert!(deep.len() == 3 && deep[1].starts_with("AS_Plus1 ×59/1: "), "{deep:?}");
}

#[test]
fn text_indents_terms_and_draws_trees_within_its_width() {
    let text = written(&Commands, command("X := 1 || Y := 2"), TraceFormat::Text);
    assert!(
        text.starts_with("      par\n        X := 1\n        ^^^^^^\n      with\n        Y := 2\n      end\n"),
        "{text}"
    );
    assert!(
        text.contains("------------------------------ CS_Ass\n         X := 1 / {} --> skip / {X = 1}\n"),
        "{text}"
    );
    let lists = written(&Strategy::Eager, program(include_str!("../examples/lists.ml")), TraceFormat::Text);
    assert_eq!(lists.lines().find(|line| line.chars().count() > 80), None);
}

#[test]
fn a_schedule_says_who_did_what_and_an_endless_search_draws_its_first_levels() {
    let explore = |text, format| {
        let (limits, mut bytes) = (Limits::default().with(Limit::States, 1000), Vec::new());
        Renderer::new()
            .exploration(&mut Search::new(&Commands, command(text), &limits).run(), format, &mut bytes)
            .unwrap();
        String::from_utf8(bytes).unwrap()
    };
    let text = explore("(X := 1 || X := 2) || skip || Y := X", GraphFormat::Text);
    let turns = "thread 1.2 writes X = 2\n      thread 3 reads X = 2, writes Y = 2\n      thread 1.1 writes X = 1";
    assert!(text.contains(turns) && text.contains("(with steps merged)"), "{text}");
    let page = explore("par Y := 1 with while Y = 0 do X := X + 1 end end", GraphFormat::Html);
    let first = &data(&page)["graph"]["edges"][1];
    assert_eq!([&first["who"], &first["what"]], ["thread 2", "while Y = 0 do X := X + 1 end"]);
    assert!(page.len() < 200_000);
}

/// Drops the first character of any text at all.
struct Shorten;

impl Relation for Shorten {
    type Term = String;
    type State = ();

    fn step(&self, text: &String, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        let Some(first) = text.chars().next() else { return Ok(()) };
        let rest = text[first.len_utf8()..].to_owned();
        if first == 'é' {
            out.inside("Under", self, &rest, |rest| format!("é{rest}"))?
        }
        out.given(|| [Premise::condition(text.clone())]).axiom("Drop", rest)
    }

    fn is_value(&self, text: &String) -> bool {
        text.is_empty()
    }
}

#[test]
fn a_term_of_any_text_is_laid_out_without_losing_a_character() {
    let (mut rng, alphabet) = (fastrand::Rng::with_seed(1), Vec::from_iter("    \n(()){}[];,\"éé𝑥ab".chars()));
    for _ in 0..12 {
        let text = String::from_iter((0..130).map(|_| alphabet[rng.usize(..alphabet.len())]));
        let [plain, page] = [TraceFormat::Text, TraceFormat::Html]
            .map(|format| written(&Shorten, Config::new(text.clone(), ()), format));
        let ink = |text: &str| text.replace([' ', '\n', '^'], "");
        assert_eq!(ink(plain.split_once("  1. -->").unwrap().0), ink(&text));
        assert_eq!(data(&page)["runs"][0]["end"]["status"], "done");
    }
}
