//! Traces, searches and laws, on the toy terms, Imp and the books' machines.
#![cfg(feature = "lang")]

use stackwright::lang::classic::{Code, Machine, RunError};
use stackwright::lang::imp::{self, Commands};
use stackwright::lang::toy::{self, Rules};
use stackwright::semantics::{
    Config, Ending, Exploration, Relation, Search, Trace, Verdict, Without, reaches, successors,
};
use stackwright::{Limit, Limits, Nat, Store, code, laws};

const LOOP: &str = "par Y := 1 with while Y = 0 do X := X + 1 end end";

fn command(text: &str) -> Config<Commands> {
    Config::new(imp::parse_cmd(text, &Limits::default()).unwrap(), Store::empty())
}

fn term(text: &str) -> Config<Rules> {
    Config::new(toy::parse(text, Rules::Combined, &Limits::default()).unwrap(), ())
}

fn rules_of<R: Relation>(relation: &R, start: Config<R>) -> Vec<String> {
    Trace::new(relation, start, &Limits::default()).map(|step| step.derivation().rules().join(" ")).collect()
}

/// The final values of `X`, after checking that each outcome's path leads to it.
fn final_xs(found: &mut Exploration<'_, Commands>) -> Vec<u64> {
    let mut xs = Vec::new();
    for index in 0..found.outcomes().len() {
        let (last, _) = found.path(index).unwrap().finish();
        assert_eq!(&last, found.outcomes()[index].config());
        xs.push(last.state().read("X").to_u64().unwrap());
    }
    xs.sort_unstable();
    xs.dedup();
    xs
}

#[test]
fn the_par_loop_ends_in_six_steps_when_its_left_side_goes_first() {
    let expected = [
        "CS_Par1 CS_Ass",
        "CS_Par2 CS_While",
        "CS_Par2 CS_IfStep BS_Eq1 AS_Id",
        "CS_Par2 CS_IfStep BS_Eq",
        "CS_Par2 CS_IfFalse",
        "CS_ParDone",
    ];
    assert_eq!(rules_of(&Commands, command(LOOP)), expected);
}

#[test]
fn the_right_operand_of_a_connective_steps_only_when_it_is_needed() {
    let steps = |text| {
        rules_of(&imp::Expressions, Config::new(imp::parse_expr(text, &Limits::default()).unwrap(), Store::empty()))
    };
    assert_eq!(steps("false && 1 < 2"), ["BS_AndFalse"]);
    assert_eq!(steps("true || 1 < 2"), ["BS_OrTrue"]);
    assert_eq!(steps("~false && 1 < 2"), ["BS_AndStep BS_NotFalse", "BS_AndTrueStep BS_Lt", "BS_AndTrueTrue"]);
    assert_eq!(steps("false || 1 > 2"), ["BS_OrFalseStep BS_Gt", "BS_OrFalseFalse"]);
}

#[test]
fn a_seed_fixes_a_schedule_and_seeds_differ() {
    let limits = Limits::default();
    let x = |seed| Trace::new(&Commands, command(LOOP), &limits).seeded(seed).finish().0.state().read("X");
    assert!((0..20).all(|seed| x(seed) == x(seed)));
    let slow_stop = command("par repeat 9 do skip end; Y := 1 with while Y = 0 do X := X + 1 end end");
    let end = |seed| Trace::new(&Commands, slow_stop.clone(), &limits).seeded(seed).finish().0;
    assert!((1..20).any(|seed| end(seed) != end(0)));
}

#[test]
fn petersons_lock_never_loses_an_update_and_the_unlocked_program_does() {
    let limits = Limits::default();
    let programs = [
        (include_str!("../examples/peterson.imp"), &[2][..], true),
        (include_str!("../examples/peterson_unlocked.imp"), &[1, 2], false),
    ];
    for (text, xs, can_spin) in programs {
        let search = || Search::new(&Commands, command(text), &limits);
        for mut found in [search().run(), search().full().run()] {
            assert_eq!((found.limit(), found.diverges()), (None, Some(can_spin)));
            assert_eq!(final_xs(&mut found), xs);
        }
    }
}

#[test]
fn racing_counters_can_end_as_low_as_two() {
    let (limits, counter) = (Limits::default(), "repeat 4 do X := X + 1 end");
    let mut found = Search::new(&Commands, command(&format!("{counter} || {counter} || {counter}")), &limits).run();
    assert_eq!(final_xs(&mut found), Vec::from_iter(2..=12));
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    let limits = Limits::default().with(Limit::States, 200).with(Limit::Outcomes, 3);
    let mut found = Search::new(&Commands, command(LOOP), &limits).run();
    assert_eq!((found.limit().unwrap().limit(), found.diverges(), found.states()), (Some(Limit::States), None, 200));
    assert!(found.outcome_count() > 3);
    assert_eq!(final_xs(&mut found), [0, 1, 2]);

    let mut found =
        Search::new(&Commands, command(LOOP), &limits).until(|end| Ok(end.state().read("X") == 7.into())).run();
    assert_eq!(found.limit(), None);
    assert_eq!(final_xs(&mut found), [7]);
}

#[test]
fn an_unset_name_is_the_same_state_as_zero() {
    let limits = Limits::default();
    let found = Search::new(&Commands, command("while true do X := 0 end"), &limits).full().run();
    assert_eq!((found.states(), found.diverges()), (4, Some(true)));
}

#[test]
fn each_edge_of_a_full_graph_is_a_step_and_a_merged_edge_counts_its_steps() {
    let limits = Limits::default();
    let graph = Search::new(&Commands, command("X := 1 || X := 2"), &limits).full().run().graph().unwrap();
    assert_eq!((graph.nodes().len(), graph.edges().len()), (7, 6));
    assert!(
        graph.edges().iter().all(|edge| edge.steps() == 1 && *edge.first().config() == graph.nodes()[edge.target()])
    );

    let graph = Search::new(&Commands, command("X := 1; Y := X"), &limits).run().graph().unwrap();
    let [only] = graph.edges() else { panic!() };
    assert_eq!((only.source(), only.target(), only.steps()), (0, 1, 4));
}

#[test]
fn a_full_search_of_threads_has_the_states_and_edges_of_the_rules_themselves() {
    let (limits, plain) = (Limits::default().with(Limit::States, 1500), Without::new(Commands, [""; 0]).unwrap());
    for text in [
        "X := Z; par X := X + 1 with Y := X end; if X = Y then W := 1 else skip end",
        "par (par skip with X := 1 end; X := X * 2) with par Y := X with skip end end; Y := Y + 1",
        "repeat 2 do par X := X + 1 with X := 0 end end",
        "(par X := 1 with X := 2 end; Y := X); par skip with skip end",
        LOOP,
    ] {
        let start = command(text);
        let same_start = Config::new(start.term().clone(), start.state().clone());
        let (mut ours, mut theirs) =
            (Search::new(&Commands, start, &limits).full().run(), Search::new(&plain, same_start, &limits).run());
        fn described<R: Relation>(found: &mut Exploration<'_, R>) -> (Vec<String>, Vec<[usize; 2]>) {
            let graph = found.graph().unwrap();
            let ends = found.outcomes().iter().map(|outcome| outcome.config());
            let terms = graph.nodes().iter().chain(ends).map(|config| config.term().to_string());
            (terms.collect(), graph.edges().iter().map(|edge| [edge.source(), edge.target()]).collect())
        }
        assert_eq!(described(&mut ours), described(&mut theirs), "{text}");
        let ends = ours.outcomes().iter().zip(theirs.outcomes());
        ends.for_each(|(ours, theirs)| assert_eq!(ours.config().state(), theirs.config().state(), "{text}"));
    }
}

#[test]
fn reachability_gives_a_witness() {
    let run = |to| reaches(&Rules::Arith, &term("(1 + 2) + (3 + 4)"), &term(to), &Limits::default()).unwrap();
    assert_eq!(run("3 + 7").unwrap().len(), 2);
    assert_eq!(run("(1 + 2) + (3 + 4)").unwrap().len(), 0);
    assert!(run("(1 + 2) + 7").is_none());
}

#[test]
fn toy_rules_apply_in_order() {
    let steps = |rules, text| {
        let steps = successors(&rules, &term(text), &Limits::default()).unwrap();
        Vec::from_iter(steps.iter().map(|step| step.derivation().rules().join(" ")))
    };
    assert_eq!(steps(Rules::FunnyStep, "1 + 2"), ["ST_PlusConstConst", "ST_Plus1 ST_Funny", "ST_Plus2 ST_Funny"]);
    assert_eq!(steps(Rules::FunnyValue, "(1 + 2) + (3 + 4)").len(), 2);
    assert_eq!(steps(Rules::ShortCircuit, "tif ttrue tfalse tfalse"), ["ST_IfTrue", "ST_ShortCircuit"]);
    assert_eq!(steps(Rules::Bool, "test (if true then tru else fls) false ttrue"), ["ST_If ST_IfTrue"]);
    assert!(steps(Rules::NoPlus2, "1 + (2 + 3)").is_empty());
}

fn random_term(rng: &mut fastrand::Rng, depth: u64) -> toy::Term {
    let constructor = rng.u32(..if depth == 0 { 3 } else { 7 });
    let mut child = || random_term(rng, depth - 1).into();
    match constructor {
        0 => toy::Term::constant(depth),
        1 => toy::Term::True,
        2 => toy::Term::False,
        3 | 4 => toy::Term::Plus(child(), child()),
        _ => toy::Term::If(child(), child(), child()),
    }
}

#[test]
fn a_toy_term_reads_back_runs_as_it_steps_and_is_not_stuck_if_it_checks() {
    let (mut rng, limits, mut checked) = (fastrand::Rng::with_seed(1), Limits::default().with(Limit::Steps, 30), 0);
    for _ in 0..2000 {
        let start = Config::new(random_term(&mut rng, 3), ());
        assert_eq!(term(&start.to_string()), start);
        let checks = toy::check(&start.to_string(), Rules::Combined, &limits).is_ok();
        for rules in Rules::ALL {
            let (last, ending) = Trace::new(rules, start.clone(), &limits).finish();
            let (result, how) = toy::run(start.term(), *rules, &limits);
            assert_eq!((&result, format!("{how:?}")), (last.term(), format!("{ending:?}")), "{start} by {rules}");
            assert!(!checks || *rules != Rules::Combined || matches!(ending, Ending::Done), "{start}");
        }
        checked += usize::from(checks && start.term().to_string().contains("tif"));
    }
    assert!(checked > 10, "{checked}");
}

#[test]
fn a_toy_sum_can_lean_far_either_way_on_a_small_stack() {
    const DEPTH: u64 = 100_000;
    let leans: [fn(toy::Term) -> toy::Term; 2] =
        [|sum| toy::Term::plus(sum, toy::Term::constant(1)), |sum| toy::Term::plus(toy::Term::constant(1), sum)];
    let test = move || {
        for lean in leans {
            let build = || (0..DEPTH).fold(toy::Term::constant(0), |sum, _| lean(sum));
            let (sum, limits) = (build(), Limits::none());
            assert!(sum == build() && sum.to_string().len() as u64 == 3 + 10 * DEPTH);
            assert_eq!(toy::eval(&sum, &limits), Ok(Some(DEPTH.into())));
            assert_eq!(toy::run(&sum, Rules::Arith, &limits).0, toy::Term::constant(DEPTH));
            let steps = successors(&Rules::Arith, &Config::new(sum, ()), &limits).unwrap();
            assert_eq!(steps[0].derivation().rules().len() as u64, DEPTH);
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_big_step_has_a_tree() {
    let (value, tree) = toy::big_step(term("1 + (2 + 3)").term(), &Limits::default()).unwrap().unwrap();
    let conclusions = tree.inferences().iter().map(|it| format!("{} {} {}", it.rule(), it.after(), it.premises()));
    assert_eq!(Vec::from_iter(conclusions), ["E_Plus 6 2", "E_Const 1 0", "E_Plus 5 2", "E_Const 2 0", "E_Const 3 0"]);
    assert_eq!(value, Nat::from(6));
}

#[test]
fn each_broken_set_of_rules_is_refuted_by_a_smallest_term() {
    let limits = Limits::default().with(Limit::States, 100);
    let refuted = |rules| {
        let verdicts = laws::of_rules(rules).into_iter().map(|law| law.with_effort(500, 20, 12));
        Vec::from_iter(verdicts.filter_map(|law| match law.test(0, &limits) {
            Verdict::Refuted { counterexample, .. } => Some(format!("{} {}", law.name(), counterexample.size())),
            _ => None,
        }))
    };
    assert!(refuted(Rules::Arith).is_empty() && refuted(Rules::Bool).is_empty());
    assert_eq!(refuted(Rules::FunnyValue), ["deterministic 7", "values-are-normal 3"]);
    assert_eq!(refuted(Rules::FunnyStep), ["deterministic 3", "values-are-normal 1"]);
    assert_eq!(refuted(Rules::NoPlus2), ["strong-progress 5"]);
    assert_eq!(refuted(Rules::ShortCircuit), ["deterministic 7"]);
    assert_eq!(refuted(Rules::Combined), ["strong-progress 3"]);

    let normalizing = laws::of_rules(Rules::FunnyStep).pop().unwrap();
    assert!(matches!(normalizing.test(0, &limits), Verdict::Undecided { .. }));
}

#[test]
fn the_books_theorems_hold() {
    // ML's have a test of their own.
    for law in laws::all().into_iter().filter(|law| !law.name().starts_with("ml/")) {
        let law = law.with_effort(100, 30, 10);
        let verdict = law.test(1, &Limits::default());
        assert!(matches!(verdict, Verdict::Holds { cases: 20.. }), "{}: {verdict}", law.name());
    }
}

#[test]
fn each_machine_has_its_own_order_of_operands() {
    let compiled = |machine: Machine, text| {
        let code = machine.compile(&imp::parse_expr(text, &Limits::default()).unwrap());
        code.map_or_else(|error| error.to_string(), |code| Code::from(code).to_string())
    };
    assert_eq!(compiled(Machine::Cpdt, "(1 + 2) * 7"), "[push 7; push 2; push 1; plus; times]");
    for machine in [Machine::Frap, Machine::Sf] {
        assert_eq!(compiled(machine, "(x - 2) * 7"), "[load x; push 2; minus; push 7; times]");
        assert!(compiled(machine, "1 / 2").starts_with(&format!("the `{machine}` machine has no operator `/`")));
    }
    assert!(compiled(Machine::Cpdt, "2 - 1").starts_with("the `cpdt` machine has no `minus`"));
}

#[test]
fn each_book_s_spelling_chooses_its_machine_and_its_answer_to_underflow() {
    let limits = Limits::default();
    let cases = [
        ("iConst 1 :: iBinop Plus :: nil", Err(RunError::Underflow(1)), "push"),
        (r#"[PushConst 9; Multiply; PushVar "x"; Subtract]"#, Ok(vec![Nat::from(5)]), "push ignore load minus"),
        ("[SLoad x; SPush 2; SMult; SPlus]", Err(RunError::Stuck(3)), "SS_Load SS_Push SS_Mult"),
    ];
    for (text, result, rules) in cases {
        let listing = code::parse(text, &limits).unwrap();
        let machine = Machine::chosen_by(&listing).unwrap();
        let (code, store) = (machine.read(&listing).unwrap(), Store::from_iter([("x", 4)]));
        assert_eq!(machine.run(&code, &[], &store, &limits), result);
        assert_eq!(rules_of(&machine, Machine::start(code, &[], store)).join(" "), rules);
    }
}
