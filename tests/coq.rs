//! Coq files. Those in `tests/coq` are also given to coqc, by `.ci/coq-files`.
#![cfg(feature = "lang")]

#[path = "support/any_coq.rs"]
mod any_coq;

use stackwright::lang::coq::{self, File, Kind, Rules};
use stackwright::lang::{imp, toy};
use stackwright::semantics::{Choices, Config, Ending, Law, Relation, Trace, Verdict, Without, successors};
use stackwright::syntax::ParseError;
use stackwright::{Limit, Limits, Store, laws};

const EXAMPLE: &str = include_str!("../examples/smallstep.v");
const PROGRAMS: &str = include_str!("coq/programs.v");
const RULES: &str = include_str!("coq/rules.v");
const TOY: &str = include_str!("coq/toy.v");

const TERMS: &str = "Inductive tm := C (n : nat) | P (a b : tm).\n";

fn read(text: &str) -> File<'_> {
    coq::read(text, &Limits::default()).unwrap()
}

fn rules(text: &str, name: &str) -> Result<Rules, ParseError> {
    read(text).find(Kind::Relation, Some(name)).unwrap().rules(None, &Limits::default())
}

/// A relation `step` on sums, whose rules are on line 3.
fn with_rules(rules: &str) -> String {
    format!("{TERMS}Inductive step : tm -> tm -> Prop :=\n{rules}.\n")
}

fn start(rules: &Rules, term: &str) -> Config<Rules> {
    Config::new(rules.parse(term, &Limits::default()).unwrap(), ())
}

fn steps<R: Relation>(relation: &R, config: &Config<R>) -> Vec<String> {
    let steps = successors(relation, config, &Limits::default()).unwrap();
    steps.iter().map(|step| format!("{}: {}", step.derivation().rules().join(" "), step.config())).collect()
}

fn word(verdict: &Verdict) -> String {
    match verdict {
        Verdict::Holds { .. } => "holds".into(),
        Verdict::Refuted { counterexample, .. } => format!("refuted at size {}", counterexample.size()),
        Verdict::Undecided { .. } => "undecided".into(),
    }
}

/// A line for each item, with its verdict or why it was skipped.
fn listing(text: &str) -> Vec<String> {
    let limits = Limits::default().with(Limit::States, 100);
    let line = |item: coq::Item<'_>| {
        let outcome = item.verdict(0, &limits).as_ref().map(word).or(item.why_skipped());
        format!("{} {}: {}", item.line(), item.name(), outcome.unwrap_or(item.kind().to_string()))
    };
    read(text).items().map(line).collect()
}

#[test]
fn the_interpreter_agrees_with_the_built_in_rules() {
    fn term(choices: &mut Choices) -> String {
        match choices.node(&[0, 2, 0, 0, 3]) {
            0 => format!("(C {})", choices.number()),
            1 => format!("(P {} {})", term(choices), term(choices)),
            2 => "ttrue".into(),
            3 => "tfalse".into(),
            _ => format!("(tif {} {} {})", term(choices), term(choices), term(choices)),
        }
    }
    let limits = Limits::default().with(Limit::States, 50);
    for &built_in in toy::Rules::ALL {
        let written = rules(TOY, &format!("{}.step", built_in.name().replace('-', "_"))).unwrap();
        let mut compared = 0;
        for text in (0..1500).map(|seed| term(&mut Choices::seeded(seed, 12))) {
            let (theirs, ours) = (toy::parse(&text, built_in, &limits), written.parse(&text, &limits));
            assert_eq!(theirs.is_ok(), ours.is_ok(), "{built_in}: {text}");
            let (Ok(theirs), Ok(ours)) = (theirs, ours) else { continue };
            assert_eq!(built_in.is_value(&theirs), written.is_value(&ours), "{built_in}: {text}");
            assert_eq!(steps(&built_in, &Config::new(theirs, ())), steps(&written, &Config::new(ours, ())));
            compared += 1;
        }
        assert!(compared > 50, "{built_in}");
        let verdicts = |laws: Vec<Law>| {
            let verdicts = laws.into_iter().map(|law| law.with_effort(700, 30, 15).test(0, &limits));
            verdicts.map(|verdict| (word(&verdict), verdict.cases())).collect::<Vec<_>>()
        };
        assert_eq!(verdicts(laws::of_rules(built_in)), verdicts(written.laws()), "{built_in}");
    }
}

#[test]
fn claims_get_the_verdicts_that_coq_proves() {
    let file = read(RULES);
    let claims: Vec<_> = file.items().filter(|item| item.kind() == Kind::Claim).collect();
    assert_eq!(claims.len(), RULES.matches("Example ").count() - 1 + RULES.matches("Definition no_").count());
    for claim in claims {
        let verdict = claim.verdict(0, &Limits::default()).unwrap_or_else(|| panic!("{:?}", claim.why_skipped()));
        assert_eq!(word(&verdict), if claim.is_asserted() { "holds" } else { "refuted at size 0" }, "{claim:?}");
    }
}

#[test]
fn switching_the_example_s_rule_on_breaks_its_theorem() {
    let on: String = EXAMPLE.split_inclusive('\n').filter(|line| !line.contains("OFF")).collect();
    let verdicts = ["39 sum: holds", "46 at_once: refuted at size 0", "51 one_way: holds"];
    assert!(verdicts.iter().all(|verdict| listing(EXAMPLE).contains(&verdict.to_string())));
    assert!(listing(&on).last().unwrap().ends_with("one_way: refuted at size 6"));
}

#[test]
fn a_step_lists_the_steps_of_its_derivation() {
    let parallel = rules(RULES, "Parallel.step").unwrap();
    let pair = start(&parallel, "Pred (N 1) & six");
    assert_eq!(steps(&parallel, &pair), ["Both Here PredSucc Here Product: Pair (N 0) (N 5)"]);
    assert!(steps(&Without::new(parallel, ["Product"]).unwrap(), &pair.under()).is_empty());
    let contexts = rules(RULES, "Contexts.step").unwrap();
    assert_eq!(steps(&contexts, &start(&contexts, "Pred (Pred (N 3))")), ["Step PredSucc: Pred (N 2)"]);
}

#[test]
fn a_stuck_term_blames_its_innermost_part() {
    let (rules, limits) = (rules(EXAMPLE, "step").unwrap(), Limits::default());
    let Ending::Stuck(stuck) = Trace::new(&rules, start(&rules, "P (C 1) (P tru (C 2))"), &limits).finish().1 else {
        panic!()
    };
    assert_eq!(stuck.part().to_string(), "P tru (C 2)");
}

#[test]
fn values_are_those_in_scope_or_else_the_next() {
    let values = |text: &str| rules(text, "step").map(|rules| rules.values().map(String::from));
    let (step, value) = ("Inductive step : tm -> tm -> Prop := .", "Inductive value : tm -> Prop := .");
    assert_eq!(values(&format!("{TERMS}{value} Module M. {value} {step} End M.")), Ok(Some("M.value".into())));
    assert_eq!(values(&format!("{TERMS}Module M. {step} End M. {value}")), Ok(Some("value".into())));
    assert_eq!(values(&format!("{TERMS}Module M. {value} End M. {step} Module N. {value} End N.")), Ok(None));
    assert!(values(&format!("{TERMS}Fixpoint value (t : tm) := True. {step}")).is_err());
}

#[test]
fn the_laws_find_small_counterexamples_of_any_type() {
    let limits = Limits::default();
    let smallest = |text: &str| match rules(text, "step").unwrap().laws()[0].test(0, &limits) {
        Verdict::Refuted { counterexample, .. } => counterexample.case().to_owned(),
        other => other.to_string(),
    };
    assert_eq!(smallest(&with_rules("A n : step (C n) (C 0) | B : step (C 4321) (C 1)")), "C 4321");
    assert_eq!(smallest(&with_rules("A n : step (C n) (C 0) | B n : step (C (S (S (S n)))) (C 1)")), "C 3");
    // The constructor with the fewest children leads to no finite term by itself.
    let mutual = "Inductive t := Neg (a : t) | Two (a b : u) | Never (v : void) with u := U (b : bool) with void := V (v : void).
        Inductive step : t -> t -> Prop := A a : step (Neg a) a | B a : step (Neg (Neg a)) a.";
    assert_eq!(smallest(mutual), "Neg (Neg (Two (U false) (U false)))");
    let empty = "Inductive t := A (a : t). Inductive step : t -> t -> Prop := .";
    assert!(rules(empty, "step").unwrap().laws().is_empty());
}

#[test]
fn a_rule_that_cannot_run_is_refused_by_name() {
    for (rule, culprit, why) in [
        ("R a b : step (P a a) b", "R", "rule `R` cannot be run from left to right: nothing determines `b`"),
        ("R n m : step (C (n + m)) (C n)", "R", "nothing determines `n`"),
        ("R n m : n < m -> step (C n) (C m)", "R", "nothing determines `m`"),
        ("R a b : step b a -> step a b | Q a b : step (P a b) a", "Q", "nothing determines `b`"),
        ("R n : step (P n (C n)) n", "n))", "in rule `R`: expected a term of type `nat`, found one of type `tm`"),
        ("R a : step (P a) a", "P a", "`P` takes 2 arguments, not 1"),
        ("R a : step (Q a) a", "Q a", "`Q` is not defined here; a `tm` is made by `C` or `P`"),
        ("R a : stpe a a -> step a a", "stpe", "did you mean `step`?"),
        ("R a : step a a \\/ a = a -> step a a", "step a a \\/", "`_ \\/ _` is not read here"),
        ("R a : step a (if true then a else a)", "if", "`if` is not read here"),
    ] {
        let Err(ParseError::Invalid(error)) = rules(&with_rules(rule), "step") else { panic!("{rule}") };
        assert!(error.message().contains(why), "{error}");
        assert_eq!((error.line(), error.column()), (3, rule.find(culprit).unwrap() + 1), "{error}");
    }
}

#[test]
fn a_rule_that_calls_itself_reaches_a_limit() {
    let limits = Limits::default().with(Limit::Nodes, 200_000).with(Limit::Bits, 1000);
    for (rule, limit) in [
        ("R a b : step a b -> step a b", Limit::Calls),
        ("R a b : step (P a a) b -> step a b", Limit::Nodes),
        ("R n b : step (C (n * n)) b -> step (C n) b", Limit::Bits),
        ("R n b : step (C n) b -> step (C (S n)) b | Q n b : step (C n) b -> step (C (S n)) b", Limit::Nodes),
    ] {
        let rules = rules(&with_rules(rule), "step").unwrap();
        assert_eq!(successors(&rules, &start(&rules, "C 99"), &limits).unwrap_err().limit(), Some(limit), "{rule}");
    }
    let growing =
        rules(&with_rules("R n : step (C n) (P (C n) (C 0)) | Q a c b : step a c -> step (P a b) (P c b)"), "step")
            .unwrap();
    let deep = start(&growing, &format!("{}C 0{}", "P (".repeat(1500), ") (C 0)".repeat(1500)));
    let limits = limits.with(Limit::Steps, 200);
    let ending = Trace::new(&growing, deep, &limits).finish().1;
    assert!(matches!(ending, Ending::Limit(limit) if limit.limit() == Some(Limit::Nodes)), "depth adds up over a run");
    let endless = with_rules("R n : step (C n) (C (S n))") + "Example e : ~ multi step (C 1) (C 0).";
    assert_eq!(listing(&endless)[1], "4 e: undecided");
}

#[test]
fn what_is_not_read_hides_what_was_and_spoils_nothing_else() {
    let text = with_rules("R n : step (C n) (C 0) where \"a --> b\" := (step a b)")
        + "Module M. Inductive step : list tm -> tm -> Prop := R : nil --> C 0 where \"a --> b\" := (step a b).
           Example inner : C 1 --> C 0. End M.
           Example outer : C 1 --> C 0. Theorem general : forall t, t --> t. Theorem other : 1 = 1.";
    let expected = [
        "2 step: relation",
        "4 M.step: expected `nat`, `bool` or an inductive type without parameters",
        "5 M.inner: it uses `_ --> _`, whose definition on line 4 was not read",
        "6 outer: holds",
        "6 general: it has variables, and only a closed statement is tested",
    ];
    assert_eq!(listing(&text), expected);
}

#[test]
fn a_relation_says_why_its_type_was_not_read() {
    let text = "Inductive tm : Type := var : string -> tm.\nInductive step : tm -> tm -> Prop := R t : step t t.";
    let expected = "2 step: it uses `tm`, whose definition on line 1 was not read: `string` is not read here";
    assert_eq!(listing(text), [expected]);
}

#[test]
fn programs_run_and_use_earlier_ones() {
    let file = read(PROGRAMS);
    let program = |name| file.find(Kind::Program, Some(name)).unwrap().program();
    let store = |name| match program(name).unwrap() {
        imp::Program::Cmd(cmd) => imp::exec(&cmd, Store::empty(), &Limits::default()).unwrap().to_string(),
        imp::Program::Expr(expr) => panic!("{expr}"),
    };
    assert_eq!(store("Braces.sum"), "{X = 0, total = 10}");
    assert_eq!(store("Constructors.sum"), "{X = 0, Y = 2, total = 10}");
    assert_eq!(store("drain"), "{k = 0, n = 6}");
    for (name, why) in
        [("wild", "`havoc`"), ("wilder", "it uses `wild`"), ("set", "parameters"), ("unwritten", "no body")]
    {
        assert!(program(name).unwrap_err().to_string().contains(why), "{name}");
    }
    let error = |name| file.find(Kind::Program, name).unwrap_err().message().to_owned();
    assert_eq!(error(Some("sum")), "`sum` is ambiguous: it may be `Braces.sum` or `Constructors.sum`");
    assert!(error(Some("um")).contains("`Frap.drain`") && error(None).contains("`Braces.next`"));
}

#[test]
fn an_unclosed_comment_string_or_module_is_a_located_error() {
    for (text, place, why) in [
        ("Check 1.\n  (* (* *)", (2, 3), "comment is never closed"),
        ("Check 1.\nCheck \"a.", (2, 7), "string is never closed"),
        ("(* 5\" *)", (1, 5), "quotes pair up in a comment too"),
        ("Module A. Module B := A.\nModule C.\nEnd C.", (1, 1), "expected `End A.`"),
        ("Module A. Section B.\nEnd A.", (2, 1), "expected `End B.`"),
        ("End A.", (1, 1), "no module"),
    ] {
        let Err(ParseError::Invalid(error)) = coq::read(text, &Limits::default()) else { panic!("{text}") };
        assert!((error.line(), error.column()) == place && error.message().contains(why), "{error}");
    }
}

#[test]
fn a_file_reads_alike_however_it_was_saved_or_pasted() {
    let pasted =
        [("forall ", "∀"), (" -> ", " → "), ("<>", "≠"), (">=", "≥"), ("~ ", "¬"), (" * ", " × "), ("\\/", "∨")];
    let text = format!("{RULES}{}", PROGRAMS.replace("\"a string that hides *) from Coq\"", ""));
    let expected = listing(&text);
    let copies = [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        format!("\u{feff}{}", text.replace(' ', "\u{a0}")),
        text.replace('"', "”").replace('\'', "’"),
        pasted.iter().fold(text.clone(), |text, (typed, shown)| text.replace(typed, shown)),
    ];
    copies.iter().for_each(|copy| assert_eq!(listing(copy), expected));
}

#[test]
fn size_and_depth_overflow_nothing() {
    let nested = |depth| format!("{}C 0{}", "P (C 1) (".repeat(depth), ")".repeat(depth));
    let claim = |term: &str| with_rules("R a : step a a") + &format!("Example e : step ({term}) ({term}).");
    assert_eq!(listing(&claim(&nested(9000)))[1], "4 e: holds");
    assert!(listing(&claim(&nested(11_000)))[1].contains("nests deeper"));
    assert_eq!(listing(&claim(&format!("C (0{})", " + 1".repeat(20_000))))[1], "4 e: holds");

    let doubling = (0..70).map(|n| format!("Definition p{} := <{{ p{n}; p{n} }}>.", n + 1)).collect::<Vec<_>>();
    let text = format!("Definition p0 := <{{ skip }}>. {}", doubling.join(" "));
    let first_skipped = read(&text).items().find_map(|item| item.program().err());
    assert!(matches!(first_skipped, Some(ParseError::Limit(_))));
}

#[test]
fn imp_reads_what_surrounds_a_program_in_the_books() {
    let limits = Limits::default();
    for (text, meant) in [
        ("Definition d : com := <{ X := 1 }>.", "X := 1"),
        ("Example e := (\"x\" + 1)%arith.", "x + 1"),
        ("Eval simpl in expDenote (Binop Plus (Const 2) (Const 2)).", "2 + 2"),
        ("{{ P }} ->> {{ Q [X |-> 1] }} X := 1 {{ a /\\ b }} ->> {{ {{ }} }}; {{ R }}", "X := 1"),
        ("<{ while true do {{ P }} skip {{ P }} end {{Q}}}>", "while true do skip end"),
        ("when \"x\" then Skip else \"y\" <- 1 done", "if x <> 0 then skip else y := 1 end"),
        ("while loop loop done := when done", "while loop <> 0 do done := when end"),
        ("While (Var \"x\") (If (Const 1) Skip Skip)", "while x <> 0 do if 1 <> 0 then skip else skip end end"),
        (
            "Definition := Example + Eval; when := havoc; havoc := 1",
            "Definition := Example + Eval; when := havoc; havoc := 1",
        ),
        ("when + havoc", "when + havoc"),
    ] {
        assert_eq!(imp::parse(text, &limits).unwrap().to_string(), meant);
    }
    for (text, column, why) in [
        ("Definition d (n : nat) := <{ X := n }>.", 14, "`d` has parameters"),
        ("HAVOC X", 1, "`HAVOC` cannot be run"),
        ("X := 1 {{ P }", 8, "never closed"),
        ("while true loop skip done", 7, "expected a nat"),
    ] {
        let Err(ParseError::Invalid(error)) = imp::parse(text, &limits) else { panic!("{text}") };
        assert!(error.column() == column && error.message().contains(why), "{error}");
    }
    let sum = toy::parse("P (C (0 + 3 * (S 1) - 2)) (C 1) + 2", toy::Rules::Arith, &limits);
    assert_eq!(sum.unwrap().to_string(), "P (P (C 4) (C 1)) (C 2)");
}

#[test]
fn a_misspelt_keyword_is_named() {
    let limits = Limits::default();
    for (text, typo, meant) in [
        ("whlie X > 0 do skip end", "whlie", "while"),
        ("X := 1; WHIEL (X > 0) DO SKIP END", "WHIEL", "while"),
        ("while X > 0 od skip end", "od", "do"),
        ("while ture do skip end", "ture", "true"),
        ("iff X > 0 then skip end", "iff", "if"),
        ("if X > 0 than skip end", "than", "then"),
        ("if X > 0 then X := 1 esle skip end", "esle", "else"),
        ("if X > 0 then X := 1; edn", "edn", "end"),
        ("repaet 3 do skip end", "repaet", "repeat"),
        ("par skip wiht skip end", "wiht", "with"),
        ("skpi; X := 1", "skpi", "skip"),
    ] {
        let Err(ParseError::Invalid(error)) = imp::parse(text, &limits) else { panic!("{text}") };
        assert_eq!(&text[error.span()], typo, "{error}");
        assert!(error.message().ends_with(&format!("did you mean `{meant}`?")), "{error}");
    }
    let error = toy::parse("if true thne 1 else 2", toy::Rules::Combined, &limits).unwrap_err();
    assert!(error.to_string().ends_with("did you mean `then`?"));
    // These are near a keyword that would not help.
    for text in ["id X", "white = 1 +", "X := 1 and"] {
        assert!(!imp::parse(text, &limits).unwrap_err().to_string().contains("did you mean"), "{text}");
    }
}

#[test]
fn edited_files_pass_the_fuzz_target() {
    let mut rng = fastrand::Rng::with_seed(0);
    for text in [EXAMPLE, PROGRAMS, RULES, TOY].repeat(15) {
        let mut words: Vec<_> = text.split_inclusive([' ', '(', ')']).collect();
        for _ in 0..3 {
            let [from, to] = [(); 2].map(|()| rng.usize(..words.len()));
            words[to] = words[from];
        }
        any_coq::coq(words.concat().as_bytes());
    }
}
