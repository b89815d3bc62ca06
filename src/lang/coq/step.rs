//! A file's step relation, as a [`Relation`].

use std::fmt;
use std::sync::Arc;

use super::read::Vocabulary;
use super::rules::{Generator, Solver, Term, Theory};
use crate::semantics::{Config, Law, Relation, Steps, standard_laws};
use crate::syntax::ParseError;
use crate::{LimitError, Limits, Tree};

/// The rules of one inductive relation between two terms of one type. A trace takes them in the file's order.
#[derive(Clone)]
pub struct Rules {
    pub(super) theory: Arc<Theory>,
    pub(super) vocabulary: Arc<Vocabulary>,
    pub(super) relation: usize,
    pub(super) values: Option<usize>,
    /// Telling a value runs rules too.
    pub(super) limits: Limits,
}

impl Rules {
    /// Reads a closed term of the relation's type. It may use the terms that the file names.
    pub fn parse(&self, text: &str, limits: &Limits) -> Result<Term, ParseError> {
        let sort = self.theory.relations[self.relation].sorts[0];
        self.vocabulary.term(text, sort, &self.theory, limits).map_err(|fault| fault.located(text))
    }

    /// The full name of the predicate that says which terms are values. Without one, every normal form is a value.
    pub fn values(&self) -> Option<&str> {
        self.values.map(|values| &*self.theory.relations[values].name)
    }

    /// The [`standard_laws`], on terms enumerated from the type. There are none if it has no term.
    pub fn laws(&self) -> Vec<Law> {
        self.laws_of(self.clone())
    }

    /// As [`laws`](Rules::laws), but of another relation on the same terms, such as this one
    /// [`Without`](crate::semantics::Without) a rule.
    pub fn laws_of<R: Relation<Term = Term, State = ()> + Clone + 'static>(&self, relation: R) -> Vec<Law> {
        let generator = Generator::new(&self.theory, self.relation, self.values).map(Arc::new);
        generator
            .map_or_else(Vec::new, |it| standard_laws(relation, move |choices| Config::new(it.generate(choices), ())))
    }

    fn tell_value(&self, term: &Term, solver: &mut Solver<'_>) -> Result<bool, LimitError> {
        match self.values {
            Some(values) => Ok(solver.derive(values, std::slice::from_ref(term))?.is_some()),
            None => Ok(solver.steps(self.relation, term)?.is_empty()),
        }
    }
}

impl Relation for Rules {
    type Term = Term;
    type State = ();

    fn step(&self, term: &Term, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        let mut solver = Solver::new(&self.theory, out.limits());
        let steps = solver.steps(self.relation, term)?;
        for _ in 0..TOLLS_PER_LEVEL {
            out.inside("", &Descent, &solver.deepest, |_| term.clone())?;
        }
        let dead_ends = if steps.is_empty() { std::mem::take(&mut solver.dead_ends) } else { Vec::new() };
        for mut step in steps {
            out.given(|| step.premises).axiom(step.rule, step.arguments.swap_remove(1))?;
        }
        // `is_value` has no way to report a limit, so it is reported here.
        if self.values.is_none() || self.tell_value(term, &mut solver)? {
            return Ok(());
        }
        for part in dead_ends.into_iter().filter(|part| part.sort() == term.sort()) {
            if !self.tell_value(&part, &mut solver)? {
                out.focus(part);
                break;
            }
        }
        Ok(())
    }

    fn is_value(&self, term: &Term) -> bool {
        self.tell_value(term, &mut Solver::new(&self.theory, &self.limits)).unwrap_or(false)
    }

    fn size(&self, term: &Term) -> u64 {
        term.size()
    }

    fn rule_names(&self) -> Vec<&'static str> {
        let steps = self.theory.support(self.relation).filter(|relation| relation.is_step());
        steps.flat_map(|relation| &relation.rules).map(|rule| rule.name).collect()
    }
}

/// A level of interpreted rules is slower than one of a built-in language, so it pays more.
const TOLLS_PER_LEVEL: usize = 4;

/// So many parts, one inside another, with no step. [`Steps`] bounds the time of a whole run by charging for each deep
/// part that is entered. The interpreter enters none, so it pays by going down these.
struct Descent;

impl Relation for Descent {
    type Term = u64;
    type State = ();

    fn step(&self, levels: &u64, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        levels.checked_sub(1).map_or(Ok(()), |below| out.inside("", self, &below, |levels| levels))
    }

    fn is_value(&self, _: &u64) -> bool {
        true
    }
}

impl fmt::Debug for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.theory.relations[self.relation].name)
    }
}
