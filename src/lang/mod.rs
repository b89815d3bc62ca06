//! The teaching languages. Each has a step relation, which [`semantics`](crate::semantics) can trace and search.
//!
//! | Module | Language |
//! |---|---|
//! | [`imp`] | Expressions and Imp, with `repeat` and `par` |
//! | [`toy`] | Sums and conditionals, under seven sets of rules |
//! | [`classic`] | The untyped stack machines of CPDT, FRAP and SF |
//! | [`typed`] | The typed machine, an instruction at a time |
//! | [`ml`] | A small ML, eager or lazy |
//! | [`coq`] | The programs, rules and claims of a Coq file |

pub mod classic;
pub mod coq;
mod fold;
mod gauge;
pub mod imp;
mod memory;
pub mod ml;
mod notation;
mod spelling;
pub mod toy;
pub mod typed;

pub use memory::Memory;
pub use notation::{Notation, Respelt, Spelling};
