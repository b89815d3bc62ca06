//! The page for a machine, and `compile --types`. `.ci/pages.js` uses such pages in a browser.
#![cfg(feature = "cli")]

#[path = "support/command.rs"]
mod command;

use serde_json::{Value as Json, json};
use stackwright::prelude::*;
use stackwright::render::{MachinePage, Renderer, Status};

const SUM: &str = "type list = nil [] | cons [i64, list]
global calls i64
func sum [list] -> [i64]
  local head i64
  get calls; i64 1; plus; set calls
  match list case nil i64 0 case cons set head; ref sum; exec; get head; plus end
end
make list nil; i64 4; make list cons; call sum";

fn data(page: &str) -> Json {
    let data = page.split_once(r#"type="application/json">"#).unwrap().1.split_once("</script").unwrap().0;
    assert!(!data.contains('<'));
    data.parse().unwrap()
}

fn page(args: &str, text: &str, exit_code: i32) -> Json {
    let (code, out, err) = command::run(&Vec::from_iter(args.split(' ')), text);
    assert_eq!(code, exit_code, "{err}");
    data(&out)
}

/// Each line of the listing, with the source that made it.
fn links(page: &Json) -> Vec<String> {
    let source = Vec::from_iter(page["source"].as_str().unwrap().encode_utf16());
    let link = |line: &Json| {
        let [start, end] = [0, 1].map(|side| line["span"][side].as_u64().unwrap() as usize);
        format!("{}: {}", line["text"].as_str().unwrap(), String::from_utf16(&source[start..end]).unwrap())
    };
    page["lines"].as_array().unwrap().iter().map(link).collect()
}

fn column(list: &Json, field: &str) -> Json {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

#[test]
fn each_instruction_points_to_the_source_that_made_it() {
    let linked = |text| links(&page("compile - --to html", text, 0)).join(" | ");
    assert_eq!(linked("(* 𝑥 *) (1 + é) × 3"), "push 3: 3 | load é: é | push 1: 1 | plus: 1 + é | times: (1 + é) × 3");
    assert_eq!(
        linked("while ~(X > 2) do X := 7 end"),
        "while: while ~(X > 2) | load X: X | push 2: 2 | less: X > 2 | not: ~(X > 2) | do: while ~(X > 2) | \
         push 7: 7 | store X: X := 7 | end: while ~(X > 2)"
    );
    let book = links(&page("trace - --machine sf --format html", "AMinus (ANum 5) (AId X)", 0));
    assert_eq!(book, ["push 5: 5", "load X: X", "minus: AMinus (ANum 5) (AId X)"]);
    assert_eq!(
        links(&page("trace - --lang stack --format html", "[SPush 1; SMinus]", 1)),
        ["push 1: SPush 1", "minus: SMinus"]
    );
}

#[test]
fn every_construct_keeps_source_and_code_in_step() {
    let text = "if A <> 1 && (B >= 2 || true) then C := 3 end; repeat D do E := 4 || F := 5 end; \
                when G then H := 6 else skip done; Z := 9";
    for args in ["compile - --to html", "compile - --to html --seed 1", "compile - --to html --seed 2"] {
        for link in links(&page(args, text, 0)) {
            match link.split_once(": ").map(|(instr, source)| (instr.split_once(' '), source)).unwrap() {
                (Some(("load", name)), source) => assert_eq!(name, source),
                (Some(("push", n)), source) if !["0", "true", "false"].contains(&n) => assert_eq!(n, source),
                (Some(("store", name)), source) => assert!(source.starts_with(&format!("{name} := ")), "{link}"),
                _ => {}
            }
        }
    }
}

#[test]
fn a_run_has_its_values_locals_globals_and_calls() {
    let page = page("trace - --lang stack --format html", SUM, 0);
    let frames = page["frames"].as_array().unwrap();
    let shows =
        |field: &str, value: Json| assert!(frames.iter().any(|frame| frame[field] == value), "{field}: {value}");
    shows("stack", json!([["<fn sum>", "fn([list] -> [i64])"], ["nil", "list"]]));
    shows("stack", json!([["cons(4, nil)", "list"]]));
    shows("locals", json!([["x0", "4"]]));
    shows("globals", json!([["calls", "2"]]));
    shows("depth", json!(3));
    assert!(page["end"]["text"].as_str().unwrap().ends_with(": [4]"));
    assert_eq!(page["tabs"][0][0], "Register code");
}

#[test]
fn refused_code_has_types_up_to_the_clash() {
    let refused = page("trace - --lang stack --format html", "push true; push 1; plus; drop", 2);
    assert_eq!(column(&refused["lines"], "type"), json!(["[bool]", "[nat, bool]", null, null]));
    assert_eq!((&refused["clash"]["line"], &refused["frames"]), (&json!(2), &json!([])));
    let at_end = page("compile - --lang stack --to html", "func f [] -> [bool] push 1 end", 2);
    assert_eq!(at_end["clash"]["line"], 2);
}

#[test]
fn only_a_trace_answers_for_how_its_run_ends() {
    let endless = "while true do skip end";
    assert_eq!(page("compile - --to html", endless, 0)["end"]["status"], "limit");
    assert_eq!(
        page("trace - --machine typed --format html --fuel 5", endless, 3)["frames"].as_array().unwrap().len(),
        6
    );
    assert_eq!(page("trace - --lang stack --format html", r#"fail "</script>""#, 1)["end"]["status"], "failed");
}

#[test]
fn a_generator_gets_a_listing_even_when_there_is_no_run() {
    let (square, mut html) = (TProg::<HList![i64], _>::new().dup().times().into_module(), Vec::new());
    assert_eq!(Renderer::new().machine(&MachinePage::new(&square), &mut html).unwrap(), Status::Done);
    let page = data(&String::from_utf8(html).unwrap());
    assert_eq!(column(&page["lines"], "type"), json!([null, "[i64, i64]", "[i64]", "[i64]"]));
    assert!(page["end"]["text"].as_str().unwrap().starts_with("There is no run"));
}

#[test]
fn a_listing_with_types_still_runs() {
    let (_, listing, _) = command::run(&["compile", "-", "--lang", "stack", "--types"], SUM);
    assert!(listing.contains("  case cons       // [i64, list]\n"), "{listing}");
    assert_eq!(command::run(&["run", "-", "--lang", "stack"], &listing).1, "[4]\n");
    let dead = "func main [] -> [] return; push 1 end";
    let json: Json = command::run(&["compile", "-", "--lang", "stack", "--types", "--json"], dead).1.parse().unwrap();
    assert_eq!((&json["code"][2], &json["types"]), (&json!("push 1"), &json!([null, "[]", null, null])));
}

#[test]
fn a_value_that_is_vast_as_text_is_cut_short() {
    let vast = "i64 0; i64 100000; fill; i64 100000; fill; i64 100000; fill";
    let page = page("trace - --lang stack --format html", vast, 0);
    assert!(page["frames"][7]["stack"][0][0].as_str().unwrap().ends_with('…'));
}
