//! Dropping native code frees it. This is alone in its process, since it measures the process.
#![cfg(all(feature = "jit", target_os = "linux"))]

use stackwright::prelude::*;

fn mapped_pages() -> usize {
    std::fs::read_to_string("/proc/self/statm").unwrap().split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn twenty_thousand_rounds_of_compile_and_drop_stay_flat() {
    let round = |n: u64| {
        let constant: TProg<HNil, HList![Nat]> = TProg::new().nat(n);
        assert_eq!(constant.prepare(Engine::Jit, Limits::default()).run(hlist![]).unwrap(), hlist![Nat::from(n)]);
    };
    (0..200).for_each(round);
    let before = mapped_pages();
    (0..20_000).for_each(round);
    // A leak would cost at least a page each round.
    assert!(mapped_pages() < before + 500, "from {before} pages to {}", mapped_pages());
}
