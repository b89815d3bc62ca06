//! Matching a pattern against an expression. In the eager language the expression is always a value.

use std::ops::ControlFlow::{self, Break, Continue};

use foldhash::HashMap;

use crate::base::grow;
use crate::lang::ml::ast::{Expr, Form, Pattern, Term};
use crate::lang::ml::stuck::{Reason, Shape};

pub(super) enum Match<'e> {
    /// What each name stands for, from left to right.
    Binds(Vec<&'e Expr>),
    Refuted,
    /// The part at this path must take a step first.
    Needs(Vec<usize>),
    Stuck(Reason),
}

pub(super) fn match_pattern<'e>(pattern: &Pattern, subject: &'e Expr) -> Match<'e> {
    let mut matcher = Matcher { values: Vec::new(), path: Vec::new() };
    matcher.visit(pattern, subject).break_value().unwrap_or(Match::Binds(matcher.values))
}

struct Matcher<'e> {
    values: Vec<&'e Expr>,
    path: Vec<usize>,
}

impl<'e> Matcher<'e> {
    fn visit(&mut self, pattern: &Pattern, subject: &'e Expr) -> ControlFlow<Match<'e>> {
        match (&pattern.form, &**subject, Shape::of(subject)) {
            (Form::Name(_), ..) => self.values.push(subject),
            (Form::Wildcard, ..) => {}
            (Form::Fold(inner), ..) => grow(|| self.visit(inner, subject))?,
            (Form::Record(_) | Form::Union(..), _, None) => return Break(Match::Needs(self.path.clone())),
            (Form::Union(wanted, inner), Term::Union(tag, contents), _) if tag == wanted => {
                self.visit_part(inner, 0, contents)?;
            }
            (Form::Union(..), Term::Union(..), _) => return Break(Match::Refuted),
            (Form::Union(..), _, Some(shape)) => return Break(Match::Stuck(Reason::NotUnion(shape))),
            (Form::Record(patterns), Term::Record(fields), _) => {
                let places = HashMap::from_iter(fields.iter().enumerate().map(|(place, (label, _))| (label, place)));
                if patterns.len() != fields.len() || !patterns.iter().all(|(label, _)| places.contains_key(label)) {
                    return Break(Match::Stuck(Reason::OtherFields));
                }
                for (label, inner) in patterns {
                    self.visit_part(inner, places[label], &fields[places[label]].1)?;
                }
            }
            (Form::Record(_), _, Some(shape)) => return Break(Match::Stuck(Reason::NotRecord(shape))),
        }
        Continue(())
    }

    fn visit_part(&mut self, pattern: &Pattern, index: usize, part: &'e Expr) -> ControlFlow<Match<'e>> {
        self.path.push(index);
        grow(|| self.visit(pattern, part))?;
        self.path.pop();
        Continue(())
    }
}
