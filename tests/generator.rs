//! What real code generators use — locals, jumps, functions and the host — and the faults that engines are prone to.

#[path = "support/everywhere.rs"]
#[allow(dead_code, reason = "these tests set their own limits")]
mod everywhere;

use std::sync::OnceLock;
use std::{fmt, thread};

use stackwright::code::{self, Instr, Signature};
use stackwright::prelude::*;
use stackwright::{CallError, Interrupt, Type, Value};

const ENGINES: [Engine; 4] = [Engine::Reference, Engine::Vm, Engine::Jit, Engine::Auto];

type One = HList![Nat];

fn nat(n: u64) -> Nat {
    Nat::from(n)
}

fn text(code: &str, inputs: &[Type]) -> Module {
    code::parse(code, &Limits::default()).unwrap().verify(inputs).unwrap()
}

/// The stack that every engine leaves, given naturals.
fn result(module: &Module, inputs: &[u64]) -> String {
    let inputs: Vec<Value> = inputs.iter().map(|&n| nat(n).into()).collect();
    let (stack, _) = everywhere::agreed(module, &inputs, &Store::empty(), &Limits::default()).result.unwrap();
    stack.iter().map(Value::to_string).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn gives(code: &str, inputs: &[u64], expected: &str) {
    assert_eq!(result(&text(code, &vec![Type::Nat; inputs.len()]), inputs), expected, "{code}");
}

fn main_of(module: &Module, host: &Host, engine: Engine, limits: Limits) -> Prepared<One, One> {
    module.link(host, engine, limits).unwrap().function("main").unwrap()
}

fn limit_of<T: fmt::Debug>(outcome: Result<T, RunError>) -> Option<Limit> {
    let Err(RunError::Limit(error)) = outcome else { panic!("expected a limit, found {outcome:?}") };
    error.limit()
}

#[test]
fn anything_can_be_empty() {
    gives("", &[], "");
    gives("dup push 1 less if else end", &[5], "5");
    gives("dup repeat end dip end while push false do end", &[5], "5");
    gives("block b [nat] -> [nat] end", &[5], "5");
    gives("func nothing [] -> [] end call nothing", &[5], "5");
}

#[test]
fn code_after_a_return_never_runs_and_both_arms_can_return() {
    let module = Module::build(|m| {
        m.define(m.declare::<One, One>("main"), |p, f| {
            let test = p.nat(3).less().if_else(|p| p.nat(1).jump::<HNil, _>(f.exit()), |p| p.nat(2).jump(f.exit()));
            test.nat(3).dup().store("never")
        });
    });
    assert_eq!([0, 9].map(|n| result(module.as_ref().unwrap(), &[n])), ["2", "1"]);
}

#[test]
fn a_jump_discards_what_is_under_frame_and_dip_but_not_what_is_under_its_block() {
    let inner: TProg<One, One> = TProg::new().block(|p, done| {
        let leave: Fragment<'_, HNil, HNil> = TProg::new().nat(7).jump(done);
        p.bool(true).dip(|p| p.then(leave.frame())).drop()
    });
    let framed = TProg::<HNil, _>::new().nat(1).nat(2).then(inner.frame());
    assert_eq!(result(&framed.into_module(), &[]), "7 1");
}

#[test]
fn a_recursive_generator_can_nest_loops_and_break_out_of_any() {
    /// Counts rounds in nested endless loops, of which the innermost leaves the outermost.
    fn nest<'s>(depth: u32, count: Local<'s, Nat>, outermost: Option<Label<'s, HNil>>) -> Fragment<'s, HNil, HNil> {
        match outermost {
            Some(label) if depth == 0 => TProg::new().jump(label),
            _ => TProg::new().block(|p, exit| {
                let inner = nest(depth - 1, count, outermost.or(Some(exit)));
                p.while_loop(|p| p.bool(true), |p| p.nat(1).get(count).plus().set(count).then(inner))
            }),
        }
    }
    let module = Module::build(|m| {
        m.define(m.declare::<HNil, One>("main"), |_, f| {
            let count = f.local();
            nest(30, count, None).get(count)
        });
    });
    assert_eq!(result(&module.unwrap(), &[]), "30");
}

#[test]
fn functions_can_be_mutually_recursive() {
    let module = Module::build(|m| {
        let [even, odd] = ["main", "odd"].map(|name| m.declare::<One, HList![bool]>(name));
        for (this, other, at_zero) in [(even, odd, true), (odd, even, false)] {
            m.define(this, |p, _| {
                p.dup().nat(0).equal().if_else(|p| p.drop().bool(at_zero), |p| p.nat(1).swap().minus().call(other))
            });
        }
    });
    assert_eq!([0, 7, 100].map(|n| result(module.as_ref().unwrap(), &[n])), ["true", "false", "true"]);
}

#[test]
fn a_copy_keeps_its_value_when_the_original_is_overwritten() {
    let one_arm = "local x nat  set x  get x  push 3 get x less if push 9 set x end  get x";
    gives(one_arm, &[1], "9 1");
    gives(one_arm, &[5], "5 5");
    gives("local x nat  set x  get x  push 3 repeat push 1 get x plus set x end  get x", &[1], "4 1");
    gives("store X  load X  push 3 repeat load X load X plus store X end  load X", &[1], "8 1");
    gives("dup  push 3 repeat push 1 plus end", &[1], "4 1");
    gives("push 2 push 3  push 4 repeat dig 2 end", &[1], "1 3 2");
}

#[test]
fn nothing_is_fused_across_a_jump_target() {
    let branch = "dup push 5 less if push true else push 2 pick 1 less end if push 10 else push 20 end";
    for (n, expected) in [(1, "10 1"), (3, "20 3"), (9, "10 9")] {
        gives(branch, &[n], expected);
    }
    gives("dup push 5 less if dup times end push 1 plus", &[2], "3");
}

#[test]
fn what_types_cannot_see_is_an_error_when_the_module_is_finished() {
    let error = |contents: fn(&Builder<'_>)| Module::build(contents).unwrap_err().to_string();
    assert_eq!(error(|m| _ = m.declare::<HNil, HNil>("f")), "function `f`: it is declared but never defined");
    assert_eq!(
        error(|m| m.define(m.import::<HNil, HNil>("f"), |p, _| p)),
        "function `f`: it is defined twice, or imported and defined"
    );
    assert_eq!(
        error(|m| _ = ["f"; 2].map(|name| m.import::<HNil, HNil>(name))),
        "function `f`: another function has this name"
    );
}

#[test]
fn a_fragment_smuggled_out_as_text_or_plain_code_is_refused() {
    let mut smuggled = String::new();
    let _ = TProg::<HNil, _>::new().block::<HNil, _, _>(|p, done| {
        let jump: Fragment<'_, HNil, HNil> = p.jump(done);
        smuggled = jump.to_string();
        jump
    });
    assert!(TProg::<HNil, HNil>::parse(&smuggled, &Limits::default()).is_err());
    for stray in [Instr::Get(0), Instr::Call(0), Instr::Break(0), Instr::Return, Instr::End, Instr::Do] {
        assert!(TProg::<HNil, HNil>::verify([stray]).is_err());
    }
}

#[test]
fn linking_checks_names_and_signatures() {
    let module = text("import f [nat] -> [nat] call f", &[Type::Nat]);
    let link = |host| module.link(&host, Engine::Vm, Limits::default());
    assert_eq!(link(Host::new()).unwrap_err().to_string(), "no host function supplies the import `f`");
    let wrong = link(Host::new().function("f", |_: HNil| Ok(hlist![1.0])));
    assert_eq!(wrong.unwrap_err().to_string(), "the import `f` is [nat] -> [nat], but the host's is [] -> [f64]");
    let linked = link(Host::new().function("f", |n: One| Ok(n))).unwrap();
    assert_eq!(
        linked.function::<One, HNil>("main").unwrap_err().to_string(),
        "`main` is [nat] -> [nat], and does not leave []"
    );
    assert_eq!(linked.function::<One, One>("f").unwrap_err().to_string(), "the module defines no function `f`");
    assert!(matches!(linked.call("main", &[true.into()], &mut Store::empty()), Err(CallError::Link(_))));
}

#[test]
fn a_host_function_that_fails_panics_or_lies_ends_only_its_run() {
    let module =
        text("import f [nat] -> [nat] func g [nat] -> [nat] call f end push 2 repeat call g end", &[Type::Nat]);
    let host = Host::new().untyped_function("f", Signature::new([Type::Nat], [Type::Nat]), |inputs| {
        match &*inputs[0].to_string() {
            "1" => Err(fmt::Error.into()),
            "2" => panic!("on purpose"),
            "3" => Ok(vec![true.into()]),
            _ => Ok(inputs.to_vec()),
        }
    });
    for engine in ENGINES {
        let main = main_of(&module, &host, engine, Limits::default());
        let failure =
            |n| if let Err(RunError::Host(error)) = main.run(hlist![nat(n)]) { error } else { panic!("{engine:?}") };
        assert!(failure(1).cause().is::<fmt::Error>());
        assert_eq!(failure(2).to_string(), "the host function `f` failed: it panicked: on purpose");
        assert!(failure(3).to_string().ends_with("it gave [bool], but its signature is [nat] -> [nat]"));
        assert_eq!(main.run(hlist![nat(4)]).unwrap(), hlist![nat(4)]);
    }
}

#[test]
fn a_host_function_can_run_the_program_that_called_it() {
    static MAIN: OnceLock<Prepared<One, One>> = OnceLock::new();
    let module =
        text("import again [nat] -> [nat] dup push 0 less if push 1 pick 1 minus call again plus end", &[Type::Nat]);
    let host = Host::new().function("again", |n: One| Ok(MAIN.get().unwrap().run(n)?));
    let main = MAIN.get_or_init(|| main_of(&module, &host, Engine::Jit, Limits::default()));
    assert_eq!(main.run(hlist![nat(100)]).unwrap(), hlist![nat(5050)]);
}

const SUM_TO: &str = "func main [nat] -> [nat] dup push 0 less if push 1 pick 1 minus call main plus end end";

#[test]
fn recursion_stops_exactly_at_the_call_limit_on_a_small_stack() {
    let test = || {
        for engine in ENGINES {
            let main = main_of(&text(SUM_TO, &[]), &Host::new(), engine, Limits::default());
            assert_eq!(main.run(hlist![nat(10_000)]).unwrap(), hlist![nat(50_005_000)]);
            assert_eq!(limit_of(main.run(hlist![nat(10_001)])), Some(Limit::Calls));
            let deep = main_of(&text(SUM_TO, &[]), &Host::new(), engine, Limits::none());
            assert_eq!(deep.run(hlist![nat(100_000)]).unwrap(), hlist![nat(5_000_050_000)]);
        }
    };
    thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn endless_recursion_with_huge_frames_stops_before_memory_does() {
    let (fill, drain) = ("dup push 1 plus ".repeat(5_000), "plus ".repeat(5_000));
    let module = text(&format!("func main [nat] -> [nat] {fill} call main {drain} end"), &[]);
    for engine in ENGINES {
        let main = main_of(&module, &Host::new(), engine, Limits::default().with(Limit::Nodes, 100_000));
        assert_eq!(limit_of(main.run(hlist![nat(0)])), Some(Limit::Nodes));
    }
}

#[test]
fn a_loop_with_more_variables_than_registers_outgrows_a_word() {
    // Each round doubles V0 by way of all the others.
    let chain: String = (1..30).map(|n| format!("load V{} store V{n} ", n - 1)).collect();
    let code = format!("push 1 store V0 repeat {chain} load V29 load V3 plus store V0 end load V0");
    gives(&code, &[40], "1099511627776");
    gives(&code, &[70], "1180591620717411303424");
}

#[test]
fn a_hot_loop_runs_inside_thousands_of_others() {
    let (open, close) = ("push 1 repeat ".repeat(3_000), "end ".repeat(3_000));
    let module = text(&format!("{open} dup repeat push 2 plus end {close}"), &[Type::Nat]);
    for engine in ENGINES {
        assert_eq!(
            main_of(&module, &Host::new(), engine, Limits::default()).run(hlist![nat(100_000)]).unwrap().head,
            nat(300_000)
        );
    }
}

#[test]
fn a_natural_outgrows_a_word_deep_in_calls_and_shrinks_again() {
    let factorial = "func f [nat] -> [nat] dup push 1 less if push 1 pick 1 minus call f times end end";
    gives(&format!("{factorial} call f"), &[25], "15511210043330985984000000");
    gives(&format!("{factorial} push 0 swap repeat push 29 call f push 30 call f div plus end"), &[3], "90");
}

#[test]
fn a_loop_of_a_hundred_million_rounds_needs_no_stack() {
    let spin: TProg<One, One> = TProg::new().dup().repeat(|p| p);
    for engine in [Engine::Vm, Engine::Jit] {
        assert_eq!(
            spin.prepare(engine, Limits::default()).run(hlist![nat(100_000_000)]).unwrap(),
            hlist![nat(100_000_000)]
        );
    }
}

#[test]
fn fuel_is_exact_across_tiers_and_an_interrupt_stops_any_engine() {
    let squares: TProg<One, One> = TProg::new().nat(0).swap().repeat(|p| p.nat(500).repeat(|p| p.nat(1).plus()));
    let forever: TProg<HNil, HNil> = TProg::new().while_loop(|p| p.bool(true), |p| p);
    for engine in ENGINES {
        let run = |fuel| squares.prepare(engine, Limits::default().with(Limit::Fuel, fuel)).run(hlist![nat(500)]);
        assert_eq!(run(250_500).unwrap(), hlist![nat(250_000)]);
        assert_eq!(limit_of(run(250_499)), Some(Limit::Fuel));

        let interrupt = Interrupt::new();
        let prepared = forever.prepare(engine, Limits::default().with_interrupt(interrupt.clone()));
        let running = thread::spawn(move || prepared.run(hlist![]));
        thread::sleep(std::time::Duration::from_millis(20));
        interrupt.raise();
        assert_eq!(limit_of(running.join().unwrap()), None);
    }
}

#[test]
fn several_threads_compile_and_run_at_once() {
    let module = text(SUM_TO, &[]);
    let shared = ENGINES.map(|engine| main_of(&module, &Host::new(), engine, Limits::default()));
    thread::scope(|scope| {
        for first in 0..8 {
            let (module, shared) = (&module, &shared);
            scope.spawn(move || {
                for n in (first..1000).step_by(50) {
                    let own = main_of(module, &Host::new(), Engine::Jit, Limits::default());
                    for main in shared.iter().chain([&own]) {
                        assert_eq!(main.run(hlist![nat(n)]).unwrap(), hlist![nat(n * (n + 1) / 2)]);
                    }
                }
            });
        }
    });
}

#[cfg(feature = "wasm")]
mod webassembly {
    use super::everywhere::wasm::{Run, run};
    use super::*;

    /// Gives each of `count` locals a different value and adds them up, either as it goes or once all are set.
    fn with_locals(count: u64, all_at_once: bool) -> Module {
        let module = Module::build(|m| {
            m.define(m.declare::<One, One>("main"), |p, f| {
                let locals: Vec<Local<'_, Nat>> = (0..count).map(|_| f.local()).collect();
                let batches = locals.chunks(if all_at_once { locals.len() } else { 1 });
                batches.fold(p, |p, batch| {
                    let p = batch.iter().fold(p, |p, &x| p.nat(1).pick::<U1>().min().set(x));
                    batch.iter().fold(p, |p, &x| p.get(x).plus())
                })
            });
        });
        module.unwrap()
    }

    #[test]
    fn more_values_than_a_runtime_has_locals_are_refused_only_across_a_call() {
        assert_eq!(result(&with_locals(30_001, false), &[1]), "30002");
        assert_eq!(result(&with_locals(30_001, true), &[1]), "30002");
        let code = format!("func f [] -> [] end {} call f {}", "load X ".repeat(30_001), "plus ".repeat(30_000));
        let error = text(&code, &[]).to_wasm().unwrap_err().to_string();
        assert!(error.ends_with("in a function that makes calls, and WebAssembly runtimes take 30000"), "{error}");
    }

    #[test]
    fn a_natural_is_exact_or_traps() {
        let traps = |code, a: u64, b: u64| {
            matches!(run(&text(code, &[Type::Nat; 2]), &[nat(a).into(), nat(b).into()], &Store::empty()), Run::Trapped)
        };
        assert!(traps("plus", u64::MAX, 1) && !traps("plus", u64::MAX - 1, 1));
        assert!(
            traps("times", 1 << 32, 1 << 32) && !traps("times", 1 << 32, (1 << 32) - 1) && !traps("times", u64::MAX, 0)
        );
    }

    #[test]
    fn what_cannot_be_webassembly_is_refused() {
        let error = |code: &str| text(code, &[]).to_wasm().unwrap_err().to_string();
        assert_eq!(
            error("push 18446744073709551616"),
            "the constant 18446744073709551616 does not fit WebAssembly's 64 bits"
        );
        assert_eq!(
            error("func \"var.X\" [] -> [] end load X"),
            "a function and a variable would both be exported as `var.X`"
        );
        assert!(error(&"push 1 ".repeat(1001)).contains("1001 inputs or outputs"));
    }
}
