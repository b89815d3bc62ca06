//! The fuzz targets, on the examples and on the inputs kept from fuzzing.
//!
//! A file in `tests/fuzzed` has its target's name as its extension.

#![cfg(feature = "lang")]

#[path = "support/any_input.rs"]
mod any_input;

use std::fs;

#[test]
fn kept_inputs_pass_their_targets() {
    let mut replayed = 0;
    for entry in ["examples", "tests/fuzzed"].into_iter().flat_map(|folder| fs::read_dir(folder).unwrap()) {
        let path = entry.unwrap().path();
        let target = match path.extension().and_then(|extension| extension.to_str()) {
            Some("imp") => any_input::imp,
            Some("stack") => any_input::stack,
            Some("tm") => any_input::tm,
            Some("ml") => any_input::ml,
            Some("engines") => any_input::engines,
            _ => continue,
        };
        println!("{}", path.display());
        target(&fs::read(path).unwrap());
        replayed += 1;
    }
    assert!(replayed > 10);
}

#[test]
fn edited_modules_run_alike_everywhere() {
    for seed in 0..100 {
        let mut input = [0; 200];
        fastrand::Rng::with_seed(seed).fill(&mut input);
        any_input::engines(&input);
    }
}
