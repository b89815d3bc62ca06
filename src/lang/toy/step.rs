//! The small-step rules.

use std::fmt;

use super::Term;
use crate::semantics::{Premise, Relation, Steps};
use crate::{LimitError, Tree};

/// A set of rules, which is a [`Relation`] on terms. It prints as its name, such as `no-plus2`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rules {
    /// Sums: `ST_PlusConstConst`, `ST_Plus1` and `ST_Plus2`.
    Arith,
    /// As `Arith`, but every `P t (C n)` also counts as a value.
    FunnyValue,
    /// `Arith` and `ST_Funny`, by which `C n` steps to `P (C n) (C 0)`.
    FunnyStep,
    /// `Arith` without `ST_Plus2`.
    NoPlus2,
    /// Conditionals: `ST_IfTrue`, `ST_IfFalse` and `ST_If`.
    Bool,
    /// `Bool` and `ST_ShortCircuit`, by which `tif t v v` steps to `v`.
    ShortCircuit,
    /// `Arith` and `Bool`.
    #[default]
    Combined,
}

impl Rules {
    /// Every set.
    pub const ALL: &[Rules] = {
        use Rules::*;
        &[Arith, FunnyValue, FunnyStep, NoPlus2, Bool, ShortCircuit, Combined]
    };

    /// The name that `--rules` takes.
    pub fn name(self) -> &'static str {
        ["arith", "funny-value", "funny-step", "no-plus2", "bool", "short-circuit", "combined"][self as usize]
    }

    /// Why `term` is a value.
    fn value(term: &Term) -> Premise {
        let (rule, [open, close]) = match term {
            Term::True => ("v_true", ["", ""]),
            Term::False => ("v_false", ["", ""]),
            Term::Const(_) => ("v_const", ["(", ")"]),
            Term::Plus(..) | Term::If(..) => ("v_funny", ["(", ")"]),
        };
        let term = term.clone();
        Premise::by(rule, fmt::from_fn(move |f| write!(f, "value {open}{term}{close}")), Vec::new())
    }

    pub(crate) fn has_sums(self) -> bool {
        !matches!(self, Rules::Bool | Rules::ShortCircuit)
    }

    pub(crate) fn has_conditionals(self) -> bool {
        matches!(self, Rules::Bool | Rules::ShortCircuit | Rules::Combined)
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Relation for Rules {
    type Term = Term;
    type State = ();

    fn step(&self, term: &Term, out: &mut Steps<'_, Self>) -> Result<(), LimitError> {
        match term {
            Term::Const(_) if *self == Rules::FunnyStep => {
                out.axiom("ST_Funny", Term::plus(term.clone(), Term::constant(0)))
            }
            Term::Plus(left, right) if self.has_sums() => {
                if let (Term::Const(n), Term::Const(m)) = (&**left, &**right) {
                    out.axiom("ST_PlusConstConst", Term::Const(out.limits().plus(n.clone(), m)?))?;
                }
                out.inside("ST_Plus1", self, left, |left| Term::plus(left, right.clone()))?;
                if *self == Rules::NoPlus2 {
                    return out.stuck("without ST_Plus2, no rule steps the right operand");
                }
                if self.is_value(left) {
                    out.given(|| [Rules::value(left)])
                        .inside("ST_Plus2", self, right, |right| Term::plus(left.clone(), right))?;
                }
                out.stuck("only numbers can be added")
            }
            Term::If(test, yes, no) if self.has_conditionals() => {
                match **test {
                    Term::True => out.axiom("ST_IfTrue", Term::clone(yes))?,
                    Term::False => out.axiom("ST_IfFalse", Term::clone(no))?,
                    _ => out.inside("ST_If", self, test, |test| Term::If(test.into(), yes.clone(), no.clone()))?,
                }
                if *self == Rules::ShortCircuit && self.is_value(yes) && yes == no {
                    out.given(|| [Rules::value(yes)]).axiom("ST_ShortCircuit", Term::clone(yes))?;
                }
                out.stuck("the test is neither ttrue nor tfalse")
            }
            _ => Ok(()),
        }
    }

    fn is_value(&self, term: &Term) -> bool {
        match term {
            Term::Const(_) | Term::True | Term::False => true,
            Term::Plus(_, right) => *self == Rules::FunnyValue && matches!(**right, Term::Const(_)),
            Term::If(..) => false,
        }
    }

    fn size(&self, term: &Term) -> u64 {
        term.size()
    }

    fn rule_names(&self) -> Vec<&'static str> {
        let groups: [(bool, &[&str]); 5] = [
            (*self == Rules::FunnyStep, &["ST_Funny"]),
            (self.has_sums(), &["ST_PlusConstConst", "ST_Plus1"]),
            (self.has_sums() && *self != Rules::NoPlus2, &["ST_Plus2"]),
            (self.has_conditionals(), &["ST_IfTrue", "ST_IfFalse", "ST_If"]),
            (*self == Rules::ShortCircuit, &["ST_ShortCircuit"]),
        ];
        groups.into_iter().filter(|(has, _)| *has).flat_map(|(_, rules)| rules).copied().collect()
    }
}
