//! A small ML, eager or lazy: functions, records, unions, patterns, recursive types and references.
//!
//! [`parse`] gives a [`Program`]. [`check`] finds its type, [`run`] compiles and runs it, and a [`Strategy`] is the
//! [`Relation`](crate::semantics::Relation) that steps it by substitution. Only `check` looks at types, so an ill-typed
//! program can be watched as it gets stuck. [`compile`] turns one that checks into code for the typed machine.
//!
//! ```
//! use stackwright::Limits;
//! use stackwright::lang::ml::{self, Strategy};
//! use stackwright::semantics::Trace;
//!
//! let limits = Limits::default();
//! let program = ml::parse("(lambda(x:int). x + x) (2 * 3)", &limits)?;
//! assert_eq!(ml::check(&program, Strategy::Eager, &limits)?.to_string(), "int");
//! assert_eq!(ml::run(&program, Strategy::Eager, &limits)?.to_string(), "12");
//!
//! let steps = Trace::new(&Strategy::Lazy, program.start(), &limits).map(|step| step.config().to_string());
//! assert_eq!(Vec::from_iter(steps), ["2 * 3 + 2 * 3", "6 + 2 * 3", "6 + 6", "12"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod ast;
mod check;
mod compile;
mod eval;
mod expr;
mod operator;
mod parse;
mod print;
mod program;
mod step;
mod stuck;

pub use check::{CheckError, Type, check};
pub use compile::compile;
pub use eval::{RunError, Value, run};
pub use parse::parse;
pub use program::{Program, Strategy};
pub use step::{Expression, Heap};
