//! The laws of the toy terms, from SF's Smallstep.

use super::generate::{Both, refuted};
use crate::lang::toy::{self, Rules, Term};
use crate::semantics::{
    Choices, Config, Failure, Law, Relation, Step, Trace, UnknownRule, Without, reaches, standard_laws, successors,
};
use crate::{Limits, Nat};

/// The [`standard_laws`], as claims about one set of rules. For the broken sets, some are false.
pub fn of_rules(rules: Rules) -> Vec<Law> {
    standard_laws(rules, move |choices| config(term(choices, rules)))
}

/// The same claims, about `rules` less those named in `dropped`.
pub fn of_rules_without(
    rules: Rules,
    dropped: impl IntoIterator<Item = impl AsRef<str>>,
) -> Result<Vec<Law>, UnknownRule> {
    Ok(standard_laws(Without::new(rules, dropped)?, move |choices| Config::new(term(choices, rules), ())))
}

pub(super) fn term(choices: &mut Choices, rules: Rules) -> Term {
    let constructors = if rules.has_sums() { 0 } else { 2 }..if rules.has_conditionals() { 5 } else { 2 };
    let constructor = constructors.start + choices.node(&[0, 2, 0, 0, 3][constructors]);
    let mut child = || term(choices, rules).into();
    match constructor {
        0 => Term::Const(choices.number()),
        1 => Term::Plus(child(), child()),
        2 => Term::True,
        3 => Term::False,
        _ => Term::If(child(), child(), child()),
    }
}

pub(super) fn sum(choices: &mut Choices) -> Term {
    term(choices, Rules::Arith)
}

fn two_sums(choices: &mut Choices) -> Both<Term, Term> {
    Both(sum(choices), "and", sum(choices))
}

pub(super) fn laws() -> Vec<Law> {
    let standard = |rules| {
        of_rules(rules).into_iter().map(move |law| {
            let name = format!("{rules}/{}", law.name());
            law.renamed(name)
        })
    };
    let about_sums = [
        Law::new("multi/reflexive", "Every term reaches itself", sum, |t, limits| must_reach(t, t, limits)),
        Law::new("multi/contains-step", "A term reaches each of its successors", sum, |t, limits| {
            after_one_step(t, limits)?.try_for_each(|next| must_reach(t, &next, limits))
        }),
        Law::new("multi/transitive", "What a term reaches in two stages, it reaches", sum, |t, limits| {
            let mut middles = reached(t, limits)?.into_iter();
            middles.try_for_each(|middle| {
                reached(&middle, limits)?.iter().try_for_each(|last| must_reach(t, last, limits))
            })
        })
        .with_effort(100, 30, 15),
        Law::new("multi/plus1", "Steps of t1 lift to P t1 t2", two_sums, |Both(t1, _, t2), limits| {
            lifts(t1, |t1| Term::plus(t1, t2.clone()), limits)
        })
        .with_effort(500, 100, 20),
        Law::new(
            "multi/plus2",
            "Steps of t2 lift to P t1 t2 when t1 is a value",
            two_sums,
            |Both(t1, _, t2), limits| {
                if Rules::Arith.is_value(t1) {
                    lifts(t2, |t2| Term::plus(t1.clone(), t2), limits)
                } else {
                    Err(Failure::Vacuous)
                }
            },
        )
        .with_effort(1000, 500, 20),
        Law::new("big-step/function", "The big-step relation is the evaluation function", sum, |t, limits| {
            let (derived, _) = toy::big_step(t, limits)?.ok_or_else(|| refuted("it has no derivation"))?;
            Failure::unless_equal(("the derivation", derived), ("the function", value(t, limits)?))
        }),
        Law::new("big-step/small-step", "A sum steps to the value that it evaluates to", sum, |t, limits| {
            must_reach(t, &Term::Const(value(t, limits)?), limits)
        })
        .with_effort(1000, 300, 30),
        Law::new("big-step/preserved", "A step keeps a term's value", sum, |t, limits| {
            let before = value(t, limits)?;
            let keeps = |next| Failure::unless_equal(("it", &before), ("its successor", &value(&next, limits)?));
            after_one_step(t, limits)?.try_for_each(keeps)
        }),
    ];
    [Rules::Arith, Rules::Bool].into_iter().flat_map(standard).chain(about_sums).collect()
}

fn config(term: Term) -> Config<Rules> {
    Config::new(term, ())
}

fn term_after(step: Step<Rules>) -> Term {
    step.config().term().clone()
}

fn after_one_step(term: &Term, limits: &Limits) -> Result<impl Iterator<Item = Term>, Failure> {
    Ok(successors(&Rules::Arith, &config(term.clone()), limits)?.into_iter().map(term_after))
}

/// The terms of the run from `term`, itself included.
fn reached(term: &Term, limits: &Limits) -> Result<Vec<Term>, Failure> {
    let later = Trace::new(&Rules::Arith, config(term.clone()), limits).steps()?.into_iter().map(term_after);
    Ok([term.clone()].into_iter().chain(later).collect())
}

fn must_reach(from: &Term, to: &Term, limits: &Limits) -> Result<(), Failure> {
    let run = reaches(&Rules::Arith, &config(from.clone()), &config(to.clone()), limits)?;
    let last = run.map(|mut steps| steps.pop().map_or(from.clone(), term_after));
    Failure::unless(last.as_ref() == Some(to), format_args!("`{from}` does not reach `{to}`"))
}

fn lifts(part: &Term, context: impl Fn(Term) -> Term, limits: &Limits) -> Result<(), Failure> {
    reached(part, limits)?.into_iter().try_for_each(|later| must_reach(&context(part.clone()), &context(later), limits))
}

fn value(term: &Term, limits: &Limits) -> Result<Nat, Failure> {
    toy::eval(term, limits)?.ok_or_else(|| refuted(format_args!("`{term}` has no value")))
}
