//! A whole program, and the two ways to evaluate one.

use std::fmt;
use std::sync::Arc;

use super::ast::Expr;
use crate::syntax::{Diagnostic, Span};

/// A closed expression, from [`parse`](super::parse). It displays on one line, as text that parses to an equal program.
#[derive(Clone)]
pub struct Program {
    pub(super) expr: Expr,
    pub(super) text: Arc<str>,
}

/// When an argument is evaluated. Each is also the step relation of that language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Call by value: once, before the call.
    #[default]
    Eager,
    /// Call by name: at each use, and perhaps never.
    Lazy,
}

impl Program {
    pub(super) fn diagnostic(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(&self.text, span, message)
    }
}

/// Programs are equal when their trees are, however they were written.
impl PartialEq for Program {
    fn eq(&self, other: &Program) -> bool {
        self.expr == other.expr
    }
}

impl Eq for Program {}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.expr.fmt(f)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

static_assertions::assert_impl_all!(Program: Send, Sync);
