//! Terms with variables, which are matched against closed terms or filled in to make them.

use std::sync::Arc;

use super::term::Form;
use super::{Constructor, Term};
use crate::base::grow;
use crate::{Limit, LimitError, Limits, Nat, Node, Tree};

pub enum Pattern {
    Variable(usize),
    Closed(Term),
    Built(Arc<Constructor>, Vec<Node<Pattern>>),
    Arithmetic(Arithmetic, [Node<Pattern>; 2]),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    Plus,
    Minus,
    Times,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    /// An equation that the rule does not state: it gives a variable to some arithmetic.
    Defines,
    NotEqual,
    Less,
    LessEq,
}

/// What each variable of a rule is known to be.
pub type Bindings = [Option<Term>];

impl Tree for Pattern {
    fn size(&self) -> u64 {
        self.parts().iter().map(Node::size).fold(1, u64::saturating_add)
    }
}

impl Pattern {
    pub fn parts(&self) -> &[Node<Pattern>] {
        match self {
            Pattern::Variable(_) | Pattern::Closed(_) => &[],
            Pattern::Built(_, fields) => fields,
            Pattern::Arithmetic(_, operands) => operands,
        }
    }

    /// This pattern and all inside it.
    pub(super) fn walk(&self) -> impl Iterator<Item = &Pattern> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.parts().iter().map(|it| &**it))))
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = usize> {
        self.walk().filter_map(|part| if let Pattern::Variable(index) = part { Some(*index) } else { None })
    }

    /// The term that this is, or `None` if one of its variables is not known.
    pub fn fill(&self, bindings: &Bindings, limits: &Limits) -> Result<Option<Term>, LimitError> {
        let mut parts = Vec::with_capacity(self.parts().len());
        for part in self.parts() {
            let Some(term) = grow(|| part.fill(bindings, limits))? else { return Ok(None) };
            parts.push(term);
        }
        Ok(match self {
            Pattern::Variable(index) => bindings[*index].clone(),
            Pattern::Closed(term) => Some(term.clone()),
            Pattern::Built(constructor, _) => {
                let term = Term::built(constructor, parts);
                limits.check(Limit::Nodes, term.size())?;
                Some(term)
            }
            Pattern::Arithmetic(operator, _) => {
                let operands = parts[0].number().cloned().zip(parts[1].number());
                operands.map(|(a, b)| operator.apply(a, b, limits)).transpose()?.map(Term::nat)
            }
        })
    }

    /// Whether this can be `term`. It binds its unknown variables to make it so.
    pub(super) fn matches(&self, term: &Term, bindings: &mut Bindings, limits: &Limits) -> Result<bool, LimitError> {
        match (self, &term.0) {
            (Pattern::Variable(index), _) => Ok(bindings[*index].get_or_insert_with(|| term.clone()) == term),
            (Pattern::Built(constructor, parts), Form::Built(built)) if *constructor == built.constructor => {
                grow(|| Pattern::all_match(parts.iter().zip(&built.fields), bindings, limits))
            }
            (Pattern::Built(..), _) => Ok(false),
            (Pattern::Arithmetic(Arithmetic::Plus, [a, b]), Form::Nat(sum)) => {
                let (known, other) = match b.fill(bindings, limits)? {
                    None => (a.fill(bindings, limits)?, b),
                    known => (known, a),
                };
                match known.as_ref().and_then(Term::number).filter(|&known| known <= sum) {
                    Some(known) => grow(|| other.matches(&Term::nat(sum - known), bindings, limits)),
                    None => Ok(false),
                }
            }
            _ => Ok(self.fill(bindings, limits)?.as_ref() == Some(term)),
        }
    }

    pub(super) fn all_match<'p>(
        pairs: impl Iterator<Item = (&'p Node<Pattern>, &'p Term)>,
        bindings: &mut Bindings,
        limits: &Limits,
    ) -> Result<bool, LimitError> {
        for (pattern, term) in pairs {
            if !pattern.matches(term, bindings, limits)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Arithmetic {
    fn apply(self, a: Nat, b: &Nat, limits: &Limits) -> Result<Nat, LimitError> {
        match self {
            Arithmetic::Plus => limits.plus(a, b),
            Arithmetic::Minus => Ok(a - b),
            Arithmetic::Times => limits.times(a, b),
        }
    }
}

impl Comparison {
    pub(super) fn is_equation(self) -> bool {
        matches!(self, Comparison::Equal | Comparison::Defines)
    }

    pub(super) fn holds(self, a: &Term, b: &Term) -> bool {
        match self {
            Comparison::Equal | Comparison::Defines => a == b,
            Comparison::NotEqual => a != b,
            Comparison::Less => a.number() < b.number(),
            Comparison::LessEq => a.number() <= b.number(),
        }
    }

    pub(super) fn symbol(self) -> &'static str {
        ["=", "=", "<>", "<", "<="][self as usize]
    }
}
