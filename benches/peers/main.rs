//! Runs Stackwright and each installed peer in turns, checks that their answers agree, and prints ratios of times.
//!
//! `cargo bench` runs every part, and `cargo bench -- trees sieve` the parts and programs named.

mod building;
mod data;
mod direct;
mod engines;
mod latency;
mod query;
mod race;
mod teaching;

/// A name, the programs that can be chosen, and what runs those that are.
type Part = (&'static str, &'static [&'static str], fn(&[&str]));

const PARTS: [Part; 14] = [
    ("engines", &engines::PROGRAMS, engines::compare),
    ("arrays", &["sieve", "sort", "matrix", "bodies", "words", "interpreter"], data::arrays),
    ("trees", &["balanced", "binary"], data::trees),
    ("node", &["sieve", "sort", "matrix"], data::in_node),
    ("compiled", &["fib", "tak", "lists"], data::compiled_ml),
    ("query", &[], |_| query::compare()),
    ("factorial", &[], |_| engines::big_numbers()),
    ("emit", &[], |_| building::emit()),
    ("scaling", &[], |_| building::scaling()),
    ("explore", &["race_3x6", "race_4x3"], teaching::explore),
    ("states", &[], |_| teaching::each_state()),
    ("ml", &["fib", "tak"], teaching::ml),
    ("start", &[], |_| latency::start()),
    ("rustc", &[], |_| latency::rustc()),
];

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let is_chosen = |name: &str| chosen.is_empty() || chosen.iter().any(|wanted| wanted == name);
    let names = PARTS.map(|(name, programs, _)| (name, programs));
    let is_known = |wanted: &str| names.iter().any(|(name, programs)| *name == wanted || programs.contains(&wanted));
    assert!(chosen.iter().all(|name| is_known(name)), "the parts and their programs are {names:?}");
    for (name, programs, part) in PARTS {
        let programs = Vec::from_iter(programs.iter().copied().filter(|program| is_chosen(name) || is_chosen(program)));
        if is_chosen(name) || !programs.is_empty() {
            println!("\n== {name}");
            part(&programs);
        }
    }
}
