//! SF's toy terms, sums and conditionals, under seven sets of rules. Four of the sets are broken on purpose.
//!
//! ```
//! use stackwright::lang::toy::{self, Rules};
//! use stackwright::semantics::Ending;
//! use stackwright::Limits;
//!
//! let limits = Limits::default();
//! let term = toy::parse("P (C 1) (P (C 2) (C 3))", Rules::Arith, &limits)?;
//! assert_eq!(toy::run(&term, Rules::Arith, &limits).0.to_string(), "C 6");
//! assert!(matches!(toy::run(&term, Rules::NoPlus2, &limits).1, Ending::Stuck(_)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ast;
mod eval;
mod parse;
mod step;

pub use ast::Term;
pub use eval::{big_step, eval, run};
pub use parse::{check, parse};
pub use step::Rules;
