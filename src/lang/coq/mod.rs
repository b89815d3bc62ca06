//! A student's own Coq file: its Imp programs, its rules and its claims. It needs no Coq, and checks no proof.
//!
//! [`read`] goes through the sentences of a file once, and keeps those that it understands as [`Item`]s. An inductive
//! relation between two terms of one type becomes [`Rules`], which is a [`Relation`](crate::semantics::Relation).
//!
//! ```
//! use stackwright::Limits;
//! use stackwright::lang::coq::{self, Kind};
//! use stackwright::semantics::{Config, Trace};
//!
//! let text = "
//!     Inductive tm := C (n : nat) | Twice (t : tm).
//!     Inductive step : tm -> tm -> Prop :=
//!       | Double n : step (Twice (C n)) (C (2 * n))
//!       | Inside t t' : step t t' -> step (Twice t) (Twice t').";
//! let limits = Limits::default();
//! let file = coq::read(text, &limits)?;
//! let rules = file.find(Kind::Relation, Some("step"))?.rules(None, &limits)?;
//! let start = Config::new(rules.parse("Twice (Twice (C 3))", &limits)?, ());
//! assert_eq!(Trace::new(&rules, start, &limits).finish().0.to_string(), "C 12");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// `syntax` makes sentences, tokens and trees of the text. `read` gives them a meaning, and `rules` runs that.
mod claim;
mod fault;
mod file;
mod read;
mod rules;
mod step;
mod syntax;

pub use file::{File, Item, Kind};
pub use read::read;
pub use rules::Term;
pub use step::Rules;
