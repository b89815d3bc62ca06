//! The books' theorems, as [`Law`]s to test. No verdict is stored: each comes from a search.
//!
//! ```
//! use stackwright::lang::toy::Rules;
//! use stackwright::semantics::Verdict;
//! use stackwright::{Limits, laws};
//!
//! let progress = laws::of_rules(Rules::Combined).into_iter().find(|law| law.name() == "strong-progress").unwrap();
//! let Verdict::Refuted { counterexample, .. } = progress.test(0, &Limits::default()) else { panic!() };
//! assert_eq!(counterexample.case(), "P (C 0) ttrue");
//! ```

mod generate;
mod imp;
mod machines;
mod ml;
#[cfg(test)]
mod notation;
#[cfg(test)]
mod planted;
mod toy;
mod transform;

pub use toy::{of_rules, of_rules_without};

use crate::semantics::Law;

/// The books' true theorems, all of which must hold.
pub fn all() -> Vec<Law> {
    [toy::laws, machines::laws, transform::laws, imp::laws, ml::laws].into_iter().flat_map(|laws| laws()).collect()
}
