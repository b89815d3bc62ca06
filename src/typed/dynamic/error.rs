//! What a check made while generating can find.

use std::fmt;

use crate::data::Constructor;
use crate::syntax::excerpt;
use crate::typed::ArityError;
use crate::{Position, Type};

/// Code was put together in a way that its types do not allow. The message is fit to show to the generator's user.
///
/// ```
/// use stackwright::Type;
/// use stackwright::code::Binop;
/// use stackwright::prelude::*;
///
/// let error = DynExpr::constant(1).binop(Binop::Plus, DynExpr::constant(true)).unwrap_err();
/// assert_eq!(error.to_string(), "expected i64 for the second operand, found bool");
/// assert_eq!((error.expected(), error.found()), (Some(&[Type::I64][..]), Some(&[Type::Bool][..])));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeError(Box<(Problem, Option<Position>)>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::typed) enum Problem {
    Mismatch { role: Role, expected: Expected, found: Vec<Type> },
    Arity(ArityError),
    RepeatedKey(i64),
    RepeatedArm(Constructor),
    MissingArm(Constructor),
}

/// The part that a value plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::typed) enum Role {
    Unstated,
    Branch,
    The(&'static str),
    /// Counted from 0, and shown from 1.
    Nth(&'static str, usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::typed) enum Expected {
    Exactly(Vec<Type>),
    OneOf(Vec<Type>),
    Kind(&'static str),
    Field(usize),
}

impl TypeError {
    pub(in crate::typed) fn new(problem: Problem, position: Option<Position>) -> TypeError {
        TypeError(Box::new((problem, position)))
    }

    pub(super) fn mismatch(role: Role, expected: Expected, found: &[Type]) -> TypeError {
        TypeError::new(Problem::Mismatch { role, expected, found: found.to_vec() }, None)
    }

    /// Fails unless the two lists are the same.
    pub(super) fn unless_same(role: Role, expected: &[Type], found: &[Type]) -> Result<(), TypeError> {
        if expected == found {
            return Ok(());
        }
        Err(TypeError::mismatch(role, Expected::Exactly(expected.to_vec()), found))
    }

    pub(super) fn placed(mut self, position: Option<Position>) -> TypeError {
        self.0.1 = self.0.1.or(position);
        self
    }

    /// The types that were needed, unless several would have done, or the fault is not one of types.
    pub fn expected(&self) -> Option<&[Type]> {
        if let Problem::Mismatch { expected: Expected::Exactly(types), .. } = &self.0.0 { Some(types) } else { None }
    }

    /// The types that were given, unless the fault is in the number of arguments, or in a repeated or missing arm.
    pub fn found(&self) -> Option<&[Type]> {
        if let Problem::Mismatch { found, .. } = &self.0.0 { Some(found) } else { None }
    }

    /// Where the expression at fault came from, if it was [`located`](super::DynExpr::located).
    pub fn position(&self) -> Option<Position> {
        self.0.1
    }

    /// The same error, at `position` unless it has one already.
    #[must_use]
    pub fn or_at(self, position: Position) -> TypeError {
        self.placed(Some(position))
    }

    /// What is wrong, without the position.
    pub fn message(&self) -> String {
        self.message_with(|ty| excerpt(ty).to_string())
    }

    /// [`TypeError::message`], with each type under the name that the source language has for it.
    pub fn message_with(&self, name: impl Fn(Type) -> String) -> String {
        let names = |types: &[Type]| Vec::from_iter(types.iter().map(|&ty| name(ty)));
        let values = |types: &[Type]| match types {
            [] => "no value".to_owned(),
            [ty] => name(*ty),
            _ => format!("({})", names(types).join(", ")),
        };
        match &self.0.0 {
            Problem::Mismatch { role, expected, found } => {
                let expected = match expected {
                    Expected::Exactly(types) => values(types),
                    Expected::OneOf(types) => names(types).join(" or "),
                    Expected::Kind(kind) => (*kind).to_owned(),
                    Expected::Field(index) => format!("a record that has a field {index}"),
                };
                format!("expected {expected}{role}, found {}", values(found))
            }
            Problem::Arity(error) => error.to_string(),
            Problem::RepeatedKey(key) => format!("the case {key} is listed twice"),
            Problem::RepeatedArm(constructor) => format!("`{}` has two arms", excerpt(constructor.name())),
            Problem::MissingArm(constructor) => format!("`{}` has no arm", excerpt(constructor.name())),
        }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Role::Unstated => Ok(()),
            Role::Branch => f.write_str(" for this branch, as for the first"),
            Role::The(part) => write!(f, " for the {part}"),
            Role::Nth(part, index) => write!(f, " for {part} {}", index + 1),
        }
    }
}

impl fmt::Display for TypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.position().map_or(Ok(()), |position| write!(f, "{position}: "))?;
        f.write_str(&self.message())
    }
}

impl std::error::Error for TypeError {}
