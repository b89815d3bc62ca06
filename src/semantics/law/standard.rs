//! The five claims that can be made of any relation.

use super::{Choices, Failure, Law};
use crate::semantics::step::{Wanted, ask};
use crate::semantics::{Config, Relation, Search, successors};
use crate::{Limit, Limits};

type Check<R> = fn(&R, &Config<R>, &Limits) -> Result<(), Failure>;

/// `deterministic`, `strong-progress`, `values-are-normal`, `unique-normal-forms` and `normalizing`, in that order, as
/// claims about `relation` on the configurations that `generate` makes.
///
/// The last two search from each case. Test them under a small [`Limit::States`] if terms can grow for ever.
pub fn standard_laws<R: Relation + Clone + 'static>(
    relation: R,
    generate: impl Fn(&mut Choices) -> Config<R> + Clone + 'static,
) -> Vec<Law> {
    let claims: [(_, _, Check<R>); 5] = [
        ("deterministic", "No term has two different successors", deterministic),
        ("strong-progress", "Every term is a value or can step", strong_progress),
        ("values-are-normal", "No value can step", values_are_normal),
        ("unique-normal-forms", "No term reaches two different normal forms", unique_normal_forms),
        ("normalizing", "Every term reaches a normal form", normalizing),
    ];
    let law = |(name, claim, check): (_, _, Check<R>)| {
        let relation = relation.clone();
        Law::new(name, claim, generate.clone(), move |config, limits| check(&relation, config, limits))
    };
    claims.map(law).into()
}

fn deterministic<R: Relation>(relation: &R, config: &Config<R>, limits: &Limits) -> Result<(), Failure> {
    let steps = successors(relation, config, limits)?;
    let Some(other) = steps.iter().find(|step| step.config != steps[0].config) else { return Ok(()) };
    let [one, other] =
        [&steps[0], other].map(|step| format!("`{}` by {}", step.config, step.derivation.rules().join(", ")));
    Err(Failure::Refuted(format!("it steps to {one}, and to {other}")))
}

fn strong_progress<R: Relation>(relation: &R, config: &Config<R>, limits: &Limits) -> Result<(), Failure> {
    let stuck = ask(relation, config, Wanted::only(0), limits)?.stuck;
    stuck.map_or(Ok(()), |stuck| Err(Failure::Refuted(format!("it is not a value, and is {stuck}"))))
}

fn values_are_normal<R: Relation>(relation: &R, config: &Config<R>, limits: &Limits) -> Result<(), Failure> {
    match successors(relation, config, limits)?.first().filter(|_| relation.is_value(&config.term)) {
        Some(step) => Err(Failure::Refuted(format!("it is a value, but steps to `{}`", step.config))),
        None => Ok(()),
    }
}

fn unique_normal_forms<R: Relation>(relation: &R, config: &Config<R>, limits: &Limits) -> Result<(), Failure> {
    let limits = limits.clone().with(Limit::Outcomes, 2);
    let found = Search::new(relation, config.clone(), &limits).run();
    match (found.outcomes(), found.limit()) {
        ([one, other], _) => Err(Failure::Refuted(format!("it reaches `{}` and `{}`", one.config(), other.config()))),
        (_, Some(limit)) => Err(limit.clone().into()),
        (_, None) => Ok(()),
    }
}

fn normalizing<R: Relation>(relation: &R, config: &Config<R>, limits: &Limits) -> Result<(), Failure> {
    let found = Search::new(relation, config.clone(), limits).run();
    match (found.outcome_count(), found.limit()) {
        (0, Some(limit)) => Err(limit.clone().into()),
        (0, None) => Err(Failure::Refuted("every run from it goes on for ever".into())),
        _ => Ok(()),
    }
}
