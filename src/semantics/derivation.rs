//! Why a step may be taken, or why none may.

use std::fmt::{self, Display};

use super::{Claim, Premise, Shown, Sides};
use crate::base::grow;
use crate::syntax::excerpt;

/// A tree of inferences. That of a small step is a chain, from the whole term in to the part that changes.
// It is stored flat, each conclusion before its premises, so that no depth can overflow the stack.
#[derive(Clone, Debug)]
pub struct Derivation(pub(crate) Vec<Inference>);

impl Derivation {
    /// Every inference, each before its premises, and those from left to right.
    pub fn inferences(&self) -> &[Inference] {
        &self.0
    }

    /// The names of the rules, from the outside in.
    pub fn rules(&self) -> Vec<&'static str> {
        self.0.iter().map(Inference::rule).collect()
    }
}

/// One use of a rule, which concludes that a term steps, or evaluates, to another.
#[derive(Clone)]
pub struct Inference {
    pub(crate) rule: &'static str,
    pub(crate) before: Shown,
    pub(crate) after: Shown,
    pub(crate) sides: Sides,
    /// `None` stands for a step, which is one of the inferences that follow.
    pub(crate) above: Vec<Option<Premise>>,
}

impl Inference {
    /// Appends to `reversed`, which is a derivation written backwards, the steps among `premises`.
    /// It gives what then stands above their rule's line.
    pub(super) fn file(premises: &[Premise], sides: Sides, reversed: &mut Vec<Inference>) -> Vec<Option<Premise>> {
        let file = |premise: &Premise| {
            let (Some(rule), Claim::Step(before, after)) = (premise.0.rule, &premise.0.claim) else {
                return Some(premise.clone());
            };
            let above = grow(|| Inference::file(&premise.0.above, sides, reversed));
            reversed.push(Inference { rule, before: before.clone(), after: after.clone(), sides, above });
            None
        };
        let mut above: Vec<_> = premises.iter().rev().map(file).collect();
        above.reverse();
        above
    }

    /// The name of the rule.
    pub fn rule(&self) -> &'static str {
        self.rule
    }

    /// The term on the left of the conclusion.
    pub fn before(&self) -> &dyn Display {
        &self.before
    }

    /// The term on the right of the conclusion.
    pub fn after(&self) -> &dyn Display {
        &self.after
    }

    /// How many of the premises above the line are inferences. Side conditions and other judgements are not counted.
    pub fn premises(&self) -> usize {
        self.above.iter().filter(|premise| premise.is_none()).count()
    }
}

impl fmt::Debug for Inference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} --> {}", self.rule, self.before, self.after)
    }
}

/// Where and why a term that is not a value has no step.
#[derive(Clone)]
pub struct Stuck {
    pub(crate) part: Shown,
    pub(super) reason: String,
    pub(crate) is_underflow: bool,
    /// The program itself ended the run, which is no fault of the rules.
    pub(crate) is_failure: bool,
}

impl Stuck {
    /// The subterm at fault.
    pub fn part(&self) -> &dyn Display {
        &self.part
    }

    /// What is wrong with it.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl Display for Stuck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self {
            Stuck { is_failure: true, .. } => "failed",
            Stuck { is_underflow: true, .. } => "underflow",
            _ => "stuck",
        };
        write!(f, "{what} at `{}`: {}", excerpt(&self.part), self.reason)
    }
}

impl fmt::Debug for Stuck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
