//! What must hold for any bytes that are read as a Coq file. It is a fuzz target, and `tests/coq.rs` replays it.

use stackwright::lang::{coq, imp};
use stackwright::semantics::{Config, Verdict, successors};
use stackwright::{Limit, Limits};

/// Whatever is listed can be used or says why not, and programs and terms print as themselves.
pub fn coq(input: &[u8]) {
    let small = [(Limit::Nodes, 5000), (Limit::Calls, 30), (Limit::States, 20), (Limit::Bits, 256)];
    let limits = small.into_iter().fold(Limits::default(), |limits, (limit, most)| limits.with(limit, most));
    let text = String::from_utf8_lossy(input);
    let Ok(file) = coq::read(&text, &limits) else { return };
    // Testing a claim or a law is slow beside reading, so each input gets one of each.
    let chosen = |kind| {
        let mut items = file.items().filter(move |item| item.kind() == kind && item.why_skipped().is_none());
        items.nth(input.len() % items.clone().count().max(1))
    };
    for item in file.items() {
        assert_eq!(file.find(item.kind(), Some(item.name())).unwrap().name(), item.name());
        match item.program() {
            Ok(program) => assert!(imp::parse(&program.to_string(), &Limits::default()).unwrap() == program),
            Err(_) => assert!(item.kind() != coq::Kind::Program || item.why_skipped().is_some()),
        }
    }
    if let Some(claim) = chosen(coq::Kind::Claim) {
        assert!(claim.verdict(0, &limits).is_some());
    }
    let Some(Ok(rules)) = chosen(coq::Kind::Relation).map(|item| item.rules(None, &limits)) else { return };
    for law in rules.laws() {
        let Verdict::Refuted { counterexample, .. } = law.with_effort(15, 5, 10).test(0, &limits) else { continue };
        // A constructor may be hidden by another of its name, or by a notation.
        let Ok(term) = rules.parse(counterexample.case(), &limits) else { continue };
        for step in successors(&rules, &Config::new(term, ()), &limits).unwrap_or_default() {
            assert!(!step.derivation().rules().is_empty() && !step.config().to_string().is_empty());
        }
    }
}
