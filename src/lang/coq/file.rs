//! What was found in a file, and how to pick from it by name.

use std::fmt::{self, Display};
use std::sync::Arc;

use super::claim::Claim;
use super::fault::{Checked, Fault, alternatives};
use super::read::Vocabulary;
use super::rules::Theory;
use super::step::Rules;
use crate::Limits;
use crate::lang::imp::Program;
use crate::semantics::Verdict;
use crate::syntax::{Diagnostic, ParseError, Span, excerpt};

/// The programs, relations and claims of a Coq file.
pub struct File<'t> {
    pub(super) text: &'t str,
    pub(super) entries: Vec<Entry>,
    pub(super) theory: Arc<Theory>,
    pub(super) vocabulary: Arc<Vocabulary>,
}

pub(super) struct Entry {
    pub name: String,
    pub span: Span,
    pub line: usize,
    pub kind: Kind,
    pub content: Checked<Content>,
}

pub(super) enum Content {
    Program(Program),
    Relation {
        relation: usize,
        /// The `value` that was in scope, if it is a predicate on these terms or could not be read.
        values: Option<Checked<usize>>,
    },
    Claim {
        claim: Claim,
        is_asserted: bool,
    },
}

/// What an [`Item`] is, or looks like if it was skipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// An Imp command or expression.
    Program,
    /// An inductive proposition.
    Relation,
    /// A statement about a relation.
    Claim,
}

impl Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["program", "relation", "claim"][*self as usize])
    }
}

/// One definition of a [`File`].
#[derive(Clone, Copy)]
pub struct Item<'f> {
    file: &'f File<'f>,
    entry: &'f Entry,
}

impl File<'_> {
    /// Every item, in order.
    pub fn items(&self) -> impl Iterator<Item = Item<'_>> + Clone {
        self.entries.iter().map(|entry| Item { file: self, entry })
    }

    /// The item called `name`, which needs only as many of its modules as tell it from the others of its `kind`.
    /// With no name, it is the only one of that kind, where a relation is a step relation.
    ///
    /// An error lists the candidates, and has its place in `name`.
    pub fn find(&self, kind: Kind, name: Option<&str>) -> Result<Item<'_>, Diagnostic> {
        let of_kind = self.items().filter(|item| item.kind() == kind);
        let usable = of_kind.clone().filter(Item::can_run);
        let mut found: Vec<_> = match name {
            Some(name) => match of_kind.clone().filter(|item| item.name() == name).last() {
                Some(exact) => return Ok(exact),
                None => of_kind.clone().filter(|item| item.is_called(name)).collect(),
            },
            None => usable.collect(),
        };
        if found.is_empty() {
            // Using one of these says what is wrong with it.
            found = match name {
                Some(name) => self.items().filter(|item| item.is_called(name)).collect(),
                None => of_kind.clone().filter(|item| item.entry.content.is_err()).collect(),
            };
        }
        let [found_names, all_names] =
            [alternatives(found.iter().map(Item::name)), alternatives(of_kind.map(|item| item.name()))];
        let message = match (name.map(excerpt), &found[..]) {
            (_, [only]) => return Ok(*only),
            (None, []) => format!("this file has no {kind} that can be run"),
            (None, _) => {
                let message = format!("the {kind} may be {found_names}");
                return Err(Diagnostic::new("", Span::default(), message).with_help("name one"));
            }
            (Some(name), []) if all_names.is_empty() => format!("there is no `{name}`: this file has no {kind}"),
            (Some(name), []) => format!("there is no {kind} `{name}`: expected {all_names}"),
            (Some(name), _) => format!("`{name}` is ambiguous: it may be {found_names}"),
        };
        let name = name.unwrap_or_default();
        Err(Diagnostic::new(name, Span { start: 0, end: name.len() }, message))
    }
}

impl<'f> Item<'f> {
    /// Its name, with all its modules.
    pub fn name(&self) -> &'f str {
        &self.entry.name
    }

    /// The line where its sentence starts, from 1.
    pub fn line(&self) -> usize {
        self.entry.line
    }

    /// What it is.
    pub fn kind(&self) -> Kind {
        self.entry.kind
    }

    /// Why it cannot be used, if it cannot.
    pub fn why_skipped(&self) -> Option<String> {
        self.entry.content.as_ref().err().map(Fault::to_string)
    }

    /// Whether it is a claim that the file says is true, as a `Theorem` does and a `Definition` does not.
    pub fn is_asserted(&self) -> bool {
        matches!(self.entry.content, Ok(Content::Claim { is_asserted: true, .. }))
    }

    /// The program, with the earlier ones that it names put in. An error has its place in the file.
    pub fn program(&self) -> Result<Program, ParseError> {
        match self.content()? {
            Content::Program(program) => Ok(program.clone()),
            _ => Err(self.error(format_args!("is a {}, not a program", self.kind()))),
        }
    }

    /// The step relation. Its values are those of the predicate `values`, or else of the `value` that is in scope where
    /// it is defined, or else of the next one. Telling them keeps to `limits`. An error has its place in the file.
    pub fn rules(&self, values: Option<Item<'_>>, limits: &Limits) -> Result<Rules, ParseError> {
        let (&Content::Relation { relation, values: ref in_scope }, true) = (self.content()?, self.can_run()) else {
            return Err(self.error("is not a step relation, which is between two terms of one type"));
        };
        let values = match (values, in_scope) {
            (Some(values), _) => Some(values.content().and_then(|_| {
                let wanted = format_args!("is not a predicate on the terms of `{}`", self.name());
                self.predicate(relation, values).ok_or_else(|| values.error(wanted))
            })?),
            (None, Some(Ok(values))) => Some(*values),
            (None, unread) => match (self.later_values(relation), unread) {
                (None, Some(Err(fault))) => return Err(fault.clone().located(self.file.text)),
                (later, _) => later,
            },
        };
        Ok(self.rules_of(relation, values, limits))
    }

    /// Tests it, if it is a claim. A closed statement is one case.
    pub fn verdict(&self, seed: u64, limits: &Limits) -> Option<Verdict> {
        let Ok(Content::Claim { claim, .. }) = &self.entry.content else { return None };
        Some(claim.test(self.name(), self.rules_of(claim.relation, None, limits), seed, limits))
    }

    fn rules_of(&self, relation: usize, values: Option<usize>, limits: &Limits) -> Rules {
        let (theory, vocabulary) = (Arc::clone(&self.file.theory), Arc::clone(&self.file.vocabulary));
        Rules { theory, vocabulary, relation, values, limits: limits.clone() }
    }

    /// The first `value` for this `relation` that a module round it goes on to define.
    fn later_values(&self, relation: usize) -> Option<usize> {
        let encloses =
            |item: &Item<'_>| item.name().strip_suffix("value").is_some_and(|it| self.name().starts_with(it));
        let later = self.file.items().filter(|item| item.entry.span.start > self.entry.span.start);
        later.filter(|item| item.is_called("value")).filter(encloses).find_map(|item| self.predicate(relation, item))
    }

    /// The relation of `item`, if it is a predicate on the terms of the step `relation`.
    fn predicate(&self, relation: usize, item: Item<'_>) -> Option<usize> {
        let Ok(Content::Relation { relation: predicate, .. }) = item.entry.content else { return None };
        let relations = &self.file.theory.relations;
        (Arc::ptr_eq(&self.file.theory, &item.file.theory)
            && relations[predicate].sorts == relations[relation].sorts[..1])
            .then_some(predicate)
    }

    fn can_run(&self) -> bool {
        match self.entry.content {
            Ok(Content::Relation { relation, .. }) => self.file.theory.relations[relation].is_step(),
            ref other => other.is_ok(),
        }
    }

    fn is_called(&self, name: &str) -> bool {
        self.name().strip_suffix(name).is_some_and(|modules| modules.is_empty() || modules.ends_with('.'))
    }

    fn content(&self) -> Result<&'f Content, ParseError> {
        self.entry
            .content
            .as_ref()
            .map_err(|fault| fault.clone().within(format_args!("cannot use `{}`", self.name())).located(self.file.text))
    }

    fn error(&self, predicate: impl Display) -> ParseError {
        Diagnostic::new(self.file.text, self.entry.span, format!("`{}` {predicate}", self.name())).into()
    }
}

impl fmt::Debug for File<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.items()).finish()
    }
}

impl fmt::Debug for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.kind(), self.name())
    }
}
