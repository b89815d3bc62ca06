//! The interpreter: it finds every derivation of a judgement, rule by rule.

use std::fmt::{self, Display};
use std::sync::Arc;

use super::{Comparison, Condition, Mode, Pattern, Rule, Term, Theory, term};
use crate::base::grow;
use crate::semantics::Premise;
use crate::{Limit, LimitError, Limits, Node};

/// A derivation that is under way takes about as much memory as this many nodes, beside its variables.
const NODES_PER_ATTEMPT: u64 = 16;

/// A judgement, with the last rule of its derivation and what stands above the line.
pub struct Solution {
    pub arguments: Vec<Term>,
    pub rule: &'static str,
    pub premises: Vec<Premise>,
}

/// A rule, some of whose premises have been shown.
#[derive(Clone)]
struct Attempt {
    bindings: Vec<Option<Term>>,
    /// In the order in which the rule states them.
    shown: Vec<Option<Premise>>,
}

/// Answers questions that the theory has been [prepared](Theory::prepare) for, all within one budget.
pub struct Solver<'s> {
    theory: &'s Theory,
    limits: &'s Limits,
    depth: u64,
    /// The greatest depth so far.
    pub deepest: u64,
    work: u64,
    /// Whether a step that is already known gets all its derivations, as it must if some rules may be dropped.
    is_thorough: bool,
    /// The terms that were asked to step and could not, innermost first.
    pub dead_ends: Vec<Term>,
}

impl<'s> Solver<'s> {
    pub fn new(theory: &'s Theory, limits: &'s Limits) -> Self {
        Solver { theory, limits, depth: 0, deepest: 0, work: 0, is_thorough: false, dead_ends: Vec::new() }
    }

    /// Every step of `term`.
    pub fn steps(&mut self, relation: usize, term: &Term) -> Result<Vec<Solution>, LimitError> {
        self.is_thorough = true;
        self.solve(relation, &[Some(term.clone()), None])
    }

    /// The first derivation of a closed judgement.
    pub fn derive(&mut self, relation: usize, arguments: &[Term]) -> Result<Option<Solution>, LimitError> {
        self.is_thorough = false;
        Ok(self.solve(relation, &Vec::from_iter(arguments.iter().cloned().map(Some)))?.pop())
    }

    fn solve(&mut self, relation: usize, given: &[Option<Term>]) -> Result<Vec<Solution>, LimitError> {
        let (inductive, mode) = (&self.theory.relations[relation], Mode::of(given.iter().map(Option::is_some)));
        let Some(Ok(orders)) = self.theory.plan((relation, mode)) else { unreachable!("every question is planned") };
        let one_will_do = given.iter().all(Option::is_some) && !(self.is_thorough && inductive.is_step());
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        self.limits.check(Limit::Calls, self.depth)?;
        let mut solutions = Vec::new();
        for (rule, order) in inductive.rules.iter().zip(orders) {
            self.apply(rule, order, given, &mut solutions)?;
            if one_will_do && !solutions.is_empty() {
                solutions.truncate(1);
                break;
            }
        }
        self.depth -= 1;
        if solutions.is_empty() && inductive.is_step() && mode == Mode::STEP {
            self.dead_ends.extend(given[0].clone());
        }
        Ok(solutions)
    }

    fn apply(
        &mut self,
        rule: &Rule,
        order: &[usize],
        given: &[Option<Term>],
        solutions: &mut Vec<Solution>,
    ) -> Result<(), LimitError> {
        self.spend(1 + rule.variables.len() as u64)?;
        let mut bindings = vec![None; rule.variables.len()];
        let inputs = rule.conclusion.iter().zip(given).filter_map(|(pattern, term)| Some((pattern, term.as_ref()?)));
        if !Pattern::all_match(inputs, &mut bindings, self.limits)? {
            return Ok(());
        }
        let mut attempts = vec![Attempt { bindings, shown: vec![None; order.len()] }];
        for &index in order {
            for attempt in std::mem::take(&mut attempts) {
                self.show(&rule.premises[index], index, attempt, &mut attempts)?;
            }
        }
        for Attempt { bindings, shown } in attempts {
            let arguments = self.fill(&rule.conclusion, &bindings)?.into_iter().flatten().collect();
            solutions.push(Solution { arguments, rule: rule.name, premises: shown.into_iter().flatten().collect() });
        }
        Ok(())
    }

    /// Adds to `next` each way in which `attempt` can meet `premise`, which is at `index` in its rule.
    fn show(
        &mut self,
        premise: &Condition,
        index: usize,
        attempt: Attempt,
        next: &mut Vec<Attempt>,
    ) -> Result<(), LimitError> {
        let given = self.fill(premise.patterns(), &attempt.bindings)?;
        let ways: Vec<(Vec<Term>, Option<Premise>)> = match *premise {
            Condition::Holds(relation, _) => {
                let solutions = grow(|| self.solve(relation, &given))?.into_iter();
                solutions.map(|it| (it.arguments.clone(), Some(self.premise(relation, it)))).collect()
            }
            Condition::Fails(relation, _) => {
                let fails = grow(|| self.solve(relation, &given))?.is_empty();
                let judgement = self.judgement(relation, given.into_iter().flatten().collect());
                let denial = fmt::from_fn(move |f| write!(f, "~ {judgement}"));
                fails.then(|| (Vec::new(), Some(Premise::condition(denial)))).into_iter().collect()
            }
            Condition::Compare(comparison, _) => {
                // The unknown side of an equation is whatever the other side is.
                let sides = given[0].clone().or(given[1].clone()).zip(given[1].clone().or(given[0].clone()));
                let way = |(a, b): (Term, Term)| {
                    let sides = vec![a.clone(), b.clone()];
                    let fact = fmt::from_fn(move |f| write!(f, "{a} {} {b}", comparison.symbol()));
                    (sides, (comparison != Comparison::Defines).then(|| Premise::condition(fact)))
                };
                sides.filter(|(a, b)| comparison.holds(a, b)).map(way).into_iter().collect()
            }
        };
        for (mut attempt, (terms, shown)) in std::iter::repeat_n(attempt, ways.len()).zip(ways) {
            self.spend(NODES_PER_ATTEMPT + attempt.bindings.len() as u64)?;
            if Pattern::all_match(premise.patterns().iter().zip(&terms), &mut attempt.bindings, self.limits)? {
                attempt.shown[index] = shown;
                next.push(attempt);
            }
        }
        Ok(())
    }

    fn fill(&self, patterns: &[Node<Pattern>], bindings: &[Option<Term>]) -> Result<Vec<Option<Term>>, LimitError> {
        patterns.iter().map(|pattern| pattern.fill(bindings, self.limits)).collect()
    }

    fn premise(&self, relation: usize, Solution { arguments, rule, premises }: Solution) -> Premise {
        match &arguments[..] {
            [before, after] if self.theory.relations[relation].is_step() => {
                Premise::step(rule, before.clone(), after.clone(), premises)
            }
            _ => Premise::by(rule, self.judgement(relation, arguments), premises),
        }
    }

    fn judgement(&self, relation: usize, arguments: Vec<Term>) -> impl Display + use<> {
        let name = Arc::clone(&self.theory.relations[relation].name);
        fmt::from_fn(move |f| term::applied(name.rsplit('.').next().unwrap_or_default(), &arguments, f))
    }

    fn spend(&mut self, work: u64) -> Result<(), LimitError> {
        self.work += work;
        self.limits.poll().and(self.limits.check(Limit::Nodes, self.work))
    }
}
