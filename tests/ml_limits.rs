//! ML on hard input: large programs work, and each limit gives its answer. Tests run on threads with small stacks.
#![cfg(feature = "lang")]

use stackwright::lang::ml::{self, CheckError, Program, RunError, Strategy, Strategy::*};
use stackwright::semantics::{Ending, Trace};
use stackwright::syntax::ParseError;
use stackwright::{Interrupt, Limit, Limits};

fn parse(text: &str) -> Program {
    ml::parse(text, &Limits::default()).unwrap()
}

/// The value, or the limit that was reached, which is `None` for an interrupt.
fn run(text: &str, strategy: Strategy, limits: &Limits) -> Result<String, Option<Limit>> {
    ml::run(&parse(text), strategy, limits).map(|value| value.to_string()).map_err(|error| match error {
        RunError::Limit(error) => error.limit(),
        stuck => panic!("{stuck}"),
    })
}

fn under(limit: Limit, most: u64) -> Limits {
    Limits::default().with(limit, most)
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

/// Takes a program of type `int` through everything that can be done with one.
fn works_throughout(text: &str, value: usize) {
    let (program, limits) = (parse(text), under(Limit::Steps, 2));
    assert!(parse(&program.to_string()) == program);
    assert_eq!(ml::check(&program, Eager, &limits).unwrap().to_string(), "int");
    for strategy in [Eager, Lazy] {
        assert_eq!(ml::run(&program, strategy, &limits).unwrap().to_string(), value.to_string());
    }
    assert!(Trace::new(&Lazy, program.start(), &limits).next().is_some());
}

#[test]
fn long_flat_programs_work() {
    works_throughout(&format!("0{}", " + 1".repeat(100_000)), 100_000);
    let variables = lines(30_000, |n| format!("let val x{n} = x{} + 1 in ", n - 1));
    works_throughout(&format!("let val x0 = 0 in {variables} x30000 + x0"), 30_000);
    works_throughout(&format!("#l7 {{l0=0{}}}", lines(20_000, |n| format!(", l{n}={n}"))), 7);
    works_throughout(&format!("case [l9=9] of [l0=x] => 0{}", lines(10_000, |n| format!(" | [l{n}=x] => x"))), 9);
    assert_eq!(run(&format!("true{}", " andalso true".repeat(50_000)), Eager, &Limits::default()).unwrap(), "true");
}

#[test]
fn deep_nesting_works_up_to_the_limit() {
    let nest = |open: &str, core: &str, close: &str| format!("{}{core}{}", open.repeat(9000), close.repeat(9000));
    works_throughout(&nest("1 + (", "0", ")"), 9000);
    works_throughout(&format!("({}){}", nest("fn x:int => ", "x", ""), " 5".repeat(9000)), 5);
    works_throughout(&format!("let val {} = {} in x", nest("{a=", "x", "}"), nest("{a=", "3", "}")), 3);
    works_throughout(&format!("let val x:{} = {} in 1", nest("[a:", "int", "]"), nest("[a=", "3", "]")), 1);

    let in_terms = ["(", "{a=", "[a=", "!", "fn x => ", "if ", "case ", "fold ", "let val x = "].map(|o| ("", o));
    let elsewhere = [("fn ", "("), ("fn ", "fold "), ("fn x:", "("), ("fn x:", "{a:"), ("fn x:", "rec t = ")];
    for (start, opener) in in_terms.into_iter().chain(elsewhere) {
        let parsed = ml::parse(&format!("{start}{}", opener.repeat(200)), &under(Limit::Depth, 100));
        let Err(ParseError::Limit(error)) = parsed else { panic!("{opener}") };
        assert_eq!(error.limit(), Some(Limit::Depth), "{opener}");
    }
}

#[test]
fn recursions_lists_and_chains_of_thunks_can_be_a_million_long() {
    let limits = Limits::default();
    let list = "let val build = rec build = fn n => if n = 0 then [nil={}] else [cons={hd=n, tl=build (n - 1)}] in
                (rec sum = fn l => case l of [cons={hd=h, tl=t}] => h + sum t | _ => 0) (build 1000000)";
    assert_eq!(run(list, Eager, &limits).unwrap(), "500000500000");
    let chain = "(rec f = fn n => fn total => if n = 0 then total else f (n - 1) (total + 2)) 1000000 0";
    assert_eq!(run(chain, Lazy, &limits).unwrap(), "2000000");
}

#[test]
fn tail_calls_and_garbage_take_no_space() {
    let limits = under(Limit::MlCalls, 10).with(Limit::Nodes, 500);
    let looping = |round: &str| format!("(rec f = fn n => if n = 0 then 7 else {round}) 20000");
    for round in [
        "f (n - 1)",
        "(fn x => x) (f (n - 1))",
        "case [a=n] of [b=_] => 0 | [a=m] => let val k = m - 1 in #g {g=f} k",
        // Each round leaves a cycle behind.
        "let val r = ref (fn x => x) in let val _ = r := (fn x => !r x) in f (n - 1)",
        "let val r = rec r = {me=fn _ => r, n=n} in f (#n (#me r 0) - 1)",
        "f (n * 36893488147419103232 div 36893488147419103232 - 1)",
    ] {
        assert_eq!(run(&looping(round), Lazy, &limits).as_deref(), Ok("7"), "{round}");
        let eager = if round.starts_with("(fn x") { Err(&Some(Limit::MlCalls)) } else { Ok("7") };
        assert_eq!(run(&looping(round), Eager, &limits).as_deref(), eager, "{round}");
    }
    let walk = "let val s = (rec from = fn n => if n < 0 then {} else {hd=n, tl=from (n + 1)}) 0 in
                (rec nth = fn n => fn {hd=h, tl=t} => if n = 0 then h else nth (n - 1) t) 20000 s";
    assert_eq!(run(walk, Lazy, &limits).as_deref(), Ok("20000"));
}

#[test]
fn endless_programs_reach_a_limit() {
    let limits = under(Limit::MlCalls, 50_000).with(Limit::Nodes, 100_000).with(Limit::Bits, 10_000);
    let large_frames = format!("(rec f = fn n => {} 1 + f n) 0", "let val x = 1 in ".repeat(50));
    for (text, limit) in [
        ("(rec f = fn n => 1 + f n) 0", Limit::MlCalls),
        (&large_frames, Limit::Nodes),
        ("(rec f = fn l => f [more=l]) 0", Limit::Nodes),
        ("(rec f = fn g => f (fn x => g x)) 0", Limit::Nodes),
        ("(rec f = fn n => if n = 0 then 0 else f (n * n)) 2", Limit::Bits),
    ] {
        assert_eq!([Eager, Lazy].map(|strategy| run(text, strategy, &limits)), [Err(Some(limit)), Err(Some(limit))]);
    }
    assert_eq!(run("rec x = x + 1", Lazy, &limits), Err(Some(Limit::MlCalls)));
    assert_eq!(run("rec x = x", Lazy, &Limits::none()), Err(Some(Limit::MlCalls)));
}

#[test]
fn limits_are_exact() {
    let six_calls = "(rec f = fn n => if n = 0 then 0 else 1 + f (n - 1)) 5";
    for (text, limit, needed) in [
        (six_calls, Limit::Fuel, 6),
        (six_calls, Limit::MlCalls, 6),
        ("let val f = fn a => fn b => a in f 1 2", Limit::Fuel, 2),
        ("128 + 128", Limit::Bits, 9),
        ("~2147483648 * 2147483648", Limit::Bits, 63),
    ] {
        assert!(run(text, Eager, &under(limit, needed)).is_ok(), "{text}");
        assert_eq!(run(text, Eager, &under(limit, needed - 1)), Err(Some(limit)), "{text}");
    }
}

#[test]
fn what_doubles_at_each_step_reaches_the_limit_on_nodes_only_if_it_is_shown() {
    let limits = under(Limit::Nodes, 100_000);
    let values = lines(100, |n| format!("let val x{n} = {{l=x{0}, r=x{0}}} in ", n - 1));
    let types = lines(100, |n| format!("let type t{n} = {{l:t{0}, r:t{0}}} in ", n - 1));
    let program = |body| format!("let val x0 = 1 in let type t0 = int in {values} {types} {body}");

    let hidden = program("(fn x:t100 => 5) x100");
    assert_eq!(run(&hidden, Eager, &limits).unwrap(), "5");
    assert_eq!(ml::check(&parse(&hidden), Eager, &limits).unwrap().to_string(), "int");

    let shown = program("x100");
    assert_eq!(run(&shown, Eager, &limits), Err(Some(Limit::Nodes)));
    assert!(matches!(ml::check(&parse(&shown), Eager, &limits), Err(CheckError::Limit(_))));
    let (_, ending) = Trace::new(&Eager, parse(&shown).start(), &limits).finish();
    assert!(matches!(ending, Ending::Limit(error) if error.limit() == Some(Limit::Nodes)));

    let huge = format!("1{}", "0".repeat(2000));
    let twice = run(&format!("let val n = {huge} in {{a=n, b=0 - n, c=n}}"), Eager, &limits).unwrap();
    assert_eq!(twice, format!("{{a={huge}, b=-{huge}, c={huge}}}"));

    let mistaken = ml::check(&parse(&program("x100 + 1")), Eager, &limits).unwrap_err().to_string();
    assert!(mistaken.contains("expected `int`, found `{l:{l:") && mistaken.len() < 200, "{mistaken}");
}

#[test]
fn an_interrupt_stops_a_loop() {
    let interrupt = Interrupt::new();
    let limits = Limits::default().with_interrupt(interrupt.clone());
    std::thread::scope(|threads| {
        let running = threads.spawn(|| run("(fn x => x x) (fn x => x x)", Eager, &limits));
        std::thread::sleep(std::time::Duration::from_millis(30));
        interrupt.raise();
        assert_eq!(running.join().unwrap(), Err(None));
    });
}
