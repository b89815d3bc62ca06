//! The meaning of a term in one go.

use super::{Rules, Term};
use crate::base::grow;
use crate::lang::fold::fold;
use crate::semantics::{Config, Derivation, Ending, Inference, Relation, Scales, Shown, Trace, advance};
use crate::{Limit, LimitError, Limits, Nat};

/// The value of a sum, as a function. It is `None` if the term has anything but `C` and `P` in it.
pub fn eval(term: &Term, limits: &Limits) -> Result<Option<Nat>, LimitError> {
    fold(term, Term::subterms, |term, values| match term {
        Term::Const(n) => Ok(Some(n.clone())),
        Term::Plus(..) => Option::zip(values.take(), values.take()).map(|(n, m)| limits.plus(n, &m)).transpose(),
        Term::True | Term::False | Term::If(..) => Ok(None),
    })
}

/// The value of a sum, with its derivation from `E_Const` and `E_Plus`. It is `None` where [`eval`] is.
pub fn big_step(term: &Term, limits: &Limits) -> Result<Option<(Nat, Derivation)>, LimitError> {
    // The derivation is built backwards, since a conclusion is known only after its premises.
    let mut inferences = Vec::new();
    let value = fold(
        term,
        |term| term.subterms().rev(),
        |term, values| {
            let (rule, premises, value) = match term {
                Term::Const(n) => ("E_Const", 0, n.clone()),
                Term::Plus(..) => match Option::zip(values.take(), values.take()) {
                    Some((m, n)) => ("E_Plus", 2, limits.plus(n, &m)?),
                    None => return Ok(None),
                },
                Term::True | Term::False | Term::If(..) => return Ok(None),
            };
            let (before, after) = (Shown::text(term.clone()), Shown::text(value.clone()));
            inferences.push(Inference { rule, before, after, sides: Rules::SIDES, above: vec![None; premises] });
            Ok::<_, LimitError>(Some(value))
        },
    )?;
    inferences.reverse();
    Ok(value.map(|value| (value, Derivation(inferences))))
}

/// Where the [`Trace`] of `term` ends, and how. After [`Ending::Limit`] the term is some earlier one.
pub fn run(term: &Term, rules: Rules, limits: &Limits) -> (Term, Ending) {
    // Under the funny rules a value can step, so a subterm is not finished before its parent moves.
    let finishes_subterms = !matches!(rules, Rules::FunnyValue | Rules::FunnyStep);
    let normal = if finishes_subterms { Run { rules, limits, steps: 0 }.normalise(term) } else { Ok(term.clone()) };
    match normal {
        Ok(term) => {
            let (last, ending) = Trace::new(&rules, Config::new(term, ()), limits).finish();
            (last.term().clone(), ending)
        }
        Err(limit) => (term.clone(), Ending::Limit(limit)),
    }
}

/// Takes the trace's steps where they happen, without rebuilding the whole term after each.
struct Run<'l> {
    rules: Rules,
    limits: &'l Limits,
    steps: u64,
}

impl Run<'_> {
    fn normalise(&mut self, term: &Term) -> Result<Term, LimitError> {
        let rules = self.rules;
        grow(|| match term {
            Term::Plus(..) if rules.has_sums() => {
                let (first, later) = term.summands();
                later.into_iter().try_rfold(self.normalise(first)?, |left, right| {
                    let steps_right = rules != Rules::NoPlus2 && rules.is_value(&left);
                    let right = if steps_right { self.normalise(right)? } else { Term::clone(right) };
                    let is_redex = matches!((&left, &right), (Term::Const(_), Term::Const(_)));
                    self.reduce(Term::plus(left, right), is_redex)
                })
            }
            Term::If(test, yes, no) if rules.has_conditionals() => {
                let test = self.normalise(test)?;
                let is_redex = matches!(test, Term::True | Term::False) || rules == Rules::ShortCircuit;
                self.reduce(Term::If(test.into(), yes.clone(), no.clone()), is_redex)
            }
            _ => Ok(term.clone()),
        })
    }

    /// Goes on from a term whose subterms have taken their steps.
    fn reduce(&mut self, term: Term, is_redex: bool) -> Result<Term, LimitError> {
        let mut config = Config::new(term, ());
        if !is_redex || !advance(&self.rules, &mut config, 0, &mut Scales::new(self.limits))? {
            return Ok(config.term().clone());
        }
        self.steps += 1;
        self.limits.check(Limit::Steps, self.steps)?;
        self.normalise(config.term())
    }
}
