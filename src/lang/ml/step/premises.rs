//! What each rule rests on, besides the step of a part: values, the store, and the derivation of a match.

use std::cell::RefCell;
use std::fmt::Write;
use std::rc::Rc;

use foldhash::HashMap;

use super::matching::{Match, match_pattern};
use super::substitute::substitute;
use super::{Expression, Heap};
use crate::base::grow;
use crate::lang::ml::Strategy;
use crate::lang::ml::ast::{Expr, Form, Pattern, Term};
use crate::lang::ml::operator::Level;
use crate::semantics::{Claim, Premise, Shown};

impl Strategy {
    /// The premises of `rule`, which applies at the top of `expr`.
    pub(super) fn premises(self, rule: &str, expr: &Expr, heap: &Heap) -> Vec<Premise> {
        let value = |part: &Expr| Premise::about::<Strategy>("value", &Expression(part.clone()));
        match (rule, &**expr) {
            ("ApplyArgument", Term::Apply(left, _)) | ("OpRight", Term::Binary(_, left, _)) => vec![value(left)],
            ("AssignValue", Term::Assign(part, _)) | ("Assign", Term::Assign(_, part)) => vec![value(part)],
            ("RecordField", Term::Record(fields)) => {
                fields.iter().map(|(_, field)| field).take_while(|field| self.is_finished(field)).map(value).collect()
            }
            ("Ref", Term::Prefix(_, operand)) => {
                vec![value(operand), Premise::condition(format!("loc{} is fresh", heap.0.len()))]
            }
            ("Read", Term::Prefix(_, operand)) => {
                let Term::Location(place) = **operand else { unreachable!("only a location is read") };
                let contents = heap.0[place].clone();
                let claim =
                    Shown::new(move |pen| write!(pen, "store(loc{place}) = ").and_then(|()| contents.write(pen)));
                vec![Premise::new(None, Claim::Holds(claim), Vec::new())]
            }
            ("Apply", Term::Apply(function, argument)) => {
                let Term::Lambda(pattern, body) = &**function else { unreachable!("only a function is applied") };
                vec![Matching::new(pattern, body, false).derive(pattern, argument).0]
            }
            ("Let", Term::Let(pattern, bound, body)) => {
                vec![Matching::new(pattern, body, true).derive(pattern, bound).0]
            }
            ("Case" | "CaseSubject", Term::Case(subject, arms)) if rule == "Case" || self == Strategy::Lazy => {
                let is_refuted =
                    |(pattern, _): &&(Pattern, _)| matches!(match_pattern(pattern, subject, false), Match::Refuted);
                let tried = &arms[..arms.iter().take_while(is_refuted).count() + usize::from(rule == "Case")];
                tried
                    .iter()
                    .map(|(pattern, body)| Matching::new(pattern, body, false).derive(pattern, subject).0)
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}

/// The match of one whole pattern, which is known to succeed or to be refuted.
struct Matching {
    body: Expr,
    names: usize,
    defines: bool,
    /// Of the names that are bound so far. A judgement substitutes them only if it is printed.
    values: RefCell<Vec<Expr>>,
}

impl Matching {
    fn new(pattern: &Pattern, body: &Expr, defines: bool) -> Rc<Matching> {
        Rc::new(Matching { body: body.clone(), names: pattern.names, defines, values: RefCell::default() })
    }

    /// The derivation of `body[pattern := subject]`, and whether it matches.
    fn derive(self: &Rc<Self>, pattern: &Pattern, subject: &Expr) -> (Premise, bool) {
        let (bound, mut above) = (self.values.borrow().len(), Vec::new());
        let mut part = |pattern, subject| {
            let (premise, matches) = grow(|| self.derive(pattern, subject));
            above.push(premise);
            matches
        };
        let (matches, [matched, refuted]) = match (&pattern.form, &**subject) {
            (Form::Name(name), _) => {
                self.values.borrow_mut().push(if self.defines { subject.named(name) } else { subject.clone() });
                (true, ["MatchName"; 2])
            }
            (Form::Wildcard, _) => (true, ["MatchWildcard"; 2]),
            (Form::Fold(inner), _) => (part(inner, subject), ["MatchFold", "RefuteFold"]),
            (Form::Union(wanted, inner), Term::Union(tag, contents)) if wanted == tag => {
                (part(inner, contents), ["MatchUnion", "RefuteUnion"])
            }
            (Form::Union(wanted, _), Term::Union(tag, _)) => {
                above.push(Premise::condition(format!("{} ≠ {}", wanted.as_str(), tag.as_str())));
                (false, ["RefuteTag"; 2])
            }
            (Form::Record(patterns), Term::Record(fields)) => {
                let fields = HashMap::from_iter(fields.iter().map(|(label, field)| (label, field)));
                (patterns.iter().all(|(label, inner)| part(inner, fields[label])), ["MatchRecord", "RefuteRecord"])
            }
            (Form::Union(..) | Form::Record(_), _) => unreachable!("the match is not stuck"),
        };
        let (this, pattern, subject) = (Rc::clone(self), pattern.clone(), subject.clone());
        let left = Shown::new(move |pen| {
            this.body_after(bound).write_operand(Level::Prefix, pen)?;
            write!(pen, "[{pattern} := ")?;
            subject.write(pen)?;
            pen.write_str(if matches { "]" } else { "] refuted" })
        });
        if !matches {
            return (Premise::new(Some(refuted), Claim::Holds(left), above), false);
        }
        let (this, bound) = (Rc::clone(self), self.values.borrow().len());
        let right = Shown::new(move |pen| this.body_after(bound).write(pen));
        (Premise::new(Some(matched), Claim::Gives(left, right), above), true)
    }

    fn body_after(&self, bound: usize) -> Expr {
        substitute(&self.body, self.names, &self.values.borrow()[..bound])
    }
}
