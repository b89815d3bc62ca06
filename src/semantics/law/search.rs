//! The search for a counterexample: enumerate, then sample, then shrink.

use std::ops::ControlFlow;

use super::{Choices, Counterexample, Failure, Law, Verdict};
use crate::Limits;
use crate::syntax::excerpt;

/// A case that reaches a limit is slow, and where there are a few there are usually no others.
const MOST_UNDECIDED: u32 = 5;
/// Enumeration stops at this size, since a generator may have only finitely many cases.
const LARGEST_ENUMERATED: usize = 24;
const MOST_SHRINK_ATTEMPTS: u32 = 20_000;

pub(super) struct Effort {
    pub enumerated: u64,
    pub random: u64,
    pub nodes: usize,
}

impl Default for Effort {
    fn default() -> Effort {
        Effort { enumerated: 5000, random: 500, nodes: 30 }
    }
}

pub(super) fn search(law: &Law, seed: u64, limits: &Limits) -> Verdict {
    let mut search = Search { law, limits, cases: 0, undecided: 0, reason: None };
    let stopped = match search.enumerate() {
        ControlFlow::Continue(()) => search.sample(seed),
        stopped => stopped,
    };
    let cases = search.cases;
    match (stopped.break_value().flatten(), search.reason) {
        (Some(counterexample), _) => Verdict::Refuted { cases: cases + 1, counterexample },
        (None, Some(reason)) => Verdict::Undecided { cases, reason },
        (None, None) if cases == 0 => Verdict::Undecided { cases, reason: "the claim applied to no case".into() },
        (None, None) => Verdict::Holds { cases },
    }
}

struct Search<'a> {
    law: &'a Law,
    limits: &'a Limits,
    cases: u64,
    undecided: u32,
    reason: Option<String>,
}

/// A search stops early with a counterexample, or with none when it gives up.
type Progress = ControlFlow<Option<Counterexample>>;

impl Search<'_> {
    fn enumerate(&mut self) -> Progress {
        // A budget also admits cases of other sizes, which are passed over. They must not take for ever either.
        let (mut left, mut made) = (self.law.effort.enumerated, 0);
        let most_made = left.saturating_mul(20);
        for size in 0..=LARGEST_ENUMERATED {
            let mut script = Some(Vec::new());
            while let Some(next) = script.filter(|_| left > 0 && made < most_made) {
                let mut choices = Choices::scripted(next, size);
                let check = (self.law.trial)(&mut choices);
                made += 1;
                if choices.size() == size {
                    left -= 1;
                    self.record(check(self.limits), size)?;
                }
                script = choices.next_script();
            }
        }
        ControlFlow::Continue(())
    }

    fn sample(&mut self, seed: u64) -> Progress {
        let mut seeds = fastrand::Rng::with_seed(seed);
        for _ in 0..self.law.effort.random {
            let mut choices = Choices::seeded(seeds.u64(..), self.law.effort.nodes);
            let result = (self.law.trial)(&mut choices)(self.limits);
            self.record(result, choices.size())
                .map_break(|found| found.map(|found| self.shrink(choices.transcript(), found)))?;
        }
        ControlFlow::Continue(())
    }

    fn record(&mut self, result: Result<(), (Failure, String)>, size: usize) -> Progress {
        match result {
            Ok(()) => self.cases += 1,
            Err((Failure::Vacuous, _)) => {}
            Err((Failure::Refuted(why), case)) => return ControlFlow::Break(Some(Counterexample { case, size, why })),
            Err((Failure::Undecided(limit), case)) => {
                self.undecided += 1;
                self.reason.get_or_insert_with(|| format!("on `{}`, {limit}", excerpt(case)));
            }
        }
        if let Err(interrupt) = self.limits.poll() {
            self.reason = Some(interrupt.to_string());
            return ControlFlow::Break(None);
        }
        if self.undecided < MOST_UNDECIDED { ControlFlow::Continue(()) } else { ControlFlow::Break(None) }
    }

    /// Edits the decisions behind a counterexample for as long as that gives a simpler one.
    fn shrink(&self, mut script: Vec<u128>, mut best: Counterexample) -> Counterexample {
        let mut attempts = 0..MOST_SHRINK_ATTEMPTS;
        loop {
            let simpler = edits(&script).zip(&mut attempts).find_map(|(edited, _)| {
                let mut choices = Choices::scripted(edited, best.size);
                let check = (self.law.trial)(&mut choices);
                let (size, made) = (choices.size(), choices.transcript());
                if (size, made.len(), &made) >= (best.size, script.len(), &script) {
                    return None;
                }
                let Err((Failure::Refuted(why), case)) = check(self.limits) else { return None };
                Some((made, Counterexample { case, size, why }))
            });
            match simpler {
                Some(found) => (script, best) = found,
                None => return best,
            }
        }
    }
}

/// Scripts near `script`, boldest first. Cutting out a run of decisions replaces a node with a later one, such as its
/// child, and putting zeros in its place replaces it with a leaf.
fn edits(script: &[u128]) -> impl Iterator<Item = Vec<u128>> {
    let runs =
        (1..=script.len()).rev().flat_map(move |length| (length..=script.len()).map(move |end| (end - length, end)));
    let cuts = runs.flat_map(move |(start, end)| {
        (0..(end - start).min(3)).map(move |zeros| [&script[..start], &[0, 0][..zeros], &script[end..]].concat())
    });
    let lowerings = (0..script.len()).flat_map(move |at| {
        let drops = std::iter::successors(Some(script[at]), |drop| Some(drop / 2)).take_while(|&drop| drop > 0);
        drops.map(move |drop| [&script[..at], &[script[at] - drop], &script[at + 1..]].concat())
    });
    cuts.chain(lowerings)
}
