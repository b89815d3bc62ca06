//! A search in print: what the formats share.

use super::budget::Bounded;
use super::frames::count;
use super::{Answer, Budget};
use crate::Limit;
use crate::semantics::{Deed, Ending, Exploration, Goal, Outcome, Relation, Search, Trace};
use crate::syntax::excerpt;

/// How much of an endless graph is drawn.
const FIRST_STATES: u64 = 120;

/// What the search established, in a few sentences.
pub(super) fn summary<R: Relation>(found: &Exploration<'_, R>) -> String {
    match found.outcomes().len() {
        listed if found.outcome_count() > listed as u64 => {
            format!("{} The nearest {listed} are listed; --max-outcomes lists more.", findings(found))
        }
        _ => findings(found),
    }
}

fn findings<R: Relation>(found: &Exploration<'_, R>) -> String {
    let merged = if found.is_merged { " (with steps merged)" } else { " (with no steps merged)" };
    let (states, outcomes) = (count(found.states(), "state") + merged, count(found.outcome_count(), "outcome"));
    let run = |steps: &Option<u64>| steps.map_or("run".into(), |n| format!("run of exactly {}", count(n, "step")));
    let text = match (found.limit(), &found.goal, found.outcome_count()) {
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

/// How long a replay is, and then a line for each turn that it takes where it has a choice. In a language with threads,
/// that is who did what to the store.
pub(super) fn schedule<R: Relation>(mut path: Trace<'_, R>, budget: &Budget) -> Bounded<Vec<String>> {
    let (mut turns, mut steps, mut had_choice) = (Vec::<(String, Vec<String>)>::new(), 0, false);
    loop {
        let term = path.config().term().clone();
        let has_threads = R::deed(&term, &[], path.config().state()).is_some();
        let choice = if has_threads { None } else { path.upcoming_choice().map_err(|limit| limit.to_string())? };
        let Some(rules) = next_rules(&mut path, budget)? else { break };
        (steps, had_choice) = (steps + 1, had_choice || path.had_choice());
        let (who, what) = match (R::deed(&term, &rules, path.config().state()), choice) {
            (Some(Deed { thread, access: Some(access), .. }), _) => (thread, excerpt(access)),
            (_, Some(rules)) => (format!("step {steps}"), format!("takes {}", rules.join(", "))),
            _ => continue,
        };
        match turns.last_mut() {
            Some((last, deeds)) if *last == who => deeds.push(what),
            _ => turns.push((who, vec![what])),
        }
    }
    let turns =
        turns.into_iter().filter(|_| had_choice).map(|(who, what)| format!("{who} {}", abridged(what, 8).join(", ")));
    let turns = abridged(turns.collect(), 24);
    let length = format!("in {}{}", count(steps, "step"), if turns.is_empty() { "" } else { ":" });
    Ok([length].into_iter().chain(turns).collect())
}

/// `items`, less the middle ones if there are more than `most`.
fn abridged(mut items: Vec<String>, most: usize) -> Vec<String> {
    if items.len() > most + 1 {
        let middle = most / 2..items.len() - most / 2;
        items.splice(middle.clone(), [format!("({} more)", middle.len())]);
    }
    items
}

/// Gives `draw` the first levels of the graph of a search that did not end, with every step an edge, and a summary.
pub(super) fn first_levels<R: Relation, T>(
    found: &Exploration<'_, R>,
    draw: impl FnOnce(&mut Exploration<'_, R>, String) -> T,
) -> T {
    let limits = found.limits().clone().with(Limit::States, FIRST_STATES);
    let mut first = Search::new(found.relation(), found.start().clone(), &limits).full().run();
    let levels = count(first.depth().saturating_sub(1), "step");
    let caption = format!("{} The graph shows the first {levels} of every run.", findings(found));
    draw(&mut first, caption)
}
