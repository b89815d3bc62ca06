//! What exercises are made of: dropping a rule, reaching a term, and stating premises.
#![cfg(feature = "lang")]

use serde_json::{Value as Json, json};
use stackwright::lang::imp::{self, Commands};
use stackwright::lang::toy::{self, Rules, Term};
use stackwright::render::{GraphFormat, Renderer, Status, TraceFormat};
use stackwright::semantics::{Config, Ending, Premise, Relation, Search, Steps, Trace, Without, rule_name, successors};
use stackwright::{Limit, LimitError, Limits, Store};

fn term(text: &str) -> Term {
    toy::parse(text, Rules::Combined, &Limits::default()).unwrap()
}

fn command<R: Relation<Term = imp::Cmd, State = Store>>(text: &str) -> Config<R> {
    Config::new(imp::parse_cmd(text, &Limits::default()).unwrap(), Store::empty())
}

#[test]
fn a_dropped_rule_is_missed_at_any_depth_and_named() {
    let (limits, rules) = (Limits::default(), Without::new(Commands, ["AS_Plus"]).unwrap());
    let (last, ending) = Trace::new(&rules, command("par X := 1 + 1 with Y := 2 * 2 end"), &limits).finish();
    assert_eq!(last.to_string(), "par X := 1 + 1 with skip end / {Y = 4}");
    let Ending::Stuck(stuck) = ending else { panic!("{ending:?}") };
    assert_eq!(stuck.to_string(), "stuck at `1 + 1`: without AS_Plus, no rule applies");
    assert_eq!(Search::new(&rules, command("X := 1 + 1 || Y := 1"), &limits).run().stuck_count(), 1);
    let unknown = Without::new(Rules::Bool, ["ST_Plus1"]).unwrap_err().to_string();
    assert!(unknown.ends_with("the rules are ST_IfTrue, ST_IfFalse, ST_If"), "{unknown}");
}

#[test]
fn a_proof_is_under_the_rules_that_remain() {
    let (limits, mut proof) = (Limits::default(), Vec::new());
    let rules = Without::new(Rules::Bool, ["ST_If"]).unwrap();
    let trace = Trace::new(&rules, Config::new(term("tif ttrue tfalse ttrue"), ()), &limits);
    assert_eq!(Renderer::new().coq(trace, &mut proof).unwrap(), Status::Done);
    let proof = String::from_utf8(proof).unwrap();
    assert!(proof.contains("(* without ST_If *).") && !proof.contains("| ST_If :"), "{proof}");
}

#[test]
fn a_term_is_reached_by_a_shortest_run_or_in_exactly_so_many_steps() {
    let limits = Limits::default();
    let reach = |rules: Rules, from, to, steps: Option<u64>| {
        let search = Search::new(&rules, Config::new(term(from), ()), &limits);
        let search = match steps {
            Some(steps) => search.reaching_in(term(to), steps),
            None => search.reaching(term(to)),
        };
        let mut json = Vec::new();
        Renderer::new().exploration(&mut search.run(), GraphFormat::Json, &mut json).unwrap();
        let json: Json = serde_json::from_slice(&json).unwrap();
        (json["status"].clone(), json["outcomes"][0]["path"].as_array().map(Vec::len))
    };
    let (done, none) = (|steps| (json!("done"), Some(steps)), (json!("none"), None));
    let nested = "tif (tif ttrue ttrue ttrue) tfalse tfalse";
    assert_eq!(reach(Rules::ShortCircuit, nested, "tfalse", None), done(1));
    assert_eq!(reach(Rules::ShortCircuit, nested, "tfalse", Some(2)), done(2));
    assert_eq!(reach(Rules::ShortCircuit, nested, "tfalse", Some(3)), none);
    assert_eq!(reach(Rules::Arith, "1 + 2 + 3", "3 + 3", None), done(1));
    assert_eq!(reach(Rules::Arith, "1 + 2", "1 + 2", Some(0)), done(0));
    assert_eq!(reach(Rules::Combined, "1 + 2 + true", "3 + true", None), done(1));
    assert_eq!(reach(Rules::FunnyStep, "1", "2", Some(3)), none);
}

#[test]
fn a_trace_says_when_another_step_was_possible_and_does_not_pay_for_it() {
    let limits = Limits::default().with(Limit::Bits, 8);
    let mut trace = Trace::new(&Commands, command("par X := 1 with Y := 200 * 200 end"), &limits);
    assert!(trace.next().is_some() && trace.had_choice());
    for (rules, says) in [(Rules::ShortCircuit, true), (Rules::Bool, false)] {
        let (start, mut text) = (Config::new(term("tif (tif ttrue ttrue tfalse) tfalse tfalse"), ()), Vec::new());
        Renderer::new().trace(Trace::new(&rules, start, &limits), TraceFormat::Text, &mut text).unwrap();
        assert_eq!(String::from_utf8(text).unwrap().contains("another step was possible"), says);
    }
}

/// An even number steps to its half, with a whole derivation of its own making.
struct Halving;

impl Relation for Halving {
    type Term = u64;
    type State = ();

    fn step(&self, &n: &u64, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        let even =
            || Premise::by(rule_name(&format!("Even{n}")), format!("even {n}"), vec![Premise::condition("2 > 0")]);
        let shift = || Premise::step("Shift", n, n >> 1, vec![Premise::step("Bit", 0, 0, Vec::new())]);
        if self.is_value(&n) { Ok(()) } else { out.given(|| [even(), shift()]).axiom("Halve", n / 2) }
    }

    fn is_value(&self, n: &u64) -> bool {
        n % 2 == 1
    }
}

#[test]
fn only_steps_are_listed_among_premises_and_any_of_their_rules_can_be_dropped() {
    let limits = Limits::default();
    let steps = successors(&Halving, &Config::new(12, ()), &limits).unwrap();
    assert_eq!(steps[0].derivation().rules(), ["Halve", "Shift", "Bit"]);
    assert_eq!(steps[0].derivation().inferences()[0].premises(), 1);
    for (rule, last) in [("Even6", 6), ("Bit", 12), ("Other", 3)] {
        let rules = Without::new(Halving, [rule]).unwrap();
        assert_eq!(*Trace::new(&rules, Config::new(12, ()), &limits).finish().0.term(), last);
    }
}
