//! Code on which an optimiser is tempted to leave out a check, a call or a write, at the edges where it must not.

use stackwright::Nat;

use super::*;

/// Each program runs on every pair of these, as `X` and `Y`. Native code drops the checks that it thinks cannot fire.
#[test]
fn a_natural_that_outgrows_a_word_is_exact_whatever_seemed_to_bound_it() {
    const MOST: u64 = u64::MAX;
    let [near, step] = [format!("push {} store X", MOST - 5), "load X push 2 plus store X".to_owned()];
    let programs = [
        format!("{near} push 3 repeat {step} end"),
        format!("{near} push 1 repeat push 3 repeat {step} end end"),
        format!("{near} push 2 repeat {step} {step} end"),
        format!("push {} load X less_eq if {step} end", MOST - 1),
        format!("push {MOST} load X less if {step} end"),
        format!("load X push {} less if else {step} end", MOST - 1),
        "load Y load X less if load Y load X minus store X else load Y load X minus store Y end".to_owned(),
        "load X load Y less if push 0 store X load Y load X minus store X end".to_owned(),
        "load X load Y less if push 1 store Z end load Y load X minus store X".to_owned(),
        "push 3 repeat push 1000 load X load X times rem store X end".to_owned(),
        "push 3 repeat load X push 4294967296 times store Y push 4294967297 load X rem store X end".to_owned(),
        "push 1 store Z push 70 repeat load Z dup plus store Z end".to_owned(),
        "push 1 load Y min push 2 load X div plus dup plus store X".to_owned(),
    ];
    let edges = [0, 7, 1 << 31, 1 << 32, MOST - 1, MOST].map(Nat::from);
    for program in programs {
        // A variable is kept in a register only if a loop uses it.
        let module = module(&format!("push 1 repeat load X load Y max drop end {program}"));
        let stores = edges.iter().flat_map(|x| edges.iter().map(move |y| [("X", x.clone()), ("Y", y.clone())]));
        let sessions = stores.map(|store| everywhere::Session::of_main(&[], &Store::from_iter(store))).collect();
        everywhere::Case { module, limits: everywhere::limits(), sessions }.agreed(everywhere::BACKENDS, &program);
    }
}

#[test]
fn a_call_that_is_inlined_whole_or_in_part_still_counts_towards_the_limit() {
    let text = format!(
        "{LIST} func fib [nat] -> [nat] push 2 pick 1 less if return end
           push 1 pick 1 minus call fib swap push 2 swap minus call fib plus end
         func copy [list] -> [list] match list case nil make list nil
           case cons swap call copy swap push 1 repeat i64 1 plus end make list cons end end
         func both [nat] -> [list, nat] dup call fib zero list dig 2 repeat i64 0 make list cons end call copy end
         push 1 repeat push 8 call both drop store X end"
    );
    for calls in 0..=11 {
        let Observed { result, stop, .. } = observed(&text, &Limits::default().with(Limit::Calls, calls));
        let expected = if calls < 10 { Err(Stop::Limit(Limit::Calls)) } else { Ok(Nat::from(21)) };
        assert_eq!(stop.map_or_else(|| Ok(result.unwrap().1.read("X")), Err), expected, "{calls}");
    }
}

#[test]
fn a_call_from_a_loop_that_returns_at_once_still_counts_towards_the_limit() {
    let text = "func f [nat] -> [nat] dup push 0 equal if return end push 2 repeat push 1 plus end end
         push 5 repeat load X push 3 equal if load Y call f store Y end load X push 1 plus store X end";
    let stop = |calls| observed(text, &Limits::default().with(Limit::Calls, calls)).stop;
    assert_eq!([stop(0), stop(1)], [Some(Stop::Limit(Limit::Calls)), None]);
}

#[test]
fn a_result_that_is_never_read_does_not_overwrite_one_that_is() {
    let pair = "func pair [i64] -> [i64, i64] dup i64 1 plus end";
    for (order, kept) in [("", "7"), ("swap", "8")] {
        let f = format!("func f [] -> [i64] local x i64 i64 6 call pair set x drop get x call pair {order} set x end");
        gives(&format!("{pair} {f} call f"), kept);
    }
}

#[test]
fn a_flag_that_one_round_sets_is_still_set_in_the_next() {
    let set_once = "get n push 0 equal if push true set b else push 0 store X end";
    gives(
        &format!("local b bool local n nat push 3 repeat {set_once} get b if get n push 10 plus set n end end get n"),
        "30",
    );
}

#[test]
fn a_comparison_keeps_the_operands_that_it_had() {
    for (changed, to) in [("a", 9), ("b", 0)] {
        let compare = format!("get b get a less push {to} set {changed} if push 1 else push 0 end get {changed}");
        let f = format!("func f [nat, nat] -> [nat, nat] local a nat local b nat set a set b {compare} end");
        // The loop keeps each local in a register of its own.
        let f =
            f.replace("set a set b", "set a set b push 1 repeat get a push 1 plus set a get b push 1 plus set b end");
        gives(&format!("{f} push 5 push 2 call f"), &format!("{to} 1"));
    }
}

/// The VM makes one op of two operations on floats.
#[test]
fn floats_are_rounded_after_each_operation_and_what_is_between_may_be_needed_again() {
    type Operation = fn(f64, f64) -> f64;
    let operators: [(&str, Operation); 3] = [("plus", |a, b| a + b), ("minus", |a, b| a - b), ("times", |a, b| a * b)];
    let [a, b, c] = [0.1, 0.7, 0.07];
    for ((first, f), (second, g)) in operators.into_iter().flat_map(|first| operators.map(|second| (first, second))) {
        let code = format!(
            "func f [f64, f64, f64] -> [f64, f64, f64, f64] local a f64 local b f64 local c f64 set a set b set c
               get c get b get a {first} {second}  get b get a {first} get c {second}  get b get a {first} dup get c {second} end
             f64 {c} f64 {b} f64 {a} call f"
        );
        gives(&code, &printed(&[g(c, f(a, b)), f(a, b), g(c, f(a, b)), g(f(a, b), c)].map(Value::F64)));
    }
}

#[test]
fn an_index_is_checked_against_the_length_that_the_sequence_has_now() {
    for (new, fill) in [("array(i64)", "fill"), ("bytes", "fill_bytes")] {
        let read = |change| {
            format!(
                "func f [i64, {new}] -> [i64] local i i64 set i {change} get i at end i64 7 i64 3 {fill} i64 2 call f"
            )
        };
        gives(&read(""), "7");
        gives(&read("pop drop i64 8 append"), "8");
        fails(&read("pop drop"), "the index 2 is out of range for the length 2");
        fails(&read("i64 3 set i"), "the index 3 is out of range for the length 3");
    }
}
