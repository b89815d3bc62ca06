//! The named variables that Imp and the stack machines read and write.

use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::{Name, Nat};

/// A natural number for every name: FRAP's valuation and SF's state.
///
/// An unset name reads as 0, so two stores are equal when they agree on every name, set or not.
///
/// ```
/// use stackwright::{Nat, Store};
///
/// let mut store = Store::empty();
/// store.set("X", 5);
/// assert_eq!(store.get("X"), Some(&Nat::from(5)));
/// assert_eq!(store.get("Y"), None);
/// assert_eq!(store.read("Y"), Nat::ZERO);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Store(BTreeMap<Name, Nat>);

impl Store {
    /// The store in which no name is set.
    pub const fn empty() -> Store {
        Store(BTreeMap::new())
    }

    /// Gives `name` a value.
    pub fn set(&mut self, name: impl Into<Name>, value: impl Into<Nat>) {
        self.0.insert(name.into(), value.into());
    }

    /// The value of `name`, if it is set.
    pub fn get(&self, name: impl AsRef<str>) -> Option<&Nat> {
        self.0.get(name.as_ref())
    }

    /// The value of `name` as a program sees it: 0 if it is unset.
    pub fn read(&self, name: impl AsRef<str>) -> Nat {
        self.get(name).cloned().unwrap_or_default()
    }

    /// The names that are set, in order, with their values.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Name, &Nat)> {
        self.0.iter()
    }

    fn nonzero(&self) -> impl Iterator<Item = (&Name, &Nat)> {
        self.iter().filter(|(_, value)| !value.is_zero())
    }
}

impl PartialEq for Store {
    fn eq(&self, other: &Store) -> bool {
        self.nonzero().eq(other.nonzero())
    }
}

impl Eq for Store {}

impl Hash for Store {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.nonzero().for_each(|binding| binding.hash(state));
    }
}

impl<N: Into<Name>, V: Into<Nat>> FromIterator<(N, V)> for Store {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(bindings: I) -> Store {
        Store(bindings.into_iter().map(|(name, value)| (name.into(), value.into())).collect())
    }
}

/// Prints as `{X = 1, Y = 2}`.
impl fmt::Display for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("{")?;
        for (index, (name, value)) in self.iter().enumerate() {
            write!(f, "{}{name} = {value}", if index == 0 { "" } else { ", " })?;
        }
        f.write_str("}")
    }
}
