//! The part of a configuration that is not the term, and how it is shown.

use std::fmt::{self, Display};
use std::hash::Hash;

use crate::{Name, Store};

/// What a step reads and writes beside the term.
pub trait State: Clone + Eq + Hash {
    /// The state as every output format shows it.
    fn view(&self) -> View;

    /// How many variables or slots it has, which a search counts towards [`Limit::Nodes`](crate::Limit::Nodes).
    /// Give it, in constant time, if hashing the state passes over some of them.
    fn size(&self) -> u64 {
        0
    }

    /// The view for a reader, in which a definition may show as its name. It is no part of the public interface.
    #[doc(hidden)]
    fn view_to_read(&self) -> View {
        self.view()
    }
}

impl State for () {
    fn view(&self) -> View {
        View::new()
    }
}

impl State for Store {
    fn view(&self) -> View {
        View::new().with_store(self.iter())
    }

    fn size(&self) -> u64 {
        self.iter().len() as u64
    }
}

/// A state, ready to print: a stack, a store, both or neither.
///
/// ```
/// use stackwright::semantics::View;
///
/// assert_eq!(View::new().with_stack([3, 4]).with_store([("X", 1)]).to_string(), "[3, 4] {X = 1}");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct View {
    pub(crate) stack: Option<Vec<String>>,
    pub(crate) types: Option<Vec<String>>,
    pub(crate) store: Option<Vec<(Name, String)>>,
}

impl View {
    /// A view of nothing.
    pub fn new() -> View {
        View::default()
    }

    /// This view, with names or locations and what they hold.
    #[must_use]
    pub fn with_store(self, bindings: impl IntoIterator<Item = (impl Into<Name>, impl Display)>) -> View {
        let store = bindings.into_iter().map(|(name, value)| (name.into(), value.to_string()));
        View { store: Some(store.collect()), ..self }
    }

    /// This view, with a stack, top first.
    #[must_use]
    pub fn with_stack(self, values: impl IntoIterator<Item = impl Display>) -> View {
        View { stack: Some(values.into_iter().map(|value| value.to_string()).collect()), types: None, ..self }
    }

    /// This view, with a stack of values and their types, top first.
    #[must_use]
    pub fn with_typed_stack(self, slots: impl IntoIterator<Item = (impl Display, impl Display)>) -> View {
        let (stack, types) = slots.into_iter().map(|(value, ty)| (value.to_string(), ty.to_string())).unzip();
        View { stack: Some(stack), types: Some(types), ..self }
    }

    /// Whether there is nothing to print. An empty stack is worth showing, and an empty store is not.
    pub(crate) fn is_empty(&self) -> bool {
        self.stack.is_none() && self.bindings().is_empty()
    }

    /// The bindings that `other` does not have. A step adds or rewrites some in place, so the rest line up from one end
    /// or the other.
    pub(crate) fn changed(&self, other: &View) -> &[(Name, String)] {
        let (own, others) = (self.bindings(), other.bindings());
        let start = own.iter().zip(others).take_while(|(a, b)| a == b).count();
        let same_end = own[start..].iter().rev().zip(others[start..].iter().rev()).take_while(|(a, b)| a == b).count();
        &own[start..own.len() - same_end]
    }

    pub(crate) fn bindings(&self) -> &[(Name, String)] {
        self.store.as_deref().unwrap_or_default()
    }
}

/// Prints as `[3, true] : [nat, bool] {X = 1}`, less the parts that it lacks.
impl Display for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(stack) = &self.stack {
            write!(f, "[{}]", stack.join(", "))?;
            if let Some(types) = &self.types {
                write!(f, " : [{}]", types.join(", "))?;
            }
            if self.bindings().is_empty() {
                return Ok(());
            }
            f.write_str(" ")?;
        }
        f.write_str("{")?;
        for (index, (name, value)) in self.bindings().iter().enumerate() {
            write!(f, "{}{name} = {value}", if index == 0 { "" } else { ", " })?;
        }
        f.write_str("}")
    }
}
