//! What stands above a rule's line, apart from the step of a part.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Write};
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

use super::{Note, Relation, Shown};
use crate::base::grow;

/// A side condition or another judgement on which a rule rests. State it with [`Steps::given`](super::Steps::given).
///
/// It is drawn in derivations. Only a [`step`](Premise::step) is listed by [`rules`](super::Derivation::rules).
#[derive(Clone)]
pub struct Premise(pub(crate) Rc<Stated>);

pub(crate) struct Stated {
    pub rule: Option<&'static str>,
    pub claim: Claim,
    pub above: Vec<Premise>,
}

pub(crate) enum Claim {
    Holds(Shown),
    Step(Shown, Shown),
    /// It is written with an arrow, but is no step of a configuration.
    Gives(Shown, Shown),
}

impl Premise {
    /// A side condition, such as `n > 0`, which has no line above it.
    pub fn condition(claim: impl Display + 'static) -> Premise {
        Premise::new(None, Claim::Holds(Shown::text(claim)), Vec::new())
    }

    /// A judgement, such as `value (C 1)`, which follows by `rule` from `premises`.
    pub fn by(rule: &'static str, claim: impl Display + 'static, premises: Vec<Premise>) -> Premise {
        Premise::new(Some(rule), Claim::Holds(Shown::text(claim)), premises)
    }

    /// That `before` steps to `after`, by `rule` from `premises`. It is for a relation that finds whole derivations by
    /// itself; any other has [`Steps::inside`](super::Steps::inside).
    pub fn step<T: Display + 'static>(rule: &'static str, before: T, after: T, premises: Vec<Premise>) -> Premise {
        Premise::new(Some(rule), Claim::Step(Shown::text(before), Shown::text(after)), premises)
    }

    /// The side condition `predicate term`, with `term` as `R` prints it.
    pub(crate) fn about<R: Relation>(predicate: &'static str, term: &R::Term) -> Premise {
        let term = Shown::term::<R>(term);
        let claim = Shown::new(move |pen| {
            let is_word = term.is_word();
            write!(pen, "{predicate} {}", if is_word { "" } else { "(" })?;
            pen.within(Note::Part, |pen| term.write(pen))?;
            pen.write_str(if is_word { "" } else { ")" })
        });
        Premise::new(None, Claim::Holds(claim), Vec::new())
    }

    pub(crate) fn new(rule: Option<&'static str>, claim: Claim, above: Vec<Premise>) -> Premise {
        Premise(Rc::new(Stated { rule, claim, above }))
    }

    /// The rules of its derivation.
    pub(super) fn rules(&self) -> impl Iterator<Item = &'static str> {
        let mut pending = vec![self];
        let all = std::iter::from_fn(move || pending.pop().inspect(|premise| pending.extend(&premise.0.above)));
        all.filter_map(|premise| premise.0.rule)
    }
}

impl Drop for Stated {
    fn drop(&mut self) {
        grow(|| self.above.clear());
    }
}

impl fmt::Debug for Premise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.claim {
            Claim::Holds(claim) => claim.fmt(f),
            Claim::Step(before, after) | Claim::Gives(before, after) => write!(f, "{before} --> {after}"),
        }
    }
}

/// A name for a rule that is known only at run time. Each different name is stored once, until the program ends.
pub fn rule_name(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    names.get(name).copied().unwrap_or_else(|| {
        let kept: &'static str = Box::leak(name.into());
        names.insert(kept);
        kept
    })
}
