//! Typing, which rules out the terms that get stuck under the `combined` rules.

use std::fmt;

use super::Term;
use crate::Type;
use crate::base::grow;
use crate::syntax::excerpt;

/// A subterm has the wrong type for its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeError(String);

impl fmt::Display for TypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for TypeError {}

impl Term {
    /// The term's type, `nat` or `bool`. The arms of a conditional must have the same one.
    pub fn check(&self) -> Result<Type, TypeError> {
        grow(|| match self {
            Term::Const(_) => Ok(Type::Nat),
            Term::True | Term::False => Ok(Type::Bool),
            Term::Plus(left, right) => left.require(Type::Nat).and_then(|ty| right.require(ty)),
            Term::If(test, yes, no) => test.require(Type::Bool).and_then(|_| no.require(yes.check()?)),
        })
    }

    fn require(&self, expected: Type) -> Result<Type, TypeError> {
        match self.check()? {
            found if found == expected => Ok(found),
            found => Err(TypeError(format!("expected a {expected}, found `{}`, which is a {found}", excerpt(self)))),
        }
    }
}
