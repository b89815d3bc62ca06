#![no_main]

#[path = "../../tests/support/any_coq.rs"]
mod any_coq;

libfuzzer_sys::fuzz_target!(|input: &[u8]| any_coq::coq(input));
