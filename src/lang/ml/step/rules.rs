//! The rules. The eager and the lazy language differ in what is a value, and in the arms guarded by `eager`.

use super::Heap;
use super::matching::{Match, match_pattern};
use super::substitute::substitute;
use crate::lang::ml::Strategy;
use crate::lang::ml::ast::{Expr, Pattern, Prefix, Term};
use crate::lang::ml::operator::Op;
use crate::lang::ml::stuck::{Reason, Shape};
use crate::{Limit, LimitError, Limits};

/// The names of the rules.
pub(super) const SHARED: &str = "IfTest IfTrue IfFalse ApplyFunction ApplyArgument Apply LetBound Let CaseSubject Case
    OpLeft OpRight Op Fold Unfold Rec SelectOperand Select TestOperand Test ExtractOperand Extract
    RefOperand Ref ReadOperand Read AssignTarget AssignValue Assign
    MatchName MatchWildcard MatchRecord MatchUnion MatchFold RefuteTag RefuteRecord RefuteUnion RefuteFold";
pub(super) const ONLY_EAGER: &str = "RecordField UnionContents";
pub(super) const ONLY_LAZY: &str = "MatchField MatchContents";

/// The one rule that applies at the top of a term.
pub(super) enum Rule {
    /// None is needed.
    Value,
    Axiom(&'static str, Expr),
    Effect(&'static str, Expr, Heap),
    /// A congruence. The path gives the index of a child, of a child of that, and so on to the part that steps.
    Inside(&'static str, Vec<usize>),
    Stuck(Reason),
}

impl Strategy {
    pub(super) fn rule(self, expr: &Expr, heap: &Heap, limits: &Limits) -> Result<Rule, LimitError> {
        use Rule::{Axiom, Inside, Stuck};
        let (eager, pending) = (self == Strategy::Eager, |part: &Expr| !self.is_finished(part));
        Ok(match &**expr {
            Term::Record(fields) if pending(expr) => {
                Inside("RecordField", Vec::from_iter(fields.iter().position(|(_, field)| pending(field))))
            }
            Term::Union(..) if pending(expr) => Inside("UnionContents", vec![0]),
            Term::Int(_) | Term::Bool(_) | Term::Location(_) | Term::Lambda(..) => Rule::Value,
            Term::Record(_) | Term::Union(..) => Rule::Value,

            Term::If(test, ..) if pending(test) => Inside("IfTest", vec![0]),
            Term::If(test, yes, no) => match **test {
                Term::Bool(true) => Axiom("IfTrue", yes.clone()),
                Term::Bool(false) => Axiom("IfFalse", no.clone()),
                _ => Stuck(Reason::NotBoolean(shape(test))),
            },

            Term::Apply(function, _) if pending(function) => Inside("ApplyFunction", vec![0]),
            Term::Apply(_, argument) if eager && pending(argument) => Inside("ApplyArgument", vec![1]),
            Term::Apply(function, argument) => match &**function {
                Term::Lambda(pattern, body) => first_match(["Apply", "ApplyArgument"], 1, argument, [(pattern, body)]),
                _ => Some(Stuck(Reason::NotFunction(shape(function)))),
            }
            .unwrap_or(Stuck(Reason::Refuted)),

            Term::Let(_, bound, _) if eager && pending(bound) => Inside("LetBound", vec![0]),
            Term::Let(pattern, bound, body) => {
                first_match(["Let", "LetBound"], 0, bound, [(pattern, body)]).unwrap_or(Stuck(Reason::Refuted))
            }

            Term::Case(subject, _) if eager && pending(subject) => Inside("CaseSubject", vec![0]),
            Term::Case(subject, arms) => {
                let arms = arms.iter().map(|(pattern, body)| (pattern, body));
                first_match(["Case", "CaseSubject"], 0, subject, arms).unwrap_or(Stuck(Reason::NoArm))
            }

            Term::Binary(_, left, _) if pending(left) => Inside("OpLeft", vec![0]),
            Term::Binary(_, _, right) if pending(right) => Inside("OpRight", vec![1]),
            Term::Binary(op, left, right) => {
                operate(*op, left, right, limits)?.map_or_else(Stuck, |result| Axiom("Op", expr.with(result)))
            }

            Term::Fold(inner, _) => Axiom("Fold", inner.clone()),
            Term::Prefix(Prefix::Unfold, inner) => Axiom("Unfold", inner.clone()),

            Term::Rec(_, _, body) if eager && pending(body) => Stuck(Reason::RecOfNonValue),
            Term::Rec(name, _, body) => Axiom("Rec", substitute(body, 1, &[expr.named(name)])),

            Term::Prefix(prefix, operand) if pending(operand) => Inside(operand_rule(prefix), vec![0]),
            Term::Prefix(prefix, operand) => match (prefix, &**operand) {
                (Prefix::Field(wanted), Term::Record(fields)) => match fields.iter().find(|(l, _)| l == wanted) {
                    Some((_, field)) => Axiom("Select", field.clone()),
                    None => Stuck(Reason::NoField(wanted.clone())),
                },
                (Prefix::Field(_), _) => Stuck(Reason::NotRecord(shape(operand))),
                (Prefix::Is(wanted), Term::Union(tag, _)) => Axiom("Test", expr.with(Term::Bool(tag == wanted))),
                (Prefix::Contents(wanted), Term::Union(tag, inner)) if tag == wanted => Axiom("Extract", inner.clone()),
                (Prefix::Contents(wanted), Term::Union(tag, _)) => {
                    Stuck(Reason::WrongTag { wanted: wanted.clone(), found: tag.clone() })
                }
                (Prefix::Is(_) | Prefix::Contents(_), _) => Stuck(Reason::NotUnion(shape(operand))),
                (Prefix::Ref, _) => {
                    let fresh = heap.0.len();
                    Rule::Effect("Ref", expr.with(Term::Location(fresh)), heap.with(fresh, operand, limits)?)
                }
                (Prefix::Read, &Term::Location(place)) if place < heap.0.len() => Axiom("Read", heap.0[place].clone()),
                (Prefix::Read | Prefix::Unfold, _) => Stuck(Reason::NotReference(shape(operand))),
            },

            Term::Assign(target, _) if pending(target) => Inside("AssignTarget", vec![0]),
            Term::Assign(_, value) if pending(value) => Inside("AssignValue", vec![1]),
            Term::Assign(target, value) => match **target {
                Term::Location(place) if place < heap.0.len() => {
                    Rule::Effect("Assign", value.clone(), heap.with(place, value, limits)?)
                }
                _ => Stuck(Reason::NotReference(shape(target))),
            },

            Term::Var(_) | Term::LetType(..) => unreachable!("a configuration is closed, and has no aliases"),
        })
    }
}

fn shape(value: &Expr) -> Shape {
    Shape::of(value).expect("an earlier arm steps what is not a value")
}

fn operand_rule(prefix: &Prefix) -> &'static str {
    match prefix {
        Prefix::Field(_) => "SelectOperand",
        Prefix::Is(_) => "TestOperand",
        Prefix::Contents(_) => "ExtractOperand",
        Prefix::Ref => "RefOperand",
        Prefix::Read | Prefix::Unfold => "ReadOperand",
    }
}

/// The rule from the first arm that `subject`, which is child number `index` of its term, does not refute.
fn first_match<'e>(
    [axiom, congruence]: [&'static str; 2],
    index: usize,
    subject: &Expr,
    arms: impl IntoIterator<Item = (&'e Pattern, &'e Expr)>,
) -> Option<Rule> {
    arms.into_iter().find_map(|(pattern, body)| match match_pattern(pattern, subject, axiom == "Let") {
        Match::Binds(values) => Some(Rule::Axiom(axiom, substitute(body, values.len(), &values))),
        Match::Refuted => None,
        Match::Needs(path) => Some(Rule::Inside(congruence, [index].into_iter().chain(path).collect())),
        Match::Stuck(reason) => Some(Rule::Stuck(reason)),
    })
}

fn operate(op: Op, left: &Expr, right: &Expr, limits: &Limits) -> Result<Result<Term, Reason>, LimitError> {
    Ok(match (op, &**left, &**right) {
        (Op::Arithmetic(op), Term::Int(a), Term::Int(b)) => {
            op.apply(a, b, limits)?.map(Term::Int).ok_or(Reason::DivisionByZero)
        }
        (Op::Comparison(test), Term::Int(a), Term::Int(b)) => Ok(Term::Bool(test.holds(a.cmp(b)))),
        (Op::Comparison(test), Term::Bool(a), Term::Bool(b)) if op.is_equality() => {
            Ok(Term::Bool(test.holds(a.cmp(b))))
        }
        _ => Err(Reason::Operands(op, shape(left), shape(right))),
    })
}

impl Heap {
    /// This store with `value` at `place`, which may be the first unused location.
    fn with(&self, place: usize, value: &Expr, limits: &Limits) -> Result<Heap, LimitError> {
        let mut cells = self.0.clone();
        match cells.get_mut(place) {
            Some(cell) => *cell = value.clone(),
            None => cells.push(value.clone()),
        }
        limits.check(Limit::Nodes, cells.iter().map(Expr::size).fold(0, u64::saturating_add))?;
        Ok(Heap(cells))
    }
}
