#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| stackwright_fuzz::engines(input));
