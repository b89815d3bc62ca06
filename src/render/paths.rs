//! A search in print: what the formats share.

use super::budget::Bounded;
use super::frames::count;
use super::{Answer, Budget};
use crate::semantics::{Ending, Exploration, Goal, Outcome, Relation, Trace};
use crate::syntax::excerpt;

/// What the search established, in a few sentences.
pub(super) fn summary<R: Relation>(found: &Exploration<'_, R>) -> String {
    let (states, outcomes) = (count(found.states(), "state"), count(found.outcome_count(), "outcome"));
    let run = |steps: &Option<u64>| steps.map_or("run".into(), |n| format!("run of exactly {}", count(n, "step")));
    let mut text = match (found.limit(), &found.goal, found.outcome_count()) {
        (Some(limit), Goal::Term(term, _), _) => {
            return format!("Incomplete search: {limit}. It did not reach `{}` in {states}.", excerpt(term));
        }
        (None, Goal::Term(term, steps), found) => {
            let (how_many, run) = (if found == 0 { "No" } else { "A" }, run(steps));
            return format!("{how_many} {run} reaches `{}`. The search saw {states}.", excerpt(term));
        }
        (Some(limit), ..) => {
            format!("Incomplete search: {limit}. It found {outcomes} in {states}, and there may be more.")
        }
        (None, Goal::Test, 0) => format!("No outcome passes the test, in all {states}."),
        (None, Goal::Test, _) => format!("Found an outcome that passes the test, after {states}."),
        (None, Goal::Every, _) => format!("{outcomes}, in {states}."),
    };
    if found.is_merged {
        text += " Steps that no other thread can observe were merged.";
    }
    if found.outcome_count() > found.outcomes().len() as u64 {
        text += &format!(" The nearest {} are listed; --max-outcomes lists more.", found.outcomes().len());
    }
    text + match found.diverges() {
        Some(true) => " A run can go on for ever.",
        Some(false) => " Every run ends.",
        None => " Whether a run can go on for ever is not known.",
    }
}

/// An outcome in a line.
pub(super) fn title<R: Relation>(outcome: &Outcome<R>, answer: &Answer) -> String {
    match outcome.stuck() {
        Some(stuck) => format!("{}, {stuck}", excerpt(outcome.config())),
        None if answer.is_final => answer.to_string(),
        None => excerpt(outcome.config()),
    }
}

/// The run to the outcome at `index`, unless the budget is already spent.
pub(super) fn replay<'a, R: Relation>(
    found: &mut Exploration<'a, R>,
    index: usize,
    budget: &Budget,
) -> Bounded<Trace<'a, R>> {
    budget.spend(0)?;
    found.path(index).map_err(|limit| limit.to_string())
}

/// The rules of the next step of a replay.
pub(super) fn next_rules<R: Relation>(path: &mut Trace<'_, R>, budget: &Budget) -> Bounded<Option<Vec<&'static str>>> {
    let rules = path.next().map(|step| step.derivation().rules());
    budget.rules(rules.as_deref().unwrap_or_default())?;
    if let Some(Ending::Limit(limit)) = path.ending() { Err(limit.to_string()) } else { Ok(rules) }
}

/// The choices that a replay makes, as `in 9 steps: CS_Par1×2, CS_Par2×3, forced×4`.
pub(super) fn schedule<R: Relation>(mut path: Trace<'_, R>, budget: &Budget) -> Bounded<String> {
    let mut runs: Vec<(Option<Vec<&str>>, u64)> = Vec::new();
    loop {
        let choice = path.upcoming_choice().map_err(|limit| limit.to_string())?;
        if next_rules(&mut path, budget)?.is_none() {
            break;
        }
        match runs.last_mut() {
            Some((last, length)) if *last == choice => *length += 1,
            _ => runs.push((choice, 1)),
        }
    }
    let steps = count(runs.iter().map(|(_, length)| length).sum(), "step");
    if runs.iter().all(|(choice, _)| choice.is_none()) {
        return Ok(format!("in {steps}"));
    }
    let describe = |(choice, length): &(Option<Vec<&str>>, u64)| {
        format!("{}×{length}", choice.as_ref().map_or("forced".to_owned(), |rules| rules.join(".")))
    };
    Ok(format!("in {steps}: {}", runs.iter().map(describe).collect::<Vec<_>>().join(", ")))
}
