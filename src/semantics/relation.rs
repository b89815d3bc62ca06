//! The trait that a small-step semantics implements.

use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Pen, Shown, Space, State, Steps};
use crate::{LimitError, Limits};

/// A small-step semantics: which configurations a configuration steps to, and which terms are values.
///
/// A configuration is a [`Term`](Relation::Term) and a [`State`](Relation::State). Traces, searches, laws and every
/// output format are written against this trait alone.
///
/// ```
/// use stackwright::semantics::{Config, Relation, Steps, successors};
/// use stackwright::{LimitError, Limits};
///
/// struct Collatz;
///
/// impl Relation for Collatz {
///     type Term = u64;
///     type State = ();
///
///     fn step(&self, n: &u64, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
///         match n {
///             0 => out.stuck("the sequence starts from 1"),
///             1 => Ok(()),
///             n if n % 2 == 0 => out.axiom("Halve", n / 2),
///             n => out.axiom("Triple", 3 * n + 1),
///         }
///     }
///
///     fn is_value(&self, n: &u64) -> bool {
///         *n == 1
///     }
/// }
///
/// let steps = successors(&Collatz, &Config::new(5, ()), &Limits::default())?;
/// assert_eq!(*steps[0].config().term(), 16);
/// assert_eq!(steps[0].derivation().rules(), ["Triple"]);
/// # Ok::<(), LimitError>(())
/// ```
pub trait Relation: Sized {
    /// What is rewritten. It is cloned at every level of a derivation, so share subterms, as [`Node`](crate::Node) does.
    ///
    /// The part about to change is found in the printed term, so a subterm should print inside its parent as it does
    /// alone, apart from brackets round it.
    type Term: Clone + Eq + Hash + Display + 'static;

    /// What a step reads and writes beside the term: `()`, a [`Store`](crate::Store), a heap or a stack.
    type State: State;

    /// How a derivation writes the term and the state on the two sides of a step.
    const SIDES: Sides = Sides::Slash;

    /// Tells `out` every rule that applies to `term`. A trace takes the first.
    fn step(&self, term: &Self::Term, out: &mut Steps<'_, Self>) -> Result<(), LimitError>;

    /// Whether `term` is a finished computation.
    fn is_value(&self, term: &Self::Term) -> bool;

    /// The number of nodes in `term`, which [`Limit::Nodes`](crate::Limit::Nodes) bounds after every step.
    /// Give it, in constant time, if a step can copy a subterm.
    fn size(&self, _term: &Self::Term) -> u64 {
        1
    }

    /// How the value `term` prints as a result, or `None` if the result is the state, as it is for a command.
    fn result(&self, term: &Self::Term) -> Option<String> {
        Some(term.to_string())
    }

    /// The names of the rules, against which [`Without`](super::Without) checks those that it is given.
    /// If there are none, it takes any name.
    fn rule_names(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// A smaller graph for [`Search`](super::Search) to walk in place of the relation's own.
    /// Only this crate can name the type, so it is no part of the public interface.
    #[doc(hidden)]
    fn reduced<'a>(
        &'a self,
        _start: &Config<Self>,
        _limits: &'a Limits,
    ) -> Result<Option<Box<dyn Space<Self> + 'a>>, LimitError> {
        Ok(None)
    }

    /// The relation's own graph, in a form that is quicker to walk. Like `reduced`, it is no part of the public interface.
    #[doc(hidden)]
    fn interned<'a>(
        &'a self,
        _start: &Config<Self>,
        _limits: &'a Limits,
    ) -> Result<Option<Box<dyn Space<Self> + 'a>>, LimitError> {
        Ok(None)
    }

    /// Prints `term` with its structure. Like `reduced`, it is no part of the public interface.
    #[doc(hidden)]
    fn write(term: &Self::Term, pen: &mut Pen<'_>) -> fmt::Result {
        pen.text(term)
    }

    /// In a language with threads, who did what when `term` stepped by `rules` and left `state`. It is not public either.
    #[doc(hidden)]
    fn deed(_term: &Self::Term, _rules: &[&str], _state: &Self::State) -> Option<Deed> {
        None
    }
}

/// How a judgement is written. A state that has neither a stack nor a store is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sides {
    /// `c / st ⟶ c' / st'`
    Slash,
    /// `a / st ⟶ a'`, for a relation that only reads the state.
    SlashOnLeft,
    /// `(code, stack) ⟶ (code', stack')`, with the store as a third in a step that changes it.
    Tuple,
    /// `⟨store, e⟩ ⟶ ⟨store', e'⟩`
    Angles,
}

/// A step as a schedule tells it.
pub struct Deed {
    pub thread: String,
    pub statement: Shown,
    /// What it did to the store, such as `reads X = 0`.
    pub access: Option<String>,
}

/// A term and a state. Cloning it shares the state.
pub struct Config<R: Relation> {
    pub(super) term: R::Term,
    pub(super) state: Arc<R::State>,
}

impl<R: Relation> Config<R> {
    /// `term`, about to run in `state`.
    pub fn new(term: R::Term, state: R::State) -> Self {
        Config { term, state: Arc::new(state) }
    }

    /// The same term and state, for another relation on them, such as this one [`Without`](super::Without) a rule.
    pub fn under<P: Relation<Term = R::Term, State = R::State>>(self) -> Config<P> {
        Config { term: self.term, state: self.state }
    }

    /// The term.
    pub fn term(&self) -> &R::Term {
        &self.term
    }

    /// The state.
    pub fn state(&self) -> &R::State {
        &self.state
    }
}

impl<R: Relation> Clone for Config<R> {
    fn clone(&self) -> Self {
        Config { term: self.term.clone(), state: Arc::clone(&self.state) }
    }
}

impl<R: Relation> PartialEq for Config<R> {
    fn eq(&self, other: &Self) -> bool {
        self.term == other.term && self.state == other.state
    }
}

impl<R: Relation> Eq for Config<R> {}

impl<R: Relation> Hash for Config<R> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.term, &self.state).hash(hasher);
    }
}

/// Prints as `term / state`, or as the term alone when the state shows nothing.
impl<R: Relation> Display for Config<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let view = self.state.view();
        if view.is_empty() { self.term.fmt(f) } else { write!(f, "{} / {view}", self.term) }
    }
}

impl<R: Relation> fmt::Debug for Config<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
