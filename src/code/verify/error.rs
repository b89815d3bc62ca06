//! What the verifier reports.

use std::fmt;

use crate::code::Instr;
use crate::syntax::excerpt;
use crate::{Name, Type};

/// Why code was refused: where, at which instruction, and the stacks expected and found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerifyError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    function: Option<(usize, Name)>,
    position: Option<usize>,
    instr: Option<Instr>,
    fault: Fault,
}

/// A mistake, before it is given a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// The instruction, or whatever `subject` names, needs the stack `expected`.
    Stack { subject: Option<&'static str>, expected: String, found: Vec<Type> },
    /// Something is wrong with the instruction itself.
    Other(String),
}

impl Fault {
    #[cold]
    pub fn other(problem: impl Into<String>) -> Fault {
        Fault::Other(problem.into())
    }

    /// `subject` needs exactly `expected`.
    pub fn stack(subject: &'static str, expected: &[Type], found: Vec<Type>) -> Fault {
        Fault::Stack { subject: Some(subject), expected: pattern(expected.iter(), false), found }
    }

    pub fn at(self, code: &[Instr], position: usize) -> VerifyError {
        let instr = code.get(position).cloned();
        VerifyError(Box::new(Details { function: None, position: Some(position), instr, fault: self }))
    }
}

/// A stack type for a message, its middle left out if it is long.
pub(super) fn pattern(types: impl ExactSizeIterator<Item = impl fmt::Display>, open: bool) -> String {
    const MOST: usize = 12;
    let more = (types.len() > MOST).then(|| format!("and {} more", types.len() - MOST));
    let parts: Vec<String> = types.take(MOST).map(excerpt).chain(more).chain(open.then(|| "...".into())).collect();
    format!("[{}]", parts.join(", "))
}

impl VerifyError {
    pub(crate) fn of_function(index: usize, name: &Name, problem: &'static str) -> VerifyError {
        let function = Some((index, name.clone()));
        VerifyError(Box::new(Details { function, position: None, instr: None, fault: Fault::other(problem) }))
    }

    /// A mistake in the module as a whole.
    pub(crate) fn of_module(problem: String) -> VerifyError {
        VerifyError(Box::new(Details { function: None, position: None, instr: None, fault: Fault::Other(problem) }))
    }

    pub(super) fn within(mut self, index: usize, name: &Name) -> VerifyError {
        self.0.function = Some((index, name.clone()));
        self
    }

    /// The name of the function at fault, unless the code stands alone.
    pub fn function(&self) -> Option<&Name> {
        self.0.function.as_ref().map(|(_, name)| name)
    }

    pub(crate) fn function_index(&self) -> Option<usize> {
        self.0.function.as_ref().map(|(index, _)| *index)
    }

    /// The index of the instruction at fault, from 0. It is the code's length if the final stack is wrong, and `None`
    /// if the function as a whole is.
    pub fn position(&self) -> Option<usize> {
        self.0.position
    }

    /// The instruction at fault.
    pub fn instr(&self) -> Option<&Instr> {
        self.0.instr.as_ref()
    }

    /// The stack that was needed there, as a pattern such as `[nat, any, ...]`, if the stack is at fault.
    pub fn expected(&self) -> Option<&str> {
        if let Fault::Stack { expected, .. } = &self.0.fault { Some(expected) } else { None }
    }

    /// The stack that was there, top first, if the stack is at fault.
    pub fn found(&self) -> Option<&[Type]> {
        if let Fault::Stack { found, .. } = &self.0.fault { Some(found) } else { None }
    }

    /// What is wrong, with the instruction spelt as `instr`.
    pub(crate) fn describe(&self, instr: &str) -> String {
        match &self.0.fault {
            Fault::Stack { subject, expected, found } => {
                let subject = subject.map_or_else(|| format!("`{instr}` expects"), str::to_owned);
                format!("{subject} the stack {expected}, but found {}", pattern(found.iter(), false))
            }
            Fault::Other(problem) if self.0.instr.is_some() => format!("`{instr}` {problem}"),
            Fault::Other(problem) => problem.clone(),
        }
    }
}

impl fmt::Display for VerifyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let function = self.function().map(|name| format!("function `{}`", excerpt(name)));
        let position = self.position().map(|position| format!("instruction {position}"));
        let place = Vec::from_iter(function.into_iter().chain(position)).join(", ");
        let colon = if place.is_empty() { "" } else { ": " };
        write!(f, "{place}{colon}{}", self.describe(&self.instr().map(excerpt).unwrap_or_default()))
    }
}

impl std::error::Error for VerifyError {}
