//! ML: its notation, steps, evaluator and types, its examples and its laws.
#![cfg(feature = "lang")]

use stackwright::lang::ml::{self, CheckError, Program, RunError, Strategy, Strategy::*};
use stackwright::semantics::{Ending, Relation, Trace, Verdict};
use stackwright::{Limit, Limits};

fn parse(text: &str) -> Program {
    ml::parse(text, &Limits::default()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The value, `stuck: REASON` or `limit`.
fn run_under(text: &str, strategy: Strategy, limits: &Limits) -> String {
    match ml::run(&parse(text), strategy, limits) {
        Ok(value) => value.to_string(),
        Err(RunError::Stuck(stuck)) => format!("stuck: {}", stuck.message()),
        Err(_) => "limit".to_owned(),
    }
}

fn run(text: &str, strategy: Strategy) -> String {
    run_under(text, strategy, &Limits::default())
}

/// Each step's rules, and the ending in the words of [`run`].
fn trace(text: &str, strategy: Strategy) -> (Vec<String>, String) {
    let limits = Limits::default();
    let mut trace = Trace::new(&strategy, parse(text).start(), &limits);
    let rules = trace.by_ref().map(|step| step.derivation().rules().join(" ")).collect();
    let ending = match trace.ending().unwrap() {
        Ending::Done => strategy.result(trace.config().term()).unwrap(),
        Ending::Stuck(stuck) => format!("stuck: {}", stuck.reason()),
        _ => "limit".to_owned(),
    };
    (rules, ending)
}

/// The type, or `COLUMN: MESSAGE`.
fn check(text: &str, strategy: Strategy) -> String {
    match ml::check(&parse(text), strategy, &Limits::default()) {
        Ok(ty) => ty.to_string(),
        Err(CheckError::Type(error)) => format!("{}: {}", error.column(), error.message()),
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn text_is_read_as_the_grammar_says() {
    for (written, printed) in [
        ("λf. \\x. fn y => ((f x) y)", "lambda f. lambda x. lambda y. f x y"),
        ("fn f => f -1 * -2 - (f (-3))", "lambda f. f - 1 * ~2 - f ~3"),
        ("fn r => (#f r) (!r) (ref (unfold r))", "lambda r. #f r !r ref unfold r"),
        ("fn r => #f (r r)", "lambda r. #f (r r)"),
        ("(1 - 2) - (3 - 4) div (5 mod 6)", "1 - 2 - (3 - 4) div (5 mod 6)"),
        ("fn r => (r := r) := (r := (1 < 2) = true)", "lambda r. (r := r) := r := (1 < 2) = true"),
        ("true orelse 1 < 2 andalso false", "if true then true else if 1 < 2 then false else false"),
        ("true andalso false andalso 1", "if true then if false then 1 else false else false"),
        ("1 + if true then 2 else 3 + 4", "1 + (if true then 2 else 3 + 4)"),
        ("(* a (* nested *) note *) 2 × 3 − 1 ≤ 5", "2 * 3 - 1 <= 5"),
        (
            "case 1 of | x => (fn y => case y of _ => 1) | _ => 2",
            "case 1 of x => (lambda y. case y of _ => 1) | _ => 2",
        ),
        ("fn [a=(x)]_t ref => x", "lambda([a=x]_t ref). x"),
        ("fn fold [a=_]_[a:int] as (rec t = t) => 1", "lambda(fold [a=_]_[a:int] as rec t = t). 1"),
        (
            "fn f:(int -> int) -> (int ref -> (bool -> {}) ref) => f",
            "lambda(f:(int -> int) -> int ref -> (bool -> {}) ref). f",
        ),
        ("{val=1, ref=[in=2]}", "{val=1, ref=[in=2]}"),
    ] {
        assert_eq!(parse(written).to_string(), printed);
        assert_eq!(parse(printed), parse(written));
    }
}

#[test]
fn mistakes_in_text_are_located() {
    for (text, expected) in [
        ("(fn x => x) x", "line 1, column 13: the variable `x` is not bound"),
        ("let val x = x in 1", "line 1, column 13: the variable `x` is not bound"),
        ("case 1 of x => x\n | _ => x", "line 2, column 9: the variable `x` is not bound"),
        ("{a=1, a=2}", "line 1, column 7: the label `a` is used twice"),
        ("fn x:[a:int, a:int] => x", "line 1, column 14: the label `a` is used twice"),
        ("fn {a=x, b=[c=x]} => x", "line 1, column 15: the name `x` is bound twice in one pattern"),
        ("1 < 2 < 3", "line 1, column 7: comparisons do not chain"),
        ("let x = 1 in x", "line 1, column 5: expected `val` or `type`, found `x`"),
        ("fn x => ~x", "line 1, column 10: expected a number, found `x`"),
        ("{a=1; b=2}", "line 1, column 5: expected `,` or `}`, found `;`"),
        ("1 \"+\" 2", "line 1, column 3: expected an operator or the end of the input"),
        ("", "line 1, column 1: expected an expression, found the end of the input"),
    ] {
        let error = ml::parse(text, &Limits::default()).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{text}: {error}");
    }
}

#[test]
fn steps_are_named_from_the_outside_in() {
    let rules = |text, strategy| trace(text, strategy).0.join(", ");
    let twice = "(fn x => x * x) (1 + 2)";
    assert_eq!(rules(twice, Eager), "ApplyArgument Op, Apply, Op");
    assert_eq!(rules(twice, Lazy), "Apply, OpLeft Op, OpRight Op, Op");
    assert_eq!(rules("let type t = int in unfold fold 1 + 1 as t", Eager), "Unfold, Fold, Op");
    assert_eq!(
        rules("ref 1 := !(ref 2)", Eager),
        "AssignTarget Ref, AssignValue ReadOperand Ref, AssignValue Read, Assign"
    );
    assert_eq!(rules("true + (1 + 1)", Eager), "OpRight Op");
    assert_eq!((rules("1 (1 + 1)", Eager).as_str(), rules("1 (1 + 1)", Lazy).as_str()), ("ApplyArgument Op", ""));

    // The pattern's order decides which part steps, and the later arm finds that part evaluated.
    let matching = "case {a=1 div 0, b=#c {c=[no=7]}} of {b=[yes=x], a=[z=_]} => x | {a=_, b=y} => %no y";
    assert_eq!(rules(matching, Lazy), "CaseSubject MatchField Select, Case, Extract");
}

#[test]
fn a_trace_shows_the_store() {
    let limits = Limits::default();
    let (config, _) = Trace::new(&Eager, parse("{a=ref ~1, b=ref (fn x => x)}").start(), &limits).finish();
    assert_eq!(config.to_string(), "{a=loc0, b=loc1} / {loc0 = ~1, loc1 = lambda x. x}");
}

#[test]
fn the_stepper_and_the_evaluator_give_these_results() {
    for (text, expected) in [
        ("7 div ~2 * 10 + 7 mod ~2", "-41"),
        ("~7 div ~2 * 10 + ~7 mod ~2", "29"),
        ("4611686018427387903 + 1", "4611686018427387904"),
        ("~4611686018427387904 div ~1 - 1 = 4611686018427387903", "true"),
        ("~18446744073709551617 mod 18446744073709551616", "18446744073709551615"),
        ("3037000500 * ~3037000500", "-9223372037000250000"),
        ("{f=fn x => x, n=~3, u=[some={}]}", "{f=<fn>, n=-3, u=[some={}]}"),
        ("ref 1", "<ref>"),
        ("let val x = 1 in let val f = fn _ => x in let val x = 2 in f x * 10 + x", "12"),
        ("(rec x = fn x => x) 5", "5"),
        ("let val f = fn a => fn b => fn c => a - b - c in let val g = f 9 in g 1 2 * (fn h => h 3) (g 4)", "12"),
        ("let val y = 3 in #f (rec r = {y=y, f=fn _ => #y r}) 0", "3"),
        ("#j {a=1, b=2, c=3, d=4, e=5, f=6, j=0, g=7, h=8, i=9}", "0"),
        ("case {a=[l=1], b=2} of {a=[r=_], b={}} => 0 | {b=b, a=_} => b", "2"),
        ("1 mod 0", "stuck: division by zero"),
        ("%b [a=1]", "stuck: `%b` met a union with the tag `a`"),
        ("let val [b=x] = [a=1] in x", "stuck: the value does not match this pattern"),
        ("case [a=1] of [b=x] => x", "stuck: no arm of this `case` matches"),
        ("case {a=1, b=2} of {a=x} => x | _ => 0", "stuck: a record pattern must name exactly the record's fields"),
        ("case 1 of [a=x] => x | _ => 0", "stuck: this needs a union, but has an integer"),
        ("true < false", "stuck: `<` needs two integers, but has a boolean and a boolean"),
        ("{} = 1", "stuck: `=` needs two integers or two booleans, but has a record and an integer"),
        ("1 := 2", "stuck: this needs a reference, but has an integer"),
    ] {
        for strategy in [Eager, Lazy] {
            assert_eq!(run(text, strategy), expected, "{strategy:?} run of {text}");
            assert_eq!(trace(text, strategy).1, expected, "{strategy:?} trace of {text}");
        }
    }
}

#[test]
fn the_strategies_differ_on_these() {
    let not_a_value = "stuck: the body of an eager `rec` must be a value, such as a lambda or a record of lambdas";
    for (text, eager, lazy) in [
        ("let val r = ref 1 in (r := 5) * 10 + !r", "55", "51"),
        ("let val r = ref 0 in let val f = fn _ => r := !r + 1 in f 0 + f 0 + f 0", "6", "3"),
        ("!(ref 0 := ref 7)", "7", "7"),
        ("#a (rec r = {a=1, b=r})", not_a_value, "1"),
        ("(rec f = fn _ => #b (rec r = {a=f, b=2})) 0", not_a_value, "2"),
        ("rec f = fold 1 as t", not_a_value, "1"),
        ("let val f = fn {} => fn y => y in f 1 (1 div 0)", "stuck: this needs a record, but has an integer", ""),
    ] {
        for (strategy, expected) in [(Eager, eager), (Lazy, if lazy.is_empty() { eager } else { lazy })] {
            assert_eq!(
                (run(text, strategy).as_str(), trace(text, strategy).1.as_str()),
                (expected, expected),
                "{text}"
            );
        }
    }
}

#[test]
fn a_lazy_run_evaluates_the_parts_that_a_lazy_trace_leaves() {
    let text = "{a=1 + 1, b=[c=~1]}";
    assert_eq!((run(text, Lazy).as_str(), trace(text, Lazy).1.as_str()), ("{a=2, b=[c=-1]}", "{a=1 + 1, b=[c=-1]}"));
    assert_eq!(run("{a=%x [y=1], b=1 div 0}", Lazy), "stuck: `%x` met a union with the tag `y`");
}

#[test]
fn only_an_endless_value_is_cut_short() {
    let limits = Limits::default().with(Limit::Nodes, 50_000);
    let endless = ml::run(&parse("{s=rec s = [more=s], n=1, t=1 div 0}"), Lazy, &limits).unwrap();
    assert_eq!(endless.to_string(), format!("{{s={}...{}, n=1, t=...}}", "[more=".repeat(39), "]".repeat(39)));
    assert!(endless.is_cut_short());
    assert!(run_under("rec t = {l=t, r=t}", Lazy, &limits).ends_with("r=...}, r=...}"));

    let long = "{a=(rec f = fn n => if n = 0 then {} else {hd=n, tl=f (n - 1)}) 3000, b=1 + 1}";
    assert_eq!(run_under(long, Lazy, &limits), run_under(long, Eager, &limits));
}

#[test]
fn programs_have_these_types() {
    for (text, expected) in [
        ("fn f:int -> int => {f=f, r=ref (f 1 = 2)}", "(int -> int) -> {f:int -> int, r:bool ref}"),
        ("fn b:bool => if b then [z=1] else if b then [a=b] else [z=2]", "bool -> [z:int, a:bool]"),
        ("(fn r:{b:int, a:bool} => r) {a=true, b=1}", "{b:int, a:bool}"),
        ("let val r = ref [a=1] in r := [b=true]", "[a:int, b:bool]"),
        ("let val r:[a:int, b:int] ref = ref [a=1] in ?b !r", "bool"),
        ("case [a=1] of [b=x] => x andalso true | [a=n] => n < 0", "bool"),
        ("%b [a=1] + 1", "int"),
        ("fn {a=x:int, b=[c=y]_[c:bool]} => y", "{a:int, b:[c:bool]} -> bool"),
        ("(fn x:rec a = a -> int => 1) (fold (fn _:rec b = b -> int => 2) as rec c = c -> int)", "int"),
        (
            "fn x:rec a = rec b = {p:a, q:b} => #q unfold unfold x",
            "(rec a = rec b = {p:a, q:b}) -> rec b = {p:rec a = rec b = {p:a, q:b}, q:b}",
        ),
        (
            "let type t = int in let type u = t -> t in let type t = bool in fn f:u => fn x:t => f",
            "(int -> int) -> bool -> int -> int",
        ),
    ] {
        assert_eq!(check(text, Eager), expected, "{text}");
    }
    assert_eq!(check("rec x:int = x + 1", Lazy), "int");
}

#[test]
fn type_errors_say_what_was_expected_and_what_was_found() {
    for (text, expected) in [
        ("1 + true", "5: expected `int`, found `bool`"),
        ("if true then 1 else {}", "21: expected `int`, found `{}`"),
        ("1 2", "1: expected a function, found `int`"),
        ("{} = {}", "1: expected `int` or `bool`, found `{}`"),
        ("let val r = ref [a=1] in {t=%b !r = %b !r, u=r := [b={}]}", "29: expected `int` or `bool`, found `{}`"),
        ("#b {a=1}", "4: expected a record with the field `b`, found `{a:int}`"),
        ("fn u:[a:int] => ?b u", "20: expected a union with the tag `b`, found `[a:int]`"),
        ("fn u:[a:int] => (fn v:[a:int, b:int] => v) u", "44: expected `[a:int, b:int]`, found `[a:int]`"),
        (
            "let val {a=x} = {a=1, b=2} in x",
            "9: expected a record with just the fields of `{a=x}`, found `{a:int, b:int}`",
        ),
        ("let type l = rec t = [n:{}] in let val x:l = [n={}] in x", "46: expected `l`, found `[n:{}]`"),
        ("unfold 1", "8: expected a `rec` type, found `int`"),
        ("fn x => x", "4: this parameter needs a type to be checked"),
        ("rec f = fn x:int => x", "1: this `rec` needs a type to be checked"),
        ("rec x:{a:int} = {a=1 + 1}", "17: the body of an eager `rec` must be a value"),
        ("{a=let type t = int in 1, b=fn x:t => x}", "34: the type `t` is not defined"),
        ("let val r = ref [a=1] in r := [b=r]", "17: the type of this would have to contain itself"),
        // One reference at two union types would let an integer be read as a boolean.
        (
            "let val r = ref [a=1] in let val s:[a:int, b:int] ref = r in let val t:[a:int, b:bool] ref = r in 0",
            "94: expected `[a:int, b:bool] ref`, found `[a:int, b:int] ref`",
        ),
    ] {
        let found = check(text, Eager);
        assert!(found.starts_with(expected), "{text}: {found}");
    }
}

/// Each example says what it gives. One that says nothing of a strategy is the same when lazy, or endless when eager.
#[test]
fn the_examples_give_what_they_say() {
    let limits = Limits::default().with(Limit::Fuel, 200_000);
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let paths =
        Vec::from_iter(folder.map(|file| file.unwrap().path()).filter(|p| p.extension() == Some("ml".as_ref())));
    assert!(paths.len() >= 5);
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let said = |words| text.lines().find_map(|line| Some(line.split_once(words)?.1.trim_end_matches(" *)")));
        let (eager, lazy) = (said("Gives "), said("With --lazy, gives "));
        assert_eq!(run_under(&text, Eager, &limits), eager.unwrap_or("limit"), "{path:?}");
        assert_eq!(run_under(&text, Lazy, &limits), lazy.or(eager).unwrap(), "{path:?}");
        ml::check(&parse(&text), Eager, &limits).unwrap();
    }
}

#[test]
fn the_laws_hold() {
    let laws = Vec::from_iter(stackwright::laws::all().into_iter().filter(|law| law.name().starts_with("ml/")));
    assert_eq!(laws.len(), 9);
    for law in laws {
        let verdict = law.test(1, &Limits::default());
        // This one builds native code for each case, and so has fewer.
        let fewest = if law.name() == "ml/eager/compiled-agrees" { 400 } else { 800 };
        assert!(matches!(verdict, Verdict::Holds { cases } if cases >= fewest), "{law:?}: {verdict:?}");
    }
}

#[test]
fn end_closes_a_let_unless_it_is_a_variable() {
    for (text, value) in [
        ("let val n = 2 in n + 1 end", "3"),
        ("let val n = 2 in n + 1 end * 5", "15"),
        ("let val a = 1 in let val a = 10 in a end + a end + 100", "111"),
        ("let val a = 1 in let type t = int in fn (x:t) => x + a end 2 end", "3"),
        ("let val a = let val b = 1 in b end in let val c = 2 in a + c end", "3"),
        ("let val end = 2 in (lambda x. x + 1) end", "3"),
        ("let val f = fn end => end in f 3 end", "3"),
    ] {
        assert_eq!(run(text, Eager), value, "{text}");
    }
    for text in ["let val n = 2 in n end end", "let val n = 2 in n end + n", "end"] {
        assert!(ml::parse(text, &Limits::default()).is_err(), "{text}");
    }
}

#[test]
fn what_other_mls_have_is_explained() {
    for (text, column, advice) in [
        ("fun f x = x", 1, "lambda x. e"),
        ("let fun f x = x in f 1 end", 5, "lambda x. e"),
        ("let val f = fun x -> x in f", 13, "lambda x. e"),
        ("datatype t = A | B", 1, "let type"),
        ("let rec f x = x in f", 5, "let val f = rec f"),
        ("let val rec f = fn x => x in f", 9, "let val f = rec f"),
        ("match 1 with x -> x", 1, "case e of"),
        ("let val a = 1 val b = 2 in a end", 15, "own `let`"),
        ("val x = 1", 1, "own `let`"),
        ("let val a = 1 and b = 2 in a", 15, "no `and`"),
        ("(1, 2)", 3, "record"),
        ("fn (x, y) => x", 6, "record"),
        ("fn (p: int * int) => p", 12, "record"),
        ("fn p => #1 p", 10, "record"),
        ("(fn x => x) ()", 14, "`{}`"),
        ("[1, 2]", 2, "lists"),
        ("[]", 2, "lists"),
        ("fn x => [x; x]", 11, "lists"),
        ("1 :: nil", 3, "lists"),
        ("fn l => case l of x :: xs => x", 22, "lists"),
        ("fn (l: int list) => l", 12, "lists"),
        ("case [a=1] of [a=x] => x [b=y] => y", 32, "no `|`"),
        ("case [a=1] of [a=x] => x _ => 0", 28, "no `|`"),
    ] {
        let error = ml::parse(text, &Limits::default()).unwrap_err().to_string();
        assert!(error.contains(&format!("column {column}:")) && error.contains(advice), "{text}: {error}");
    }
    assert_eq!(run("let val fun = 1 in let val nil = 2 in fun + nil", Eager), "3");
    let error = ml::parse("case 1 of x => y | _ => fn z => z", &Limits::default()).unwrap_err().to_string();
    assert!(error.ends_with("the variable `y` is not bound"), "{error}");
}
