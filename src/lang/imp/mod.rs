//! Expressions and Imp: CPDT's two expression languages, FRAP's `arith` and `cmd`, and SF's Imp with `par`.
//!
//! ```
//! use stackwright::lang::imp;
//! use stackwright::{Limits, Nat, Store};
//!
//! let limits = Limits::default();
//! let factorial = imp::parse_cmd("R := 1; while N <> 0 do R := R * N; N := N - 1 end", &limits)?;
//! let store = imp::exec(&factorial, Store::from_iter([("N", 5)]), &limits)?;
//! assert_eq!(store.read("R"), Nat::from(120));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ast;
mod check;
mod compile;
mod eval;
mod parse;
mod print;
mod step;
mod threads;
mod transform;

pub use ast::{Cmd, Expr, Op, Program};
pub use check::TypeError;
pub use eval::{EvalError, exec, interp};
pub(crate) use parse::Order;
pub(crate) use parse::{Defined, parse_body, starts_program};
pub use parse::{parse, parse_cmd, parse_expr};
pub use step::{Commands, Expressions};
pub use transform::{Pass, self_compose, seqself};
