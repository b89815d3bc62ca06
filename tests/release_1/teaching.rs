//! Relations, laws and the teaching languages.

use stackwright::lang::{Memory, classic, imp, ml, toy, typed};
use stackwright::render::{GraphFormat, Renderer, Status, TraceFormat};
use stackwright::semantics::*;
use stackwright::{Limit, LimitError, Limits, Nat, Node, Store, Tree, Type, Value, laws};

use super::{R, n};

// The three open traits, with only the items that they require.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Tally(u64);
impl State for Tally {
    fn view(&self) -> View {
        View::new().with_stack([self.0])
    }
}
struct Leaf;
impl Tree for Leaf {
    fn size(&self) -> u64 {
        1
    }
}
#[derive(Clone)]
struct Down;
impl Relation for Down {
    type Term = u64;
    type State = Tally;
    fn step(&self, term: &u64, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        out.limits().poll()?;
        match *term {
            0 => Ok(()),
            9 => out.stuck("nine"),
            1 => out.axiom("Last", 0),
            t => {
                let s = Tally(out.state().0 + 1);
                out.effect("One", t - 1, s)?;
                out.update("Two", t - 2, |s| s.0 += 2)
            }
        }
    }
    fn is_value(&self, term: &u64) -> bool {
        *term == 0
    }
}

fn at(term: u64) -> Config<Down> {
    Config::new(term, Tally(0))
}

fn ending(ending: Ending) -> String {
    match ending {
        Ending::Done => "done".to_string(),
        Ending::Stuck(s) => s.reason().into(),
        Ending::Limit(e) => format!("{:?}", e.limit()),
    }
}

#[test]
fn a_users_relation_steps() -> R {
    let limits = Limits::default();
    assert_eq!(Node::new(Leaf).size(), 1);
    let end = |t, l: &Limits| ending(Trace::new(&Down, at(t), l).finish().1);
    assert_eq!(
        [end(3, &limits), end(9, &limits), end(5, &limits.clone().with(Limit::Steps, 1))],
        ["done", "nine", "Some(Steps)"]
    );
    let steps: Vec<Step<Down>> = successors(&Down, &at(3), &limits)?;
    assert_eq!(
        (*steps[1].config().term(), steps[1].config().state().0, steps[1].derivation().rules()),
        (1, 2, vec!["Two"])
    );
    assert_eq!(steps[0].derivation().inferences()[0].rule(), "One");
    assert_eq!(reaches(&Down, &at(1), &at(0), &limits)?.map(|path| path.len()), Some(1));
    Ok(())
}

#[test]
fn a_users_relation_is_searched_and_rendered() -> R {
    let limits = Limits::default();
    let mut found = Search::new(&Down, at(2), &limits).full().run();
    assert_eq!(
        (found.outcome_count(), found.stuck_count(), found.diverges(), found.limit(), found.states()),
        (2, 0, Some(false), None, 4)
    );
    assert!(
        found.outcomes()[0].stuck().is_none() && found.path(0)?.count() > 0 && found.graph()?.edges()[0].source() == 0
    );
    let (renderer, mut page) =
        (Renderer::new().with_color(false).with_width(80).with_limits(limits.clone()), Vec::new());
    for format in [TraceFormat::Text, TraceFormat::Json, TraceFormat::Html, TraceFormat::Latex] {
        assert_eq!(renderer.trace(Trace::new(&Down, at(3), &limits).seeded(1), format, &mut page)?, Status::Done);
    }
    assert_eq!(renderer.exploration(&mut found, GraphFormat::Dot, &mut page)?.message(), None);
    Ok(())
}

#[test]
fn laws_give_verdicts() {
    let limits = Limits::default();
    let verdict = |v: Verdict| match v {
        Verdict::Holds { cases } => format!("holds {}", cases > 0), // Exhaustive, and so are the fields.
        Verdict::Refuted { cases: _, counterexample } => format!("refuted {}", counterexample.why()),
        Verdict::Undecided { cases, reason } => format!("undecided {cases} {reason}"),
    };
    assert_eq!(
        (verdict(Verdict::Undecided { cases: 1, reason: "r".into() }), Verdict::Holds { cases: 2 }.cases()),
        ("undecided 1 r".into(), 2)
    );
    let law = Law::new("small", "all are below 2", |c: &mut Choices| c.below(3), |&x, _| Failure::unless(x < 2, "big"));
    assert_eq!((law.name(), verdict(law.test(0, &limits))), ("small", "refuted big".into()));
    let standard = standard_laws(Down, move |c| at(c.below(4) as u64));
    assert_eq!(verdict(standard.iter().find(|l| l.name() == "normalizing").unwrap().test(0, &limits)), "holds true");
    assert!(!laws::all().is_empty() && !laws::of_rules(toy::Rules::Arith).is_empty());
}

#[test]
fn imp_runs_by_every_meaning() -> R {
    let limits = Limits::default();
    let (store, renderer, mut page) = (Store::empty(), Renderer::new(), Vec::new());
    let cmd = match imp::parse("X := 2 + 3", &limits)? {
        imp::Program::Cmd(c) => c,
        imp::Program::Expr(_) => unreachable!(),
    };
    let sum = imp::Expr::binary(imp::Op::Plus, imp::Expr::num(2), imp::Expr::Num(n(3)));
    assert_eq!(
        (&cmd, sum.check()?, sum.verify::<Nat>()?.denote()),
        (&imp::Cmd::assign("X", sum.clone()), Type::Nat, n(5))
    );
    assert_eq!(
        (imp::exec(&cmd, Store::empty(), &limits)?.read("X"), imp::interp(&sum, &store, &limits)?),
        (n(5), Value::Nat(n(5)))
    );
    assert_eq!(imp::Pass::Fold.on_cmd(&cmd, &limits)?, imp::parse_cmd("X := 5", &limits)?);
    let wrong: imp::TypeError = imp::Expr::Not(sum.clone().into()).check().unwrap_err();
    assert_eq!((wrong.expected(), wrong.found()), (Type::Bool, Type::Nat));
    assert_eq!(Trace::new(&imp::Expressions, Config::new(sum.clone(), Store::empty()), &limits).count(), 1);
    assert_eq!(
        renderer.coq(Trace::new(&imp::Commands, Config::new(cmd.clone(), Store::empty()), &limits), &mut page)?,
        Status::Done
    );
    let begin = typed::Machine::start(&cmd.compile()?.into_module(), &[], Store::empty())?;
    let memory: Memory<Value> = Trace::new(&typed::Machine, begin, &limits).finish().0.state().clone();
    assert_eq!((memory.store().read("X"), memory.stack().count()), (n(5), 0));
    for machine in [classic::Machine::Cpdt, classic::Machine::Frap, classic::Machine::Sf] {
        match machine {
            classic::Machine::Cpdt | classic::Machine::Frap | classic::Machine::Sf => {}
        }
        let code = machine.compile(&sum)?;
        use classic::Instr::*;
        assert_eq!(
            code.iter()
                .map(|i| match i {
                    Push(_) | Load(_) => 1,
                    Plus | Minus | Times => -1,
                })
                .sum::<i32>(),
            1
        );
        assert_eq!(machine.run(&code, &[], &store, &limits)?, [n(5)]);
    }
    Ok(())
}

#[test]
fn toy_terms_evaluate() -> R {
    let limits = Limits::default();
    fn leaves(t: &toy::Term) -> usize {
        use toy::Term::*;
        match t {
            Const(_) | True | False => 1,
            Plus(a, b) => leaves(a) + leaves(b),
            If(a, b, c) => leaves(a) + leaves(b) + leaves(c),
        }
    }
    let term = toy::parse("P (C 1) (C 2)", toy::Rules::Arith, &limits)?;
    assert_eq!(
        (leaves(&term), toy::eval(&term, &limits)?, toy::run(&term, toy::Rules::default(), &limits).0),
        (2, Some(n(3)), toy::Term::constant(3))
    );
    Ok(())
}

#[test]
fn ml_checks_runs_and_steps() -> R {
    let limits = Limits::default();
    let program = ml::parse("1 + 2", &limits)?;
    for strategy in [ml::Strategy::Eager, ml::Strategy::Lazy] {
        assert_eq!(
            (ml::check(&program, strategy, &limits)?.to_string(), ml::run(&program, strategy, &limits)?.to_string()),
            ("int".into(), "3".into())
        );
        assert_eq!(ending(Trace::new(&strategy, program.start(), &limits).finish().1), "done");
    }
    Ok(())
}
