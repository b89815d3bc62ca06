//! Typing, which rules out the terms that get stuck under the `combined` rules.

use std::fmt;

use super::Term;
use crate::Type;
use crate::lang::fold::fold;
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
        fold(self, Term::subterms, |term, types| match term {
            Term::Const(_) => Ok(Type::Nat),
            Term::True | Term::False => Ok(Type::Bool),
            Term::Plus(left, right) => fits(left, types.take(), Type::Nat).and(fits(right, types.take(), Type::Nat)),
            Term::If(test, _, no) => {
                let (of_test, of_yes, of_no) = (types.take(), types.take(), types.take());
                fits(test, of_test, Type::Bool).and(fits(no, of_no, of_yes))
            }
        })
    }
}

fn fits(term: &Term, found: Type, expected: Type) -> Result<Type, TypeError> {
    let misfit = || TypeError(format!("expected a {expected}, found `{}`, which is a {found}", excerpt(term)));
    if found == expected { Ok(found) } else { Err(misfit()) }
}
