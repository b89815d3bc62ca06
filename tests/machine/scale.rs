//! Programs, types and values that are very long, deep or large.

use stackwright::Nat;

use super::*;

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_switch_of_a_hundred_thousand_arms_compiles() {
    for stride in [1, 1_000_003] {
        let arms = String::from_iter((0..100_000i64).map(|arm| format!(" case {} i64 {}", arm * stride, arm ^ 5)));
        let calls = [100_000, 99_999, 77_776, 0].map(|arm| format!(" i64 {} call f", arm * stride)).concat();
        let module = module(&format!("func f [i64] -> [i64] switch {arms} else i64 -1 end end {calls}"));
        let sessions = vec![everywhere::Session::of_main(&[], &Store::empty())];
        let backends = [Engine::Vm, Engine::Jit].map(everywhere::Backend::Unmetered);
        let case = everywhere::Case { module, limits: Limits::default(), sessions };
        let observed = case.agreed(&[&backends[..], &[everywhere::Backend::Wasm]].concat(), "");
        assert_eq!(printed(&observed[0][0].result.as_ref().unwrap().0), "5 77781 99994 -1");
    }
}

#[test]
fn a_long_sum_needs_few_values_at_once() {
    gives(&format!("push 2 store Y {} {}", "load Y ".repeat(30_001), "plus ".repeat(30_000)), "60002");
}

#[test]
fn types_nested_ten_thousand_deep_get_an_answer_or_a_limit() {
    let nested = |depth| format!("zero {}i64{} dup dup equal swap length", "array(".repeat(depth), ")".repeat(depth));
    let error = code::parse(&nested(10_001), &Limits::default()).unwrap_err();
    assert!(error.to_string().contains("nests deeper"), "{error}");
    let chain = String::from_iter((0..10_000).map(|level| format!("type t{} = c [t{level}] ", level + 1)));
    let chain = format!("type t0 = c [i64] {chain} zero t10000 dup equal i64 0");
    for text in [nested(9_990), chain] {
        for (engine, linked) in linked(&text, &Host::new(), &Limits::default()) {
            assert_eq!(printed(&linked.invoke("main").run().unwrap()), "0 true", "{engine:?}");
        }
        #[cfg(feature = "wasm")]
        wasmparser::validate(&module(&text).to_wasm().unwrap()).unwrap();
    }
}

#[test]
fn a_type_that_is_exponential_when_flattened_costs_its_declaration() {
    let types = String::from_iter((0..100).map(|level| format!("type t{} = c [t{level}, t{level}] ", level + 1)));
    let down = String::from_iter((1..=100).rev().map(|level| format!("dup field t{level} 1 ")));
    let up = String::from_iter((1..=100).map(|level| format!("with t{level} 1 ")));
    let read = down.replace("dup ", "");
    gives(&format!("type t0 = c [i64] {types} zero t100 {down} i64 7 with t0 0 {up} {read}"), "c(7)");
}

#[test]
fn vast_trees_of_shared_parts_are_compared_quickly() {
    let tree =
        "type t = leaf [f64] | node [t, t] func tree [f64] -> [t] make t leaf push 900 repeat dup make t node end end";
    gives(&format!("{tree} f64 1 call tree f64 1 call tree equal f64 0 f64 0 div call tree dup equal"), "false true");
    let [same, other] = ["1", "2"].map(|last| format!("f64 {last} call tree f64 1 call tree make t node"));
    let [same_first, other_first] =
        ["1", "2"].map(|first| format!("f64 1 call tree f64 {first} call tree make t node"));
    gives(&format!("{tree} {same} {other} equal {same_first} {other_first} equal"), "false false");
}

#[test]
fn endless_allocation_reaches_the_memory_limit() {
    let endless = [
        "zero array(i64) while push true do i64 1 append end".to_owned(),
        "bytes \"a\" while push true do dup concat end".to_owned(),
        format!("{LIST} zero list while push true do i64 1 make list cons end"),
        "func f [fn([] -> [])] -> [] drop end zero fn([] -> []) while push true do ref f swap bind end".to_owned(),
        "i64 0 i64 9223372036854775807 fill".to_owned(),
        "i64 0 i64 2305843009213693953 fill".to_owned(),
        "i64 0 i64 4294967297 fill_bytes".to_owned(),
        format!("{BIG} zero array(nat) while push true do swap push 1 plus dup dug 2 append end"),
        format!("func f [nat] -> [nat] dup push 1 plus call f plus end {BIG} call f"),
    ];
    /// A number of eight kilobytes.
    const BIG: &str = "push 2 push 16 repeat dup times end";
    for text in endless {
        for (engine, linked) in linked(&text, &Host::new(), &Limits::default().with(Limit::Memory, 1 << 20)) {
            assert_eq!(limit_of(linked.invoke("main").run()), Some(Limit::Memory), "{engine:?}: {text}");
        }
    }
}

#[test]
fn memory_that_is_let_go_does_not_count() {
    let churn = "push 2 push 16 repeat dup times end push 2000 repeat push 1 plus i64 0 i64 10000 fill_bytes dup length drop drop end drop";
    for (engine, linked) in linked(churn, &Host::new(), &Limits::default().with(Limit::Memory, 1 << 20)) {
        assert_eq!(linked.invoke("main").run().unwrap(), [], "{engine:?}");
    }
}

#[test]
fn memory_that_the_system_refuses_is_a_limit() {
    for (engine, linked) in linked("i64 1 i64 1152921504606846976 fill_bytes", &Host::new(), &Limits::none()) {
        assert_eq!(limit_of(linked.invoke("main").run()), Some(Limit::Memory), "{engine:?}");
    }
}

#[test]
fn long_chains_are_freed_compared_printed_and_converted_on_a_small_stack() {
    /// More than the calls that may nest in wasmi.
    const CELLS: usize = 21_000;
    let chains = [
        (LIST, "list", "i64 1 make list cons", "cons(1, )".len()),
        ("type list = nil [] | snoc [list, i64]", "list", "i64 1 swap make list snoc", "snoc(, 1)".len()),
        ("type rose = r [array(rose)]", "rose", "i64 1 fill make rose r", "r([])".len()),
        ("func f [fn([] -> [])] -> [] drop end", "fn([] -> [])", "ref f swap bind", 0),
    ];
    for (declaration, ty, link, printed_per_cell) in chains {
        let text = format!(
            "{declaration} func chain [nat] -> [{ty}] zero {ty} swap repeat {link} end end
             func same [nat, {ty}] -> [bool] call chain equal end push {CELLS} call chain push {CELLS} call same"
        );
        gives(&text, "true");
        let engines = linked(&text, &Host::new(), &Limits::default());
        on_a_small_stack(move || {
            for (engine, linked) in engines {
                let length = Nat::from(CELLS as u64);
                let chain = linked.invoke("chain").arg(length.clone()).run().unwrap().remove(0);
                assert_eq!(
                    chain.to_string().len() - Value::zero(chain.ty()).to_string().len(),
                    CELLS * printed_per_cell
                );
                assert_eq!(linked.invoke("same").arg(length).arg(chain).run().unwrap(), [true.into()], "{engine:?}");
            }
        });
    }
}

#[test]
fn recursion_goes_as_deep_as_its_limit_on_a_small_stack() {
    let text =
        "func depth [nat] -> [nat] dup push 0 equal if return end push 1 swap minus ref depth exec push 1 plus end";
    let engines = linked(text, &Host::new(), &Limits::default().with(Limit::Calls, 100_000));
    on_a_small_stack(move || {
        for (engine, linked) in engines {
            let depth = |calls: u64| linked.invoke("depth").arg(Nat::from(calls)).run();
            assert_eq!(printed(&depth(100_000).unwrap()), "100000", "{engine:?}");
            assert_eq!(limit_of(depth(100_001)), Some(Limit::Calls), "{engine:?}");
        }
    });
}
