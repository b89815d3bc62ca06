//! ML on the typed machine. The law `ml/eager/compiled-agrees` covers generated programs.
#![cfg(feature = "lang")]

use stackwright::lang::ml::{self, CheckError, Strategy};
use stackwright::{Engine, Host, Limit, Limits, Module, code};

const ENGINES: [Engine; 4] = [Engine::Reference, Engine::Vm, Engine::Jit, Engine::Auto];
const LIST: &str = "let type list = rec t = [nil:{}, cons:{hd:int, tl:t}] in ";

fn compile(text: &str) -> Result<Module, CheckError> {
    ml::compile(&ml::parse(text, &Limits::default()).unwrap(), Strategy::Eager, &Limits::default())
}

fn run_on(module: &Module, engine: Engine, limits: &Limits) -> String {
    let linked = module.link(&Host::new(), engine, limits.clone()).unwrap();
    linked.invoke(Module::MAIN).run().map_or_else(|error| error.to_string(), |values| values[0].to_string())
}

/// The result or the failure, on which every engine must agree. The code must also read back from its text.
fn run_within(text: &str, limits: &Limits) -> String {
    let module = compile(text).unwrap();
    let printed = module.to_string();
    assert_eq!(code::parse(&printed, &Limits::default()).unwrap().verify(&[]).unwrap().to_string(), printed);
    let [first, others @ ..] = ENGINES.map(|engine| run_on(&module, engine, limits));
    others.iter().for_each(|other| assert_eq!(*other, first, "{text}"));
    first
}

fn run(text: &str) -> String {
    run_within(text, &Limits::default())
}

fn count(text: &str, word: &str) -> usize {
    compile(text).unwrap().to_string().lines().filter(|line| line.split_whitespace().next() == Some(word)).count()
}

#[test]
fn the_examples() {
    let example = |name| std::fs::read_to_string(format!("examples/{name}.ml")).unwrap();
    assert_eq!(run(&example("lists")), "length_sum(10, 385)");
    assert_eq!(run(&example("counter")), "first_other_second(1, 1, 2)");
    assert_eq!(run(&example("even_odd")), "even_odd(false, true)");
    assert!(run_within(&example("stream"), &Limits::default().with(Limit::Calls, 100)).contains("calls"));
}

#[test]
fn division_rounds_down_whether_or_not_the_divisor_is_known() {
    let numbers = [0, 1, -1, 2, 7, -7, 8, -8, 10, i64::MAX, i64::MIN];
    for b in numbers.into_iter().filter(|&b| b != 0) {
        let quotients = numbers.into_iter().filter(|&a| (a, b) != (i64::MIN, -1)).map(|a| {
            let (a, b) = (i128::from(a), i128::from(b));
            let quotient = (a * b.signum()).div_euclid(b.abs());
            let (q, r) = (format!("= ({quotient})"), format!("= ({})", a - quotient * b));
            format!("({a}) div ({b}) {q} andalso ({a}) div b {q} andalso ({a}) mod ({b}) {r} andalso ({a}) mod b {r}")
        });
        assert_eq!(run(&format!("(lambda(b:int). {}) ({b})", Vec::from_iter(quotients).join(" andalso "))), "true");
    }
    assert_eq!(run("~9223372036854775808 mod ~1"), "0");
}

#[test]
fn a_failure_says_where_and_why_as_the_evaluator_does() {
    for text in [
        "1 +\n  2 div (1 - 1)",
        "1 + %some (if true then [none={}] else [some=1])",
        "2 * (case [a=1] of [b=x] => x)",
        "let val x = 1 in let val [b=y] = [a=x] in y + 1",
        "let val f = lambda([b=x]_[a:int, b:int]). lambda(y:int). y in let val g = f [a=1] in 1 div 0",
    ] {
        let evaluated = ml::run(&ml::parse(text, &Limits::default()).unwrap(), Strategy::Eager, &Limits::default());
        let Err(ml::RunError::Stuck(stuck)) = evaluated else { panic!("{text} is not stuck") };
        assert_eq!(run(text), format!("line {}, column {}: {}", stuck.line(), stuck.column(), stuck.message()));
    }
    assert_eq!(run("1 + 4294967296 * 4294967296"), "line 1, column 5: 4294967296 * 4294967296 overflows 64 bits");
    assert_eq!(run("1 + 9223372036854775808"), "line 1, column 5: the integer 9223372036854775808 overflows 64 bits");
    assert_eq!(run("~9223372036854775808 div ~1"), "line 1, column 1: -9223372036854775808 div -1 overflows 64 bits");
}

#[test]
fn what_cannot_be_compiled_is_refused_with_its_place() {
    let Err(CheckError::Type(error)) = compile("1 +\n true") else { panic!() };
    assert_eq!((error.line(), error.column()), (2, 2));
    assert_eq!(error.message(), "this cannot be compiled, since it does not check: expected `int`, found `bool`");
    let Err(CheckError::Type(error)) = compile("lambda x. x") else { panic!() };
    assert!(error.help().is_some());
    let lazy = ml::compile(&ml::parse("1", &Limits::default()).unwrap(), Strategy::Lazy, &Limits::default());
    assert!(matches!(lazy, Err(CheckError::Type(error)) if error.message().contains("lazy")));
}

#[test]
fn known_functions_make_no_closure_and_only_main_is_exported() {
    let text = "let val k = 1 + 1 in
        let val add = lambda(a:int). lambda(b:int). let val by = lambda(c:int). c * a + k in by b in
        let val p = rec p:{f:int -> int, g:int -> int} = {f = lambda(n:int). #g p (add n n), g = lambda(n:int). n} in
        #f p 3 + (lambda(main:int). main) 1";
    assert_eq!(run(text), "12");
    assert_eq!(["ref", "bind", "exec", "func"].map(|word| count(text, word)), [0, 0, 0, 1]);
    assert_eq!(
        count(&format!("{LIST} lambda(l:list). case unfold l of [nil=_] => 0 | [cons={{hd=h, tl=_}}] => h"), "match"),
        1
    );
}

#[test]
fn types_that_are_equal_but_written_apart_are_one() {
    let text = "let val f = lambda(l:rec a = [n:{}, c:{x:a, y:int}]). unfold l in
        let val u:[c:{y:int, x:rec b = [c:{y:int, x:b}, n:{}]}, n:{}] = f (fold [n={}] as rec c = [n:{}, c:{x:c, y:int}]) in ?n u";
    assert_eq!(run(text), "true");
    for ty in
        ["rec t = t", "rec nat = {x:nat}", "rec t = t -> t", "rec t = t ref", "rec a = [x:int, y:rec b = {p:a, q:b}]"]
    {
        assert_eq!(run(&format!("lambda(x:{ty}). unfold x")), "<fn>");
    }
}

#[test]
fn effects_keep_their_order() {
    assert_eq!(run("let val r = ref 1 in {b = r := !r * 10, a = r := !r + 1}"), "a_b(11, 10)");
    assert_eq!(run("let val r = ref 1 in !(let val s = ref (!r + 1) in s) + !(ref (r := 5)) + !r"), "12");
    assert_eq!(
        run("let val r = ref 0 in let val f = lambda(a:int). (let val _ = r := a in lambda(b:int). b) in f 7 (!r)"),
        "7"
    );
}

#[test]
fn tail_calls_take_no_depth() {
    let text = "let val again = ref (lambda(n:int). n) in
        let val _ = again := (lambda(n:int). case [a=n] of [b=_] => 1 | [a=m] => if m = 0 then 0 else !again (m - 1)) in !again 5000";
    assert_eq!(run_within(text, &Limits::default().with(Limit::Calls, 4)), "0");
}

/// The reference interpreter and a debug build get less of it.
fn on_each_engine(full: i64, program: impl Fn(i64) -> String) {
    for engine in ENGINES {
        let size = if engine == Engine::Reference || cfg!(debug_assertions) { full / 200 } else { full };
        let (module, limits) =
            (compile(&program(size)).unwrap(), Limits::default().with(Limit::Calls, size as u64 + 9));
        let small = std::thread::Builder::new().stack_size(512 << 10);
        let found = small.spawn(move || run_on(&module, engine, &limits)).unwrap().join().unwrap();
        assert_eq!(found, size.to_string(), "{engine:?}");
    }
}

#[test]
fn recursion_goes_as_deep_as_the_limit_allows() {
    on_each_engine(10_000_000, |n| {
        format!("(rec f:int -> int = lambda(n:int). if n = 0 then 0 else 1 + f (n - 1)) {n}")
    });
}

#[test]
fn a_chain_of_closures_is_run_and_freed() {
    on_each_engine(1_000_000, |n| {
        format!(
            "let val chain = rec chain:int -> (int -> int) -> int -> int = lambda(n:int). lambda(k:int -> int).
               if n = 0 then k else chain (n - 1) (lambda(x:int). k (x + 1)) in
             let val unused = chain {n} (lambda(x:int). x) in chain {n} (lambda(x:int). x) 0"
        )
    });
}

#[test]
fn long_programs_compile_and_doubling_ones_reach_a_limit() {
    let lets = "let val x = x + 1 in ".repeat(2000);
    assert_eq!(run(&format!("let val x = 0 in {lets} x{}", " + 1".repeat(2000))), "4000");
    let limits = Limits::default().with(Limit::Nodes, 10_000);
    let types = "let type t = t -> t in ".repeat(70);
    let values = String::from_iter(
        (0..70).map(|n| format!("let type t = {{a:t, b:t}} in let val x{} = rec r:t = {{a=x{n}, b=x{n}}} in ", n + 1)),
    );
    for body in [format!("{types} let val f = lambda(x:t). x in 1"), format!("let val x0 = 1 in {values} x70")] {
        let program = ml::parse(&format!("let type t = int in {body}"), &limits).unwrap();
        assert!(matches!(ml::compile(&program, Strategy::Eager, &limits), Err(CheckError::Limit(_))));
    }
}
