//! Why a program is stuck. The stepper and the evaluator give the same reason.

use std::fmt;

use super::ast::{Prefix, Term};
use super::operator::Op;
use crate::Name;
use crate::syntax::excerpt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    DivisionByZero,
    NoArm,
    Refuted,
    WrongTag { wanted: Name, found: Name },
    RecOfNonValue,
    Operands(Op, Shape, Shape),
    NotBoolean(Shape),
    NotFunction(Shape),
    NotReference(Shape),
    NotRecord(Shape),
    NotUnion(Shape),
    NoField(Name),
    OtherFields,
}

/// The kind of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Int,
    Bool,
    Function,
    Reference,
    Record,
    Union,
}

impl Shape {
    /// The shape of `term`, if it is a value of the lazy language.
    pub fn of(term: &Term) -> Option<Shape> {
        match term {
            Term::Int(_) => Some(Shape::Int),
            Term::Bool(_) => Some(Shape::Bool),
            Term::Lambda(..) => Some(Shape::Function),
            Term::Location(_) => Some(Shape::Reference),
            Term::Record(_) => Some(Shape::Record),
            Term::Union(..) => Some(Shape::Union),
            _ => None,
        }
    }
}

impl Reason {
    /// Whether a program that checks can still be stuck for this reason.
    pub fn escapes_types(&self) -> bool {
        matches!(self, Reason::DivisionByZero | Reason::NoArm | Reason::Refuted | Reason::WrongTag { .. })
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Shape::Int => "an integer",
            Shape::Bool => "a boolean",
            Shape::Function => "a function",
            Shape::Reference => "a reference",
            Shape::Record => "a record",
            Shape::Union => "a union",
        })
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::DivisionByZero => f.write_str("division by zero"),
            Reason::NoArm => f.write_str("no arm of this `case` matches"),
            Reason::Refuted => f.write_str("the value does not match this pattern"),
            Reason::WrongTag { wanted, found } => {
                let prefix = excerpt(Prefix::Contents(wanted.clone()));
                write!(f, "`{prefix}` met a union with the tag `{}`", excerpt(found.as_str()))
            }
            Reason::RecOfNonValue => {
                f.write_str("the body of an eager `rec` must be a value, such as a lambda or a record of lambdas")
            }
            Reason::Operands(op, left, right) => {
                let wanted = if op.is_equality() { "two integers or two booleans" } else { "two integers" };
                write!(f, "`{}` needs {wanted}, but has {left} and {right}", op.symbol())
            }
            Reason::NotBoolean(found) => write!(f, "the test of `if` must be a boolean, but is {found}"),
            Reason::NotFunction(found) => write!(f, "only a function can be applied, and this applies {found}"),
            Reason::NotReference(found) => write!(f, "this needs a reference, but has {found}"),
            Reason::NotRecord(found) => write!(f, "this needs a record, but has {found}"),
            Reason::NotUnion(found) => write!(f, "this needs a union, but has {found}"),
            Reason::NoField(label) => write!(f, "the record has no field `{}`", excerpt(label.as_str())),
            Reason::OtherFields => f.write_str("a record pattern must name exactly the record's fields"),
        }
    }
}
