//! Closed statements, and how each is tested.

use super::fault::alternatives;
use super::rules::{Mode, Solver, Term};
use super::step::Rules;
use crate::semantics::{Config, Failure, Law, Verdict, reaches};
use crate::syntax::excerpt;
use crate::{LimitError, Limits};

#[derive(Clone)]
pub(super) struct Claim {
    pub relation: usize,
    pub subject: Subject,
    pub is_negated: bool,
}

#[derive(Clone)]
pub(super) enum Subject {
    Holds(Vec<Term>),
    /// `multi R a b`
    Reaches(Term, Term),
    Deterministic,
}

impl Claim {
    /// Tests the claim, which is called `name`. `rules` are those of its relation.
    pub fn test(&self, name: &str, rules: Rules, seed: u64, limits: &Limits) -> Verdict {
        let verdict = match self.subject.clone() {
            Subject::Holds(terms) => return self.once(name, limits, move |limits| derivation(&rules, &terms, limits)),
            Subject::Reaches(from, to) => {
                return self.once(name, limits, move |limits| run(&rules, &from, &to, limits));
            }
            // It is the first of the standard laws.
            Subject::Deterministic => {
                rules.laws().first().map_or(Verdict::Holds { cases: 0 }, |it| it.test(seed, limits))
            }
        };
        match verdict {
            Verdict::Refuted { cases, .. } if self.is_negated => Verdict::Holds { cases },
            Verdict::Holds { cases } if self.is_negated => {
                Verdict::Undecided { cases, reason: "no term that was tried has two successors".into() }
            }
            verdict => verdict,
        }
    }

    /// Tests a closed claim as a law with one case.
    fn once(&self, name: &str, limits: &Limits, decide: impl Fn(&Limits) -> Decision + 'static) -> Verdict {
        let (case, is_negated) = (name.to_owned(), self.is_negated);
        let check = move |_: &String, limits: &Limits| {
            let (is_true, why) = decide(limits)?;
            Failure::unless(is_true != is_negated, why)
        };
        Law::new(name, "", move |_| case.clone(), check).with_effort(1, 0, 0).test(0, limits)
    }
}

/// Whether a statement is true, and how that is known.
type Decision = Result<(bool, String), LimitError>;

fn derivation(rules: &Rules, arguments: &[Term], limits: &Limits) -> Decision {
    let (theory, mut solver) = (&rules.theory, Solver::new(&rules.theory, limits));
    if let Some(solution) = solver.derive(rules.relation, arguments)? {
        return Ok((true, format!("what it denies follows by {}", solution.rule)));
    }
    let can_step = theory.relations[rules.relation].is_step() && theory.is_prepared(rules.relation, Mode::STEP);
    let why = match can_step.then(|| solver.steps(rules.relation, &arguments[0])) {
        Some(Ok(steps)) if steps.is_empty() => format!("`{}` has no step", excerpt(&arguments[0])),
        Some(Ok(steps)) => {
            format!(
                "`{}` steps only to {}",
                excerpt(&arguments[0]),
                alternatives(steps.iter().map(|it| &it.arguments[1]))
            )
        }
        _ => "the rules do not derive it".into(),
    };
    Ok((false, why))
}

fn run(rules: &Rules, from: &Term, to: &Term, limits: &Limits) -> Decision {
    let found = reaches(rules, &Config::new(from.clone(), ()), &Config::new(to.clone(), ()), limits)?.is_some();
    Ok((found, format!("{} run from `{}` reaches `{}`", if found { "a" } else { "no" }, excerpt(from), excerpt(to))))
}
