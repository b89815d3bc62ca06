//! The output formats. `.ci/outside-tools` gives them to the tools that they are for.
#![cfg(feature = "lang")]

use std::io::{self, Write};

use serde_json::Value as Json;
use stackwright::lang::imp::{self, Commands};
use stackwright::render::{GraphFormat, Renderer, Status, TraceFormat};
use stackwright::semantics::{Config, Search, Trace};
use stackwright::{Limit, Limits, Store};

const HOSTILE: &str = r#""</script><!--" := 1; "a_b%" := 2; fun := 3; "*) \l &lt; {$#^~""é" := 4"#;
const TRACE_FORMATS: [TraceFormat; 4] = [TraceFormat::Text, TraceFormat::Json, TraceFormat::Html, TraceFormat::Latex];

fn start(text: &str) -> Config<Commands> {
    Config::new(imp::parse_cmd(text, &Limits::default()).unwrap(), Store::empty())
}

fn written(render: impl FnOnce(&mut dyn Write) -> io::Result<Status>) -> (String, Status) {
    let mut bytes = Vec::new();
    let status = render(&mut bytes).unwrap();
    (String::from_utf8(bytes).unwrap(), status)
}

fn trace(renderer: &Renderer, text: &str, format: TraceFormat) -> (String, Status) {
    written(|out| renderer.trace(Trace::new(&Commands, start(text), &Limits::default()), format, out))
}

fn explore(text: &str, format: GraphFormat) -> String {
    let limits = Limits::default();
    let mut found = Search::new(&Commands, start(text), &limits).full().run();
    written(|out| Renderer::new().exploration(&mut found, format, out)).0
}

/// The JSON of a page, as a browser would delimit it.
fn data(page: &str) -> Json {
    let data = page.split_once(r#"type="application/json">"#).unwrap().1.split_once("</script").unwrap().0;
    assert!(!data.contains('<'));
    data.parse().unwrap()
}

#[test]
fn a_page_holds_hostile_names_as_data_and_fetches_nothing() {
    let (traced, explored) =
        (trace(&Renderer::new(), HOSTILE, TraceFormat::Html).0, explore(HOSTILE, GraphFormat::Html));
    assert_eq!(data(&traced)["runs"][0]["start"]["term"], HOSTILE);
    assert_eq!(data(&explored)["graph"]["nodes"][0]["term"], HOSTILE);
    for page in [traced, explored] {
        assert_eq!(page.matches("</script").count(), 2);
        assert!(!page.contains("://") && !page.contains(" src="));
    }
}

#[test]
fn latex_has_no_special_character_of_a_name() {
    let tex = trace(&Renderer::new(), HOSTILE, TraceFormat::Latex).0;
    let body = tex.split_once(r"\begin{document}").unwrap().1.replace("%\n", "");
    assert!(body.contains(r#""a\texttt{\symbol{95}}b\symbol{37}""#) && body.contains(r"\symbol{92}l"), "{body}");
    assert!(body.is_ascii() && !body.contains(['%', '&', '#', '^', '~', '_']), "{body}");
    assert_eq!(body.matches('{').count(), body.matches('}').count());
}

#[test]
fn dot_keeps_a_name_inside_its_string() {
    let dot = explore(HOSTILE, GraphFormat::Dot);
    assert!(dot.contains(r#"\"*) \\l &amp;lt; {$#^~\"\"é\""#), "{dot}");
    for line in dot.lines() {
        assert!(line.replace(r"\\", "").replace(r#"\""#, "").matches('"').count().is_multiple_of(2), "{line}");
    }
}

#[test]
fn coq_has_names_only_as_strings_and_a_lemma_for_each_step() {
    let limits = Limits::default();
    let (proof, _) = written(|out| Renderer::new().coq(Trace::new(&Commands, start(HOSTILE), &limits), out));
    assert!(proof.contains(r#"(CAss "fun" (ANum 3))"#) && proof.contains(r#"("*) \l &lt; {$#^~""é", 4)"#));
    let outside_strings: String = proof.split('"').step_by(2).collect();
    assert!(["script", "a_b", "fun ", "Admitted", "Axiom"].iter().all(|word| !outside_strings.contains(word)));
    assert_eq!(proof.matches("Lemma step").count(), 7);
}

#[test]
fn text_fits_its_width_and_a_name_cannot_drive_the_terminal() {
    let program = "par Y := 1 with while Y = 0 do \"\x1b[2J\" := X + 1 end end";
    for width in [40, 80] {
        let (text, _) = trace(&Renderer::new().with_width(width), program, TraceFormat::Text);
        assert!(text.lines().all(|line| line.chars().count() <= width) && !text.contains('\x1b'), "{text}");
    }
}

#[test]
fn output_that_is_cut_short_still_ends_properly() {
    for most in [0, 30, 3000] {
        let cut = |format| {
            trace(
                &Renderer::new().with_limits(Limits::default().with(Limit::Output, most)),
                "while true do X := X + 1 end",
                format,
            )
        };
        let [text, json, html, latex] = TRACE_FORMATS.map(|format| {
            let (output, status) = cut(format);
            assert!(matches!(status, Status::Limit(why) if why.contains("the output is longer")));
            output
        });
        assert!(text.contains("stopped after") && latex.ends_with("\\end{document}\n"));
        assert_eq!(json.parse::<Json>().unwrap()["status"], "limit");
        assert_eq!(data(&html)["runs"][0]["end"]["status"], "limit");
    }
}

#[test]
fn a_graph_that_is_too_large_to_draw_gives_its_paths() {
    let page = data(&explore("repeat 3 do X := X + 1 end || repeat 3 do X := X + 1 end", GraphFormat::Html));
    assert!(page["summary"].as_str().unwrap().contains("too large to draw"));
    assert_eq!(page["runs"].as_array().unwrap().len(), 5);
}

#[test]
fn a_chain_of_diamonds_is_laid_out_with_no_two_states_in_one_place() {
    let limits = Limits::default();
    let mut found = Search::new(&Commands, start("repeat 30 do par X := 1 with Y := 1 end end"), &limits).run();
    let page = data(&written(|out| Renderer::new().exploration(&mut found, GraphFormat::Html, out)).0);
    let explored = data(&explore("repeat 30 do par X := 1 with Y := 1 end end", GraphFormat::Html));
    for page in [page, explored] {
        let nodes = page["graph"]["nodes"].as_array().unwrap();
        let places = std::collections::HashSet::<_>::from_iter(nodes.iter().map(|node| node["at"].to_string()));
        assert!(nodes.len() > 30 && places.len() == nodes.len());
    }
}
