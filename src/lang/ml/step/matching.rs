//! Matching a pattern against an expression. In the eager language the expression is always a value.

use std::ops::ControlFlow::{self, Break, Continue};

use foldhash::HashMap;

use crate::base::grow;
use crate::lang::ml::ast::{Expr, Form, Pattern, Term};
use crate::lang::ml::stuck::{Reason, Shape};

pub(super) enum Match {
    /// What each name stands for, from left to right.
    Binds(Vec<Expr>),
    Refuted,
    /// The part at this path must take a step first.
    Needs(Vec<usize>),
    Stuck(Reason),
}

/// The pattern of a `let` `defines` its names, so the functions that it binds are called by them.
pub(super) fn match_pattern(pattern: &Pattern, subject: &Expr, defines: bool) -> Match {
    let mut matcher = Matcher { defines, values: Vec::new(), path: Vec::new() };
    matcher.visit(pattern, subject).break_value().unwrap_or(Match::Binds(matcher.values))
}

struct Matcher {
    defines: bool,
    values: Vec<Expr>,
    path: Vec<usize>,
}

impl Matcher {
    fn visit(&mut self, pattern: &Pattern, subject: &Expr) -> ControlFlow<Match> {
        match (&pattern.form, &**subject, Shape::of(subject)) {
            (Form::Name(name), ..) if self.defines => self.values.push(subject.named(name)),
            (Form::Name(_), ..) => self.values.push(subject.clone()),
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

    fn visit_part(&mut self, pattern: &Pattern, index: usize, part: &Expr) -> ControlFlow<Match> {
        self.path.push(index);
        grow(|| self.visit(pattern, part))?;
        self.path.pop();
        Continue(())
    }
}
