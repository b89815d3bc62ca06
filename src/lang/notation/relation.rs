//! Traces and searches whose terms are in a book's notation.
//!
//! A derivation keeps its terms only as something to print. So each is printed, read back, and printed the book's way.

use std::fmt::{self, Display};
use std::hash::Hash;

use super::Notation;
use crate::lang::{classic, imp};
use crate::semantics::{Config, Deed, Ending, Inference, Premise, Relation, Sides, Steps, Trace, successors};
use crate::{LimitError, Limits, code};

/// A relation with the same steps and rules as another, whose terms print as a book writes them.
///
/// ```
/// use stackwright::lang::imp::{self, Commands};
/// use stackwright::lang::Notation;
/// use stackwright::semantics::{Config, Trace};
/// use stackwright::{Limits, Store};
///
/// let (limits, sf) = (Limits::default(), Notation::Sf.respell(Commands));
/// let start = Config::new(sf.term(imp::parse_cmd("X := 1 + 2", &limits)?), Store::empty());
/// assert_eq!(Trace::new(&sf, start, &limits).next().unwrap().config().to_string(), "X ::= ANum 3");
/// # Ok::<(), stackwright::syntax::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Respelt<R> {
    relation: R,
    style: Style,
}

/// A term of a [`Respelt`] relation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Spelling<T>(T, Style);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Style {
    Imp(Notation),
    Code(classic::Machine),
}

impl Notation {
    /// `relation`, whose terms are Imp's commands or expressions, in this notation.
    pub fn respell<R: Relation>(self, relation: R) -> Respelt<R> {
        Respelt { relation, style: Style::Imp(self) }
    }
}

impl classic::Machine {
    /// This machine, with its code in its own book's notation.
    pub fn respelt(self) -> Respelt<classic::Machine> {
        Respelt { relation: self, style: Style::Code(self) }
    }
}

impl<R> Respelt<R> {
    /// A term of the other relation, as one of this.
    pub fn term<T>(&self, term: T) -> Spelling<T> {
        Spelling(term, self.style)
    }

    /// What stands above the line of the first of `inferences`, which are a derivation.
    fn premises(&self, inferences: &[Inference]) -> Vec<Premise> {
        let mut later = Vec::new();
        let mut above = Vec::new();
        for (index, Inference { rule, before, after, above: stated, .. }) in inferences.iter().enumerate().rev() {
            above = stated.iter().filter_map(|premise| premise.clone().or_else(|| later.pop())).collect();
            if index > 0 {
                let (before, after) = (self.term(before.clone()), self.term(after.clone()));
                later.push(Premise::step(rule, before, after, std::mem::take(&mut above)));
            }
        }
        above
    }
}

impl<R: Relation> Relation for Respelt<R> {
    type Term = Spelling<R::Term>;
    type State = R::State;
    const SIDES: Sides = R::SIDES;

    fn step(&self, Spelling(term, _): &Self::Term, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        let config = Config::new(term.clone(), out.state().clone());
        let steps = successors(&self.relation, &config, out.limits())?;
        for step in &steps {
            let (inferences, next) = (step.derivation().inferences(), self.term(step.config().term().clone()));
            if let Some(focus) = &step.focus {
                out.focus(self.term(focus.clone()));
            }
            let (out, rule) = (out.given(|| self.premises(inferences)), inferences[0].rule());
            if step.writes { out.effect(rule, next, step.config().state().clone()) } else { out.axiom(rule, next) }?;
        }
        if steps.is_empty()
            && let Ending::Stuck(stuck) = Trace::new(&self.relation, config, out.limits()).finish().1
        {
            out.focus(self.term(stuck.part.clone()));
            return if stuck.is_underflow { out.underflow(stuck.reason()) } else { out.stuck(stuck.reason()) };
        }
        Ok(())
    }

    fn is_value(&self, term: &Self::Term) -> bool {
        self.relation.is_value(&term.0)
    }

    fn size(&self, term: &Self::Term) -> u64 {
        self.relation.size(&term.0)
    }

    fn result(&self, term: &Self::Term) -> Option<String> {
        self.relation.result(&term.0)
    }

    fn rule_names(&self) -> Vec<&'static str> {
        self.relation.rule_names()
    }

    fn deed(term: &Self::Term, rules: &[&str], state: &R::State) -> Option<Deed> {
        R::deed(&term.0, rules, state)
    }
}

impl<T: Display> Display for Spelling<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (text, limits) = (self.0.to_string(), Limits::none());
        let respelt = match self.1 {
            Style::Imp(notation) => imp::parse(&text, &limits).ok().map(|program| notation.program(&program).fmt(f)),
            Style::Code(machine) => {
                let code = code::parse(&text, &limits).ok().and_then(|listing| machine.read(&listing).ok());
                code.map(|code| match &code[..] {
                    [instr] if !text.starts_with('[') => machine.spell_one(instr).fmt(f),
                    list => machine.spell(list).fmt(f),
                })
            }
        };
        respelt.unwrap_or_else(|| f.write_str(&text))
    }
}
