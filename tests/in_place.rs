//! What costs no memory. The limit on memory has room for each large array once, and not for a copy; and an allocator
//! that counts shows what a loop asks for.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use stackwright::{CallError, Engine, Host, Limit, Limits, Linked, Nat, RunError, code};

/// The reference interpreter gives the meaning, and not the cost.
const ENGINES: [Engine; 2] = [Engine::Vm, Engine::Jit];

thread_local!(static REQUESTS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        REQUESTS.set(REQUESTS.get() + 1);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: likewise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn link(text: &str, engine: Engine, memory: u64) -> Linked {
    let module = code::parse(text, &Limits::default()).unwrap().verify(&[]).unwrap();
    module.link(&Host::new(), engine, Limits::default().with(Limit::Memory, memory)).unwrap()
}

/// Whether `body` can run three times with `a`, `rows` or `r` holding eight megabytes, as locals and as globals.
fn fits_without_a_copy(setup: &str, body: &str) -> Vec<bool> {
    let variables = ["a array(i64)", "b bytes", "rows array(array(i64))", "r record"];
    let declared = |word| variables.map(|variable| format!("{word} {variable} ")).concat();
    let texts = [(declared("global"), String::new()), (String::new(), declared("local"))].map(|(globals, locals)| {
        format!(
            "type record = record [i64, array(i64)] {globals}
             func put [array(i64)] -> [array(i64)] i64 7 i64 1 replace end
             func first [array(i64)] -> [i64] i64 0 at end
             func main [] -> [i64] {locals} {setup} push 3 repeat {body} end
               get r field record 1 length get rows length plus get b length plus get a length plus
             end"
        )
    });
    let fits = |text: &str, engine| match link(text, engine, 14 << 20).invoke("main").run() {
        Ok(_) => true,
        Err(CallError::Run(RunError::Limit(_))) => false,
        Err(error) => panic!("{error}"),
    };
    texts.iter().flat_map(|text| ENGINES.map(|engine| fits(text, engine))).collect()
}

const ARRAY: &str = "i64 1 i64 1000000 fill set a";

#[test]
fn a_value_with_one_owner_is_changed_in_place() {
    let (row, record) =
        ("i64 1 i64 1000000 fill i64 1 fill set rows", "i64 1 i64 1000000 fill i64 0 make record record set r");
    let changes = [
        (ARRAY, "get a i64 7 i64 1 replace set a"),
        (ARRAY, "get a get a i64 0 at get a length i64 2 swap minus replace set a"),
        (ARRAY, "get a i64 7 i64 1 exchange drop set a"),
        (ARRAY, "get a pop append set a"),
        (ARRAY, "get a call first drop get a i64 7 i64 1 replace set a"),
        (ARRAY, "get a zero array(i64) set a call put set a"),
        ("i64 1 i64 8000000 fill_bytes set b", "get b get b i64 9 read u16 i64 1 write i32 set b"),
        (row, "get rows zero array(i64) i64 0 exchange i64 7 i64 1 replace i64 0 replace set rows"),
        (record, "get r i64 5 with record 0 set r"),
        (record, "get r get r field record 1 i64 7 i64 1 replace with record 1 set r"),
    ];
    for (setup, body) in changes {
        assert_eq!(fits_without_a_copy(setup, body), [true; 4], "{body}");
    }
}

#[test]
fn sharing_copies_nothing_until_a_change() {
    assert_eq!(fits_without_a_copy(ARRAY, "get a i64 100 fill set rows"), [true; 4]);
    assert_eq!(fits_without_a_copy(ARRAY, "get a i64 7 i64 1 replace i64 1 fill set rows"), [false; 4]);
}

#[test]
fn small_values_take_no_memory_of_their_own() {
    let types = "type pair = pair [i64, f64] type maybe = none [] | some [pair]
        func step [maybe] -> [maybe] match maybe case none zero pair case some dup field pair 0 i64 1 plus with pair 0 end
          make maybe some end";
    // An element is three words. A cell for each would add at least as many.
    let stored = format!(
        "{types} func main [] -> [i64] local i i64 zero maybe i64 100000 fill push 100000 repeat
           f64 0 get i make pair pair make maybe some call step get i replace get i i64 1 plus set i end length end"
    );
    let looped = format!("{types} func main [nat] -> [maybe] zero maybe swap repeat call step end end");
    for engine in ENGINES {
        assert_eq!(link(&stored, engine, 4_000_000).invoke("main").run().unwrap(), [100_000.into()], "{engine:?}");
        let looped = link(&looped, engine, 1 << 20);
        let requests = |rounds: u64| {
            let before = REQUESTS.get();
            let result = looped.invoke("main").arg(Nat::from(rounds)).run().unwrap();
            let after = REQUESTS.get();
            assert_eq!(result[0].to_string(), format!("some(pair({}, 0.0))", rounds - 1));
            after - before
        };
        let (_warming_up, few, many) = (requests(10), requests(10), requests(10_000));
        assert_eq!(many, few, "{engine:?}");
    }
}

#[test]
fn appending_grows_an_array_by_a_factor() {
    for engine in ENGINES {
        let linked = link("zero array(i64) push 200000 repeat i64 1 append end length", engine, 1 << 30);
        linked.invoke("main").run().unwrap();
        let before = REQUESTS.get();
        assert_eq!(linked.invoke("main").run().unwrap(), [200_000.into()]);
        assert!(REQUESTS.get() - before < 100, "{engine:?}: {}", REQUESTS.get() - before);
    }
}
