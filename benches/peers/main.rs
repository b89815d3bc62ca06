//! Runs Stackwright and each installed peer in turns, checks that their answers agree, and prints ratios of times.
//!
//! `cargo bench` runs every part, and `cargo bench -- engines ml` the parts named.

mod building;
mod direct;
mod engines;
mod latency;
mod race;
mod teaching;

const PARTS: [(&str, fn()); 8] = [
    ("engines", engines::compare),
    ("factorial", engines::big_numbers),
    ("emit", building::emit),
    ("scaling", building::scaling),
    ("explore", teaching::explore),
    ("ml", teaching::ml),
    ("start", latency::start),
    ("rustc", latency::rustc),
];

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let names = PARTS.map(|(name, _)| name);
    assert!(chosen.iter().all(|name| names.contains(&name.as_str())), "the parts are {names:?}");
    for (name, part) in PARTS {
        if chosen.is_empty() || chosen.iter().any(|wanted| wanted == name) {
            println!("\n== {name}");
            part();
        }
    }
}
