//! What passes between a run and its host: instances, function values, loans, panics and interrupts.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use stackwright::code::Signature;
use stackwright::{Interrupt, Type, View};

use super::*;

fn message(outcome: Result<Vec<Value>, CallError>) -> String {
    let Err(CallError::Run(RunError::Failed(error))) = outcome else { panic!("{outcome:?} is no failure") };
    error.message().to_owned()
}

fn plainly(text: &str) -> [(Engine, Linked); 4] {
    linked(text, &Host::new(), &Limits::default())
}

#[test]
fn globals_last_for_a_run_or_an_instance_which_any_error_ends() {
    let text = "global log bytes func add [i64] -> [bytes] get log swap append dup set log end func stop [] -> [] fail \"no\" end";
    for (engine, linked) in plainly(text) {
        let (mut one, mut other) = (linked.instance(), linked.instance());
        let first = one.invoke("add").arg(97).run().unwrap();
        let outputs = [linked.invoke("add").arg(120), linked.invoke("add").arg(121), other.invoke("add").arg(122)];
        let outputs = outputs.map(|call| call.run().unwrap()).concat();
        let second = one.invoke("add").arg(98).run().unwrap();
        assert_eq!(printed(&[first, second, outputs].concat()), r#""a" "ab" "x" "y" "z""#, "{engine:?}");

        assert_eq!(message(one.invoke("stop").run()), "no");
        assert!(one.has_ended() && matches!(one.invoke("add").arg(1).run(), Err(CallError::Link(_))), "{engine:?}");
        assert_eq!(printed(&other.invoke("add").arg(33).run().unwrap()), "\"z!\"", "{engine:?}");
    }
}

#[test]
fn a_private_function_is_not_exported() {
    for (engine, linked) in plainly("private func f [] -> [i64] i64 1 end call f") {
        assert!(matches!(linked.invoke("f").run(), Err(CallError::Link(_))), "{engine:?}");
    }
}

#[test]
fn a_function_value_runs_only_in_its_own_module() {
    let text = "private func add [i64, i64] -> [i64] plus end
        func adders [i64] -> [array(fn([i64] -> [i64]))] ref add swap bind i64 1 fill end
        func apply [array(fn([i64] -> [i64])), i64] -> [i64] i64 0 at exec end
        func finish [array(fn([i64] -> [i64])), i64] -> [fn([] -> [i64])] i64 0 at swap bind end
        func run [fn([] -> [i64])] -> [i64] tail_exec end";
    let (own, twins) = (plainly(text), plainly(text));
    let foreign = "this function value is zero, or belongs to another module";
    for (_, maker) in &own {
        let adders = maker.invoke("adders").arg(40).run().unwrap().remove(0);
        for ((engine, linked), (_, twin)) in own.iter().zip(&twins) {
            let call = |linked: &Linked, name| linked.invoke(name).arg(adders.clone()).arg(2).run();
            assert_eq!(call(linked, "apply").unwrap(), [Value::I64(42)], "{engine:?}");
            assert_eq!(message(call(twin, "apply")), foreign, "{engine:?}");
            let bound_abroad = call(twin, "finish").unwrap().remove(0);
            assert_eq!(message(twin.invoke("run").arg(bound_abroad.clone()).run()), foreign, "{engine:?}");
            assert_eq!(linked.invoke("run").arg(bound_abroad).run().unwrap(), [Value::I64(42)], "{engine:?}");
        }
    }
}

const LOANS: &str = "import see [array(i64)] -> [] global kept array(i64)
    func put [array(i64)] -> [array(i64)] dup call see i64 9 i64 0 replace dup call see end
    func grow [array(i64)] -> [array(i64)] i64 9 append end
    func other [array(i64)] -> [array(i64)] length i64 5 swap fill end
    func keep [array(i64)] -> [array(i64)] dup set kept i64 9 i64 0 replace end
    func kept [] -> [array(i64)] get kept end";

fn with_loans() -> [(Engine, Linked); 4] {
    linked(LOANS, &Host::new().per_call("see", Signature::new([Type::array(Type::I64)], [])), &Limits::default())
}

#[test]
fn a_loan_is_not_copied_until_a_shared_one_changes() {
    for (engine, linked) in with_loans() {
        let (mut numbers, mut seen) = ([1i64, 2, 3], Vec::new());
        let lent = numbers.as_ptr();
        let mut see = |views: &[View<'_>]| {
            let [View::I64s(items)] = views else { panic!("{views:?}") };
            seen.push(items.as_ptr() == lent);
            Ok(Vec::new())
        };
        let changed = linked.invoke("put").lend(&numbers).host("see", &mut see).run().unwrap();
        assert_eq!((printed(&changed).as_str(), numbers), ("[9, 2, 3]", [1, 2, 3]), "{engine:?}");
        assert_eq!(linked.invoke("put").lend_mut(&mut numbers).host("see", &mut see).run().unwrap(), []);
        assert_eq!(numbers, [9, 2, 3], "{engine:?}");
        // The reference interpreter gives the meaning, and not the cost.
        assert!(engine == Engine::Reference || seen == [true, false, true, true], "{engine:?}: {seen:?}");
    }
}

#[test]
fn a_changeable_loan_ends_up_holding_what_is_returned_if_that_has_its_length() {
    for (engine, linked) in with_loans() {
        let mut numbers = [1i64, 2];
        linked.invoke("other").lend_mut(&mut numbers).run().unwrap();
        assert_eq!(numbers, [5, 5], "{engine:?}");
        let grown = linked.invoke("grow").lend_mut(&mut numbers).run();
        assert_eq!(message(grown), "a slice of length 2 was lent, and one of length 3 came back", "{engine:?}");
        assert_eq!(printed(&linked.invoke("grow").lend::<i64>(&[]).run().unwrap()), "[9]", "{engine:?}");
    }
}

#[test]
fn what_outlives_a_loan_is_a_copy() {
    for (engine, linked) in with_loans() {
        for is_changeable in [false, true] {
            let (mut instance, mut numbers) = (linked.instance(), vec![1i64, 2]);
            let call = instance.invoke("keep");
            if is_changeable { call.lend_mut(&mut numbers) } else { call.lend(&numbers) }.run().unwrap();
            assert_eq!(numbers, [if is_changeable { 9 } else { 1 }, 2], "{engine:?}");
            numbers.fill(0);
            assert_eq!(printed(&instance.invoke("kept").run().unwrap()), "[1, 2]", "{engine:?}");
        }
    }
}

#[test]
fn a_panic_whose_payload_panics_when_dropped_is_an_error_of_the_host() {
    struct Payload;
    impl Drop for Payload {
        fn drop(&mut self) {
            panic!("in drop");
        }
    }
    let host = Host::new().untyped_function("f", Signature::default(), |_| std::panic::panic_any(Payload));
    for (engine, linked) in linked("import f [] -> [] bytes \"a\" i64 1 append call f", &host, &Limits::default()) {
        assert!(matches!(linked.invoke("main").run(), Err(CallError::Run(RunError::Host(_)))), "{engine:?}");
    }
}

#[test]
fn an_interrupt_is_noticed_at_the_next_host_call() {
    let (interrupt, calls) = (Interrupt::new(), Arc::new(AtomicUsize::new(0)));
    let (raised, counted) = (interrupt.clone(), calls.clone());
    let host = Host::new().untyped_function("f", Signature::default(), move |_| {
        if counted.fetch_add(1, Ordering::Relaxed) == 2 {
            raised.raise();
        }
        Ok(Vec::new())
    });
    let limits = Limits::default().with_interrupt(interrupt.clone());
    for (engine, linked) in linked("import f [] -> [] while push true do call f end", &host, &limits) {
        let outcome = linked.invoke("main").run();
        assert!(
            matches!(outcome, Err(CallError::Run(RunError::Limit(error))) if error.limit().is_none()),
            "{engine:?}"
        );
        assert_eq!(calls.swap(0, Ordering::Relaxed), 3, "{engine:?}");
        interrupt.clear();
    }
}
