//! The meaning of a term in one go.

use std::rc::Rc;

use super::{Rules, Term};
use crate::base::grow;
use crate::semantics::{Config, Derivation, Ending, Inference, Relation, Scales, Trace, advance};
use crate::{Limit, LimitError, Limits, Nat};

/// The value of a sum, as a function. It is `None` if the term has anything but `C` and `P` in it.
pub fn eval(term: &Term, limits: &Limits) -> Result<Option<Nat>, LimitError> {
    Ok(match term {
        Term::Const(n) => Some(n.clone()),
        Term::Plus(left, right) => {
            let (left, right) = grow(|| (eval(left, limits), eval(right, limits)));
            left?.zip(right?).map(|(n, m)| limits.plus(n, &m)).transpose()?
        }
        Term::True | Term::False | Term::If(..) => None,
    })
}

/// The value of a sum, with its derivation from `E_Const` and `E_Plus`. It is `None` where [`eval`] is.
pub fn big_step(term: &Term, limits: &Limits) -> Result<Option<(Nat, Derivation)>, LimitError> {
    let mut inferences = Vec::new();
    let value = derive(term, &mut inferences, limits)?;
    inferences.reverse();
    Ok(value.map(|value| (value, Derivation(inferences))))
}

/// Appends the derivation backwards, since a conclusion is known only after its premises.
fn derive(term: &Term, backwards: &mut Vec<Inference>, limits: &Limits) -> Result<Option<Nat>, LimitError> {
    let (rule, premises, value) = match term {
        Term::Const(n) => ("E_Const", 0, n.clone()),
        Term::Plus(left, right) => {
            let Some(m) = grow(|| derive(right, backwards, limits))? else { return Ok(None) };
            let Some(n) = grow(|| derive(left, backwards, limits))? else { return Ok(None) };
            ("E_Plus", 2, limits.plus(n, &m)?)
        }
        Term::True | Term::False | Term::If(..) => return Ok(None),
    };
    backwards.push(Inference { rule, before: Rc::new(term.clone()), after: Rc::new(value.clone()), premises });
    Ok(Some(value))
}

/// Where the [`Trace`] of `term` ends, and how. After [`Ending::Limit`] the term is some earlier one.
pub fn run(term: &Term, rules: Rules, limits: &Limits) -> (Term, Ending) {
    // Under the funny rules a value can step, so a subterm is not finished before its parent moves.
    let finishes_subterms = !matches!(rules, Rules::FunnyValue | Rules::FunnyStep);
    let normal = if finishes_subterms { normalise(term, rules, &mut 0, limits) } else { Ok(term.clone()) };
    match normal {
        Ok(term) => {
            let (last, ending) = Trace::new(&rules, Config::new(term, ()), limits).finish();
            (last.term().clone(), ending)
        }
        Err(limit) => (term.clone(), Ending::Limit(limit)),
    }
}

/// Takes the trace's steps where they happen, without rebuilding the whole term after each.
fn normalise(term: &Term, rules: Rules, steps: &mut u64, limits: &Limits) -> Result<Term, LimitError> {
    let mut finish = |part: &Term| grow(|| normalise(part, rules, steps, limits));
    let (term, is_redex) = match term {
        Term::Plus(left, right) if rules.has_sums() => {
            let left = finish(left)?;
            let right =
                if rules != Rules::NoPlus2 && rules.is_value(&left) { finish(right)? } else { Term::clone(right) };
            let is_redex = matches!((&left, &right), (Term::Const(_), Term::Const(_)));
            (Term::plus(left, right), is_redex)
        }
        Term::If(test, yes, no) if rules.has_conditionals() => {
            let test = finish(test)?;
            let is_redex = matches!(test, Term::True | Term::False) || rules == Rules::ShortCircuit;
            (Term::If(test.into(), yes.clone(), no.clone()), is_redex)
        }
        _ => (term.clone(), false),
    };
    let mut config = Config::new(term, ());
    if !is_redex || !advance(&rules, &mut config, 0, &mut Scales::new(limits))? {
        return Ok(config.term().clone());
    }
    *steps += 1;
    limits.check(Limit::Steps, *steps)?;
    grow(|| normalise(config.term(), rules, steps, limits))
}
