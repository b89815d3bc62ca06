//! A relation less some of its rules.

use std::error::Error;
use std::fmt::{self, Display};

use super::{Deed, Pen, Relation, Sides, Steps, rule_name};
use crate::LimitError;
use crate::syntax::excerpt;

/// The steps of a relation whose derivations use none of some rules. It shows what those rules are for.
///
/// ```
/// use stackwright::Limits;
/// use stackwright::lang::toy::{self, Rules};
/// use stackwright::semantics::{Config, Ending, Trace, Without};
///
/// let limits = Limits::default();
/// let rules = Without::new(Rules::Arith, ["ST_Plus1"])?;
/// let term = toy::parse("(1 + 2) + 3", Rules::Arith, &limits)?;
/// assert!(matches!(Trace::new(&rules, Config::new(term, ()), &limits).finish().1, Ending::Stuck(_)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Without<R> {
    pub(crate) relation: R,
    pub(crate) dropped: Vec<&'static str>,
}

impl<R: Relation> Without<R> {
    /// `relation` without `rules`, which must be among its [`rule_names`](Relation::rule_names) if it lists any.
    pub fn new(relation: R, rules: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, UnknownRule> {
        let known = relation.rule_names();
        let find = |rule: &str| match known.is_empty() || known.contains(&rule) {
            true => Ok(rule_name(rule)),
            false => Err(UnknownRule { rule: excerpt(rule), known: known.clone() }),
        };
        let dropped = rules.into_iter().map(|rule| find(rule.as_ref())).collect::<Result<_, _>>()?;
        Ok(Without { relation, dropped })
    }
}

impl<R: Relation> Relation for Without<R> {
    type Term = R::Term;
    type State = R::State;
    const SIDES: Sides = R::SIDES;

    fn step(&self, _: &R::Term, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        out.all_but(&self.relation, &self.dropped)
    }

    fn is_value(&self, term: &R::Term) -> bool {
        self.relation.is_value(term)
    }

    fn size(&self, term: &R::Term) -> u64 {
        self.relation.size(term)
    }

    fn result(&self, term: &R::Term) -> Option<String> {
        self.relation.result(term)
    }

    // The dropped rules are still named, since an empty list would admit any name.
    fn rule_names(&self) -> Vec<&'static str> {
        self.relation.rule_names()
    }

    fn write(term: &R::Term, pen: &mut Pen<'_>) -> fmt::Result {
        R::write(term, pen)
    }

    fn deed(term: &R::Term, rules: &[&str], state: &R::State) -> Option<Deed> {
        R::deed(term, rules, state)
    }
}

/// A rule cannot be dropped, because the relation has none of that name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownRule {
    rule: String,
    known: Vec<&'static str>,
}

impl Display for UnknownRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "there is no rule `{}` here; the rules are {}", self.rule, self.known.join(", "))
    }
}

impl Error for UnknownRule {}
