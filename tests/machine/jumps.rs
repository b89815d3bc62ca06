//! Jumps, arms and globals, and the order of what can stop a run.

use stackwright::Nat;

use super::*;

#[test]
fn a_jump_carries_values_that_were_there_before_its_arm() {
    let early = "func f [bool, nat] -> [nat] if return end push 1 plus end";
    gives(&format!("{early} push 41 push false call f push 41 push true call f"), "41 42");
    gives(
        "push 0 block out [nat] -> [nat] while push true do push 1 plus dup push 10 equal if break out end end end",
        "10",
    );
    gives("push 1 push 2 block out [nat, nat] -> [nat] dip break out end end", "1");
    gives("push 5 block out [nat] -> [nat] while break out do end end", "5");
    gives("push 1 block a [nat] -> [nat] block a [nat] -> [nat] break a end push 1 plus end", "2");
    let fib = "func fib [nat] -> [nat] push 2 pick 1 less if return end
        push 1 pick 1 minus call fib swap push 2 swap minus call fib plus end";
    gives(&format!("{fib} push 15 call fib"), "610");
}

#[test]
fn a_switch_runs_the_arm_that_lists_its_number() {
    let arms = "case 0 i64 1 plus case 5, -7 i64 2 plus case 9223372036854775807 i64 3 plus";
    for (key, listed) in [(0, 1), (5, 2), (-7, 2), (i64::MAX, 3), (1, 0), (i64::MIN, 0), (5 + (1 << 32), 0)] {
        let with = |otherwise| format!("i64 {key} switch {arms} {otherwise} end");
        let other = if listed == 0 { -10 } else { 10 + listed };
        gives(&format!("i64 10 {} i64 10 {}", with(""), with("else neg")), &format!("{other} {}", 10 + listed));
    }
    let dense =
        "func f [i64] -> [i64] switch case 1 i64 10 case 2 i64 20 case 3 i64 30 case 4 i64 40 else i64 0 end end";
    let keys = [5, 4, 1, 0, 1 + (1 << 32), i64::MIN + 1].map(|key: i64| format!(" i64 {key} call f"));
    gives(&(dense.to_owned() + &keys.concat()), "0 0 0 10 40 0");
}

#[test]
fn a_global_is_shared_by_functions_and_hidden_by_a_later_local() {
    gives("func f [] -> [] get n i64 1 plus set n end global n i64 get n call f call f get n", "2 0");
    gives("global n i64 func f [] -> [i64, i64] get n local n i64 get n end i64 7 set n call f", "0 7");
}

#[test]
fn a_failure_has_its_place_and_comes_between_the_host_calls_around_it() {
    let text =
        "import see [i64] -> []\ni64 1 call see push 3 store X\n  push true if fail \"a \\\"b\\\"\" end i64 2 call see";
    let observed = observed(text, &Limits::default());
    assert_eq!(observed.stop, Some(Stop::Failed("a \"b\"".to_owned(), Some((3, 16)))));
    assert_eq!(observed.host_calls, [("see".to_owned(), vec![Value::I64(1)])]);
}

#[test]
fn nothing_that_can_stop_a_run_moves_past_an_effect_or_a_tick() {
    let squares = "push 1099511627776 dup repeat push 7 store a dup dup times drop end";
    let narrow = Limits::default().with(Limit::Bits, 64);
    assert_eq!(observed(squares, &narrow.clone().with(Limit::Fuel, 0)).stop, Some(Stop::Limit(Limit::Fuel)));
    assert_eq!(observed(squares, &narrow).stop, Some(Stop::Limit(Limit::Bits)));

    // Each is the same in every round, so an optimiser would like to do it before the loop.
    let stoppers = ["get n get n times drop", "get i get i times_checked drop", "get a get i at drop"];
    for stopper in stoppers {
        let text = |rounds| {
            format!(
                "import see [] -> [] func f [nat, nat, i64] -> [] local n nat local i i64 local a bytes
                 swap set n swap set i repeat call see {stopper} end end
                 i64 1099511627776 push 1099511627776 push {rounds} call f"
            )
        };
        let stopped = observed(&text(2), &narrow);
        assert!(stopped.stop.is_some() && stopped.host_calls.len() == 1, "{stopper}: {stopped:?}");
        assert_eq!(observed(&text(0), &narrow).stop, None, "{stopper}");
    }
}

#[test]
fn tail_calls_use_fuel_but_no_depth_or_memory() {
    let step = "dup push 0 equal if drop push true return end push 1 swap minus";
    let programs = [
        format!("func f [nat] -> [bool] {step} tail_call f end"),
        format!("func f [nat] -> [bool] {step} ref f tail_exec end"),
        format!(
            "func f [nat] -> [bool] {step} {} tail_call g end func g [{}nat] -> [bool] {} ref f swap bind tail_exec end",
            "bytes \"a\" i64 98 append ".repeat(10),
            "bytes, ".repeat(10),
            "drop ".repeat(10),
        ),
    ];
    let tight = Limits::default().with(Limit::Calls, 1).with(Limit::Memory, 1 << 14);
    for program in programs {
        let text = program + " push 20000 call f";
        for (engine, linked) in linked(&text, &Host::new(), &tight.clone().with(Limit::Memory, 1 << 17)) {
            assert_eq!(linked.invoke("f").arg(Nat::from(20_000)).run().unwrap(), [true.into()], "{engine:?}");
        }
        assert_eq!(observed(&text.replace("20000", "300"), &tight).stop, None);
        assert_eq!(observed(&text, &tight.clone().with(Limit::Fuel, 100)).stop, Some(Stop::Limit(Limit::Fuel)));
    }
}
