//! Programs with their results on every engine, and mistakes with their messages.

mod wasm;

use stackwright::prelude::*;

use crate::parse::DEEPEST;
use crate::{SAMPLE, compile, run};

/// What a program prints, and then its failure. Every engine must agree.
fn outcome(module: &Module) -> String {
    let outcomes = [Engine::Reference, Engine::Vm, Engine::Jit, Engine::Auto].map(|engine| {
        let mut output = Vec::new();
        let failure = run(module, engine, &mut output).err().map(|error| error.to_string());
        String::from_utf8(output).unwrap() + &failure.unwrap_or_default()
    });
    assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "{outcomes:?}");
    outcomes[0].trim_end().to_owned()
}

/// `main` returns an `int`, so that WebAssembly's answer is easy to read too.
#[track_caller]
fn gives(text: &str, expected: &str) {
    let module = compile(text).unwrap();
    assert_eq!(outcome(&module), expected);
    match wasm::result(&module) {
        Some(result) => assert_eq!(result.to_string(), expected),
        None => assert_eq!(wasm::command(&module), (format!("failed: {expected}\n"), 1)),
    }
}

#[track_caller]
fn main_gives(body: &str, expected: &str) {
    gives(&format!("fn main(): int {{\n{body}\n}}"), expected);
}

#[track_caller]
fn refuses(text: &str, expected: &str) {
    assert_eq!(compile(text).unwrap_err().to_string(), expected);
}

#[test]
fn functions_of_mixed_signatures_call_each_other_and_the_host() {
    gives(
        "extern fn sin(x: float): float;
         fn main(): int { return int(scale(7, 1.5, even(10)) * 10.0 + scale(7, 1.5, even(7)) + 100.0 * sin(0.5)); }
         fn scale(n: int, by: float, up: bool): float { if up { return float(n) * by; } else { return -sqrt(16.0); } }
         fn even(n: int): bool { return n == 0 || !even(n - 1); }",
        "148",
    );
}

#[test]
fn arguments_run_in_order_and_logic_stops_early() {
    let prelude = "var log: int;
        fn note(digit: int): int { log = log * 10 + digit; return digit; }
        fn three(a: int, b: int, c: int) { log = log * 1000 + a * 100 + b * 10 + c; }";
    let logs = |body, expected| gives(&format!("{prelude} fn main(): int {{ {body} return log; }}"), expected);
    logs("three(note(1), note(2), note(3));", "123123");
    logs("note(1) > 5 && note(2) > 0; note(3) < 5 || note(4) > 0; note(5) < 9 && note(6) > 0;", "1356");
    logs("var log = 9; note(log - note(2));  if true { return log; }", "9");
    logs("var a = [[0, 0], [0, 0]]; a[note(1)][note(0)] += note(7); note(a[1][0]);", "1077");
}

#[test]
fn loops_switches_and_jumps() {
    main_gives(
        "var sum = 0; for i in 0..10 { if i % 2 == 0 { continue; } if i > 7 { break; } sum += i; } return sum;",
        "16",
    );
    main_gives("var n = 0; for i in 0..4 { for j in 0..9 { if j == i { break; } n += 1; } n *= 2; } return n;", "22");
    main_gives(
        "var n = 27; var steps: int; while n != 1 { switch n % 2 { case 0 { n /= 2; } default { n = 3 * n + 1; } } steps += 1; } return steps;",
        "111",
    );
    main_gives(
        "for i in -9..9 { switch i { case -9, -8 { continue; } case -7 {} default { return i; } } } fail \"no\";",
        "-6",
    );
    main_gives("var sum = 0; for i in 0..3 { var fresh: int; fresh += 1; sum += fresh; i = 50; } return sum;", "3");
    main_gives("var x = 1; if true { var x = 2.5; x = 3.5; } return x;", "1");
}

#[test]
fn arrays_strings_and_structs_are_values() {
    main_gives(
        "var a = [2 of [3 of 0]]; var b = a; a[1][2] = 7; return a[1][2] * 100 + a[0][2] * 10 + b[1][2];",
        "700",
    );
    main_gives(
        "var s = \"ab\" + \"c\\n\"; s[0] = 66; if s < \"a\" { return pop(s) * len(slice(s, 1, 3)); } return 0;",
        "20",
    );
    gives(
        "struct Tree { value: int, children: [Tree] }
         fn sum(tree: Tree): int {
             for i in 0..len(tree.children) { tree.value += sum(tree.children[i]); }
             return tree.value;
         }
         fn main(): int {
             var tree: Tree;
             push(tree.children, Tree(1, tree.children));
             push(tree.children[0].children, tree);
             tree.children[0].children[0].value = 20;
             return sum(tree) * 100 + sum(tree);
         }",
        "2222",
    );
}

#[test]
fn failures_point_at_the_source() {
    main_gives(
        "var n = 1; while true { n = 1 + n * 2; } return n;",
        "line 2, column 33: 9223372036854775807 * 2 overflows 64 bits",
    );
    main_gives("return 1 + 7 % 0;", "line 2, column 12: division by zero");
    main_gives(
        "return (-9223372036854775807 - 1) / -1;",
        "line 2, column 8: -9223372036854775808 * -1 overflows 64 bits",
    );
    main_gives(
        "var a = [[1]]; a[0][4] = 2; return 0;",
        "line 2, column 16: the index 4 is out of range for the length 1",
    );
    main_gives("\n  fail \"cannot happen\";", "line 3, column 3: cannot happen");
}

#[test]
fn type_errors_point_at_the_source() {
    refuses("fn main() { 1 + 2.0; }", "line 1, column 17: expected int for the second operand, found float");
    refuses(
        "fn f(a: int, b: bool) {}\nfn main() { f(1, [\"\"]); }",
        "line 2, column 18: expected bool for argument 2, found [string]",
    );
    refuses("fn main() { main(1); }", "line 1, column 13: expected 0 arguments, found 1");
    refuses("fn main() { while 1 {} }", "line 1, column 19: expected bool for the condition, found int");
    refuses("fn main() { var x = 1; x = true; }", "line 1, column 28: expected int for the assignment, found bool");
    refuses("fn main() { for i in 0..1.5 {} }", "line 1, column 25: expected int, found float");
    refuses(
        "fn f(): int {\n  if true { return 1; }\n}",
        "line 2, column 3: expected int for the result, found no value",
    );
    refuses("fn f(): int {}", "line 1, column 4: expected int for the result, found no value");
    refuses("fn f() { switch 1 { case 1 {} case 2, 1 {} } }", "line 1, column 31: the case 1 is listed twice");
    refuses("struct P { x: int } fn f(p: P) { p.y = 1; }", "line 1, column 36: P has no field `y`");
}

#[test]
fn other_mistakes_do_too() {
    refuses("fn f() { break; }", "line 1, column 10: this is not inside a loop");
    refuses("fn f() { if true { var x = 1; } x; }", "line 1, column 33: `x` is not defined");
    refuses("fn f() {} fn f() {}", "line 1, column 14: `f` is defined twice");
    refuses("var x: [real];", "line 1, column 9: there is no type `real`");
    refuses("fn f() { f() = 1; }", "line 1, column 10: only a variable, or a part of one, can be changed");
    refuses("fn f() { 1 +", "line 1, column 13: expected an expression, found the end");
    refuses("fn f() { \"é\\q\"; }", "line 1, column 10: there is no escape `\\q`");
    assert!(compile("\nstruct Loop { inner: Loop }").unwrap_err().to_string().starts_with("line 2, column 8: "));
}

#[test]
fn nesting_is_bounded_and_every_prefix_of_a_program_gets_an_answer() {
    let nested = |open: &str, close: &str, depth| format!("fn f(x: int): int {{ {}", open.repeat(depth)) + close;
    main_gives(
        &format!("{} return 1; {} return 0;", "for i in 0..1 {".repeat(DEEPEST - 2), "}".repeat(DEEPEST - 2)),
        "1",
    );
    main_gives(&format!("return {}1{};", "int(float(".repeat(DEEPEST / 2 - 1), "))".repeat(DEEPEST / 2 - 1)), "1");
    for open in ["(", "-", "x + ", "f(", "[", "while true {", "if true {} else "] {
        assert!(compile(&nested(open, "", 10_000)).unwrap_err().to_string().ends_with("nested too deeply"), "{open}");
    }
    let refused = (0..SAMPLE.len()).step_by(7).filter_map(|end| compile(&SAMPLE[..end]).err());
    assert!(refused.map(|error| assert!(error.to_string().starts_with("line "), "{error}")).count() > 100);
}

#[test]
fn the_sample_prints_its_chart() {
    let chart = "it    #### 4\nwas   #### 4\nof    ### 3\nthe   ### 3\ntimes ## 2\n9 different words";
    let module = compile(SAMPLE).unwrap();
    assert_eq!(outcome(&module), chart);
    assert_eq!(wasm::command(&module), (format!("{chart}\n"), 0));
}

#[test]
fn assigning_to_a_part_of_a_variable_copies_nothing() {
    // The limit has room for the eight megabytes once.
    let fits = |global: &str, local: &str, copy: &str| {
        let module = compile(&format!(
            "struct Sheet {{ name: string, rows: [[int]] }}
             {global}
             fn main(): int {{
                 {local}
                 push(book, Sheet(\"\", [[1], [1000000 of 1]]));
                 {copy}
                 for i in 0..3 {{ book[0].rows[1][i] += book[0].rows[1][i + 1]; book[0].rows[1][9] = pop(book[0].rows[1]); }}
                 return book[0].rows[1][2] + len(kept);
             }}"
        ));
        let (module, limits) = (module.unwrap(), Limits::default().with(Limit::Memory, 12_000_000));
        [Engine::Vm, Engine::Jit]
            .map(|engine| module.link(&Host::new(), engine, limits.clone()).unwrap().invoke("main").run().is_ok())
    };
    assert_eq!(fits("var book: [Sheet];", "", "var kept = \"\";"), [true; 2]);
    assert_eq!(fits("", "var book: [Sheet];", "var kept = \"\";"), [true; 2]);
    assert_eq!(fits("", "var book: [Sheet];", "var kept = book;"), [false; 2]);
}
