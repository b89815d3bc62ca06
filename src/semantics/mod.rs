//! Small-step semantics in general. This module knows no language.
//!
//! A language implements [`Relation`], telling [`Steps`] which rules apply to a term. It then has:
//!
//! - its [`successors`], and a [`Trace`] of any run, with a [`Derivation`] for each step;
//! - multi-step reachability with a witness, by [`reaches`];
//! - a [`Search`] for its normal forms, stuck terms, endless runs and reduction [`Graph`];
//! - the [`standard_laws`], tested on whatever a generator makes from [`Choices`];
//! - the same [`Without`] any of its rules;
//! - every format in [`render`](crate::render).

mod clip;
mod derivation;
mod law;
mod pen;
mod premise;
mod query;
mod relation;
mod rules;
mod search;
mod state;
mod step;
mod trace;
mod without;

pub(crate) use clip::{Bounded, clipped};
pub use derivation::{Derivation, Inference, Stuck};
pub use law::{Choices, Counterexample, Failure, Law, Verdict, standard_laws};
pub(crate) use pen::{Gap, Note, Pen, Shown};
pub(crate) use premise::Claim;
pub use premise::{Premise, rule_name};
pub(crate) use relation::Deed;
pub use relation::{Config, Relation, Sides};
pub use rules::Steps;
pub(crate) use search::{Edge, Goal, Id, Interner, Scales, Space};
pub use search::{Exploration, Graph, Outcome, Search, Transition, reaches};
pub use state::{State, View};
pub(crate) use step::advance;
pub use step::{Step, successors};
pub use trace::{Ending, Trace};
pub use without::{UnknownRule, Without};
