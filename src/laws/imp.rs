//! The laws of Imp: its several meanings agree.

use std::collections::HashSet;

use super::generate::{self, Both, final_store, in_store, refuted, short};
use super::machines::run_failure;
use crate::lang::imp::{self, Cmd, Commands};
use crate::prelude::*;
use crate::semantics::{
    Choices, Config, Ending, Exploration, Failure, Law, Relation, Search, Trace, reaches, successors,
};

/// The largest final `X` that the `par` loop is asked for.
const MOST_ROUNDS: usize = 20;
const LOOP: &str = "par Y := 1 with while Y = 0 do X := X + 1 end end";

pub(super) fn laws() -> Vec<Law> {
    vec![
        deterministic(),
        small_step_agrees(Commands),
        engines_agree(),
        one_round(),
        any_rounds(),
        any_outcome(),
        search_agrees(),
    ]
}

fn program(choices: &mut Choices) -> Both<Cmd, Store> {
    in_store(generate::sequential(choices), choices)
}

fn deterministic() -> Law {
    let claim = "Without `par`, no configuration of a run has two successors";
    Law::new("imp/deterministic", claim, program, |Both(cmd, _, store), limits| {
        let (mut config, limits) = (Config::new(cmd.clone(), store.clone()), short(limits));
        for _ in 0..40 {
            match &successors(&Commands, &config, &limits).map_err(|_| Failure::Vacuous)?[..] {
                [] => break,
                [only] => config = only.config().clone(),
                _ => return Err(refuted(format_args!("it reaches `{config}`, which has a choice"))),
            }
        }
        Ok(())
    })
    .with_effort(2000, 500, 30)
}

pub(super) fn small_step_agrees<R: Relation<Term = Cmd, State = Store> + 'static>(relation: R) -> Law {
    let claim = "Without `par`, small steps end in the store that the big step gives";
    Law::new("imp/small-step", claim, program, move |Both(cmd, _, store), limits| {
        let expected = final_store(cmd, store, limits)?;
        match Trace::new(&relation, Config::new(cmd.clone(), store.clone()), limits).finish() {
            (last, Ending::Done) => Failure::unless_equal(("the big step", &expected), ("stepping", last.state())),
            (_, Ending::Stuck(stuck)) => Err(refuted(stuck)),
            (_, Ending::Limit(limit)) => Err(limit.into()),
        }
    })
    .with_effort(5000, 1000, 30)
}

fn engines_agree() -> Law {
    let claim = "Without `par`, every engine ends in the store that the big step gives";
    Law::new("imp/engines", claim, program, |Both(cmd, _, store), limits| {
        let (expected, code) = (final_store(cmd, store, limits)?, cmd.compile().map_err(refuted)?);
        let engines = [Engine::Reference, Engine::Vm, Engine::Auto].into_iter();
        engines.chain(Engine::has_jit().then_some(Engine::Jit)).try_for_each(|engine| {
            let mut found = store.clone();
            code.prepare(engine, limits.clone().with(Limit::Fuel, 1000))
                .run_in(HNil, &mut found)
                .map_err(run_failure)?;
            Failure::unless_equal(("the big step", &expected), (&format!("the engine {engine:?}"), &found))
        })
    })
    .with_effort(200, 300, 30)
}

fn one_round() -> Law {
    let claim = format!("With Y = 0, `{LOOP}` can go from X = n to X = n + 1, back at the same command");
    let case = |choices: &mut Choices| Both("X", "=", choices.number());
    Law::new("imp/par-body-round", claim, case, |Both(.., n), limits| comes_round(n.clone(), n + &Nat::ONE, limits))
        .with_effort(20, 100, 1)
}

fn any_rounds() -> Law {
    let claim =
        format!("With Y = 0, `{LOOP}` can go from X = 0 to any X up to {MOST_ROUNDS}, back at the same command");
    let case = |choices: &mut Choices| Both("X", "=", choices.below(MOST_ROUNDS + 1) as u64);
    Law::new("imp/par-body-rounds", claim, case, |Both(.., n), limits| comes_round(Nat::ZERO, Nat::from(*n), limits))
        .with_effort(MOST_ROUNDS as u64 + 1, 0, 0)
}

/// The `par` loop, about to start with this `X`.
fn par_loop(x: Nat) -> Result<Config<Commands>, Failure> {
    Ok(Config::new(imp::parse_cmd(LOOP, &Limits::default()).map_err(refuted)?, Store::from_iter([("X", x)])))
}

fn comes_round(from: Nat, to: Nat, limits: &Limits) -> Result<(), Failure> {
    let goal = par_loop(to)?;
    let run = reaches(&Commands, &par_loop(from)?, &goal, limits)?;
    Failure::unless(run.is_some(), format_args!("it does not reach `{goal}`"))
}

fn any_outcome() -> Law {
    let claim = format!("`{LOOP}` can end with any X, up to {MOST_ROUNDS}");
    Law::new(
        "imp/par-loop",
        claim,
        |choices| Both("X", "=", choices.below(MOST_ROUNDS + 1)),
        |Both(.., n), limits| {
            let start = par_loop(Nat::ZERO)?;
            let goal = Store::from_iter([("X", *n as u64), ("Y", 1)]);
            let mut found = Search::new(&Commands, start, limits).until(|end| Ok(*end.state() == goal)).run();
            found.limit().cloned().map_or(Ok(()), Err)?;
            Failure::unless(found.outcome_count() == 1, "no run ends so")?;
            paths_replay(&mut found)
        },
    )
    .with_effort(MOST_ROUNDS as u64 + 1, 0, 0)
}

/// This one is ours, not a book's.
pub(super) fn search_agrees() -> Law {
    let case = |choices: &mut Choices| {
        let threads = Cmd::par(generate::parallel(choices), generate::parallel(choices));
        in_store(Cmd::seq(threads, generate::parallel(choices)), choices)
    };
    let claim = "A search that merges steps finds the outcomes and endless runs that a full one does";
    Law::new("imp/search", claim, case, |Both(cmd, _, store), limits| {
        let start = Config::new(cmd.clone(), store.clone());
        let limits = short(limits).with(Limit::States, 1000).with(Limit::Outcomes, Limits::UNLIMITED);
        let full = Search::new(&Commands, start.clone(), &limits).full().run();
        if full.limit().is_some() {
            return Err(Failure::Vacuous);
        }
        let mut merged = Search::new(&Commands, start, &limits).run();
        merged.limit().cloned().map_or(Ok(()), Err)?;
        let [expected, found] = [&full, &merged]
            .map(|search| search.outcomes().iter().map(|outcome| outcome.config().clone()).collect::<HashSet<_>>());
        let why = format_args!("the full search finds {expected:?}, but the other finds {found:?}");
        Failure::unless(expected == found && full.outcome_count() == merged.outcome_count(), why)?;
        Failure::unless(full.diverges() == merged.diverges(), "they disagree on whether a run can go on for ever")?;
        paths_replay(&mut merged)
    })
    .with_effort(300, 400, 8)
}

fn paths_replay(found: &mut Exploration<'_, Commands>) -> Result<(), Failure> {
    (0..found.outcomes().len()).try_for_each(|index| {
        let (last, _) = found.path(index)?.finish();
        Failure::unless_equal(("the path", &last), ("the search", found.outcomes()[index].config()))
    })
}
