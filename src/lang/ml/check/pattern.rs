//! The typing rules for patterns.

use std::fmt;

use super::table::{Sort, Ty};
use super::{Checked, Checker};
use crate::base::grow;
use crate::lang::ml::ast::{Form, Pattern};
use crate::syntax::excerpt;

impl Checker<'_> {
    /// The type that the annotations in a `lambda`'s pattern give it.
    pub(super) fn parameter_type(&mut self, pattern: &Pattern) -> Checked<Ty> {
        let example = match (&pattern.annotation, &pattern.form) {
            (Some(written), _) => return self.written(written),
            (None, Form::Record(fields)) => {
                let mut field_type = |field| grow(|| self.parameter_type(field));
                let fields = fields.iter().map(|(label, field)| Ok((label.clone(), field_type(field)?)));
                let fields = fields.collect::<Checked<_>>()?;
                return Ok(self.table.closed(Sort::Record, fields));
            }
            (None, Form::Union(..)) => "`[some=x]_[none:{}, some:int]`",
            (None, _) => "`x:int`",
        };
        let error = self.program.diagnostic(pattern.place.0, "this parameter needs a type to be checked");
        Err(error.with_help(format!("annotate it, as in {example}")).into())
    }

    /// Checks that `pattern` fits a subject of type `subject`, and brings its names into scope.
    pub(super) fn bind(&mut self, pattern: &Pattern, mut subject: Ty) -> Checked<()> {
        let span = pattern.place.0;
        if let Some(written) = &pattern.annotation {
            let annotated = self.written(written)?;
            self.require(subject, annotated, span)?;
            subject = annotated;
        }
        match &pattern.form {
            Form::Name(_) => self.scope.variables.push(subject),
            Form::Wildcard => {}
            Form::Record(fields) => {
                let parts = Vec::from_iter(fields.iter().map(|(label, _)| (label.clone(), self.unknown(span))));
                let outline = self.table.closed(Sort::Record, parts.clone());
                let wanted = fmt::from_fn(|f| write!(f, "a record with just the fields of `{}`", excerpt(pattern)));
                self.require_like(outline, wanted, subject, span)?;
                fields.iter().zip(parts).try_for_each(|((_, field), (_, part))| grow(|| self.bind(field, part)))?;
            }
            Form::Union(label, inner) => {
                let part = self.part(Sort::Union, label, subject, span)?;
                grow(|| self.bind(inner, part))?;
            }
            Form::Fold(inner) => {
                let unfolded = self.unfold(subject, span)?;
                grow(|| self.bind(inner, unfolded))?;
            }
        }
        Ok(())
    }
}
