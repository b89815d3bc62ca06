//! Small-step semantics in general. This module knows no language.
//!
//! A language implements [`Relation`], telling [`Steps`] which rules apply to a term. It then has a [`Trace`] of any
//! run, with a [`Derivation`] for each step.

mod derivation;
mod law;
mod relation;
mod state;
mod steps;
mod trace;

pub use derivation::{Derivation, Inference, Stuck};
pub use law::{Choices, Counterexample, Failure, Law, Verdict};
pub use relation::{Config, Relation};
pub use state::{State, View};
pub use steps::{Step, Steps, successors};
pub use trace::{Ending, Trace};
