//! What can go wrong with verified code: linking it, a limit, the host, or a failure.

use std::error::Error;
use std::fmt;

use super::FailError;
use crate::syntax::excerpt;
use crate::{LimitError, Name};

/// Why a run has no result. A well-typed program cannot fail in any other way.
#[derive(Debug)]
#[non_exhaustive]
pub enum RunError {
    /// A limit was reached.
    Limit(LimitError),
    /// A host function failed.
    Host(HostError),
    /// An instruction failed.
    Failed(FailError),
}

impl From<LimitError> for RunError {
    fn from(error: LimitError) -> RunError {
        RunError::Limit(error)
    }
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RunError::Limit(error) => error.fmt(f),
            RunError::Host(error) => error.fmt(f),
            RunError::Failed(error) => error.fmt(f),
        }
    }
}

impl Error for RunError {
    /// The error that a host function returned.
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        if let RunError::Host(error) = self { error.source() } else { None }
    }
}

/// A host function returned an error, panicked, or gave values of the wrong types.
#[derive(Debug)]
pub struct HostError(Box<(Name, Box<dyn Error + Send + Sync>)>);

impl HostError {
    pub(super) fn new(function: &Name, cause: Box<dyn Error + Send + Sync>) -> HostError {
        HostError(Box::new((function.clone(), cause)))
    }

    /// The name of the host function.
    pub fn function(&self) -> &Name {
        &self.0.0
    }

    /// The error that it returned, which can be downcast, or a description of what else it did.
    pub fn cause(&self) -> &(dyn Error + Send + Sync + 'static) {
        &*self.0.1
    }
}

impl fmt::Display for HostError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the host function `{}` failed: {}", excerpt(self.function()), self.cause())
    }
}

impl Error for HostError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.cause())
    }
}

/// An import or export is missing, or has another signature than the one asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkError(pub(super) String);

impl fmt::Display for LinkError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Error for LinkError {}

/// Why [`Linked::call`](super::Linked::call) has no result.
#[derive(Debug)]
pub enum CallError {
    /// No function has that name and takes those values.
    Link(LinkError),
    /// It ran, and failed.
    Run(RunError),
}

impl fmt::Display for CallError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            CallError::Link(error) => error.fmt(f),
            CallError::Run(error) => error.fmt(f),
        }
    }
}

impl Error for CallError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        if let CallError::Run(error) = self { error.source() } else { None }
    }
}
