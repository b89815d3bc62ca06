//! The untyped stack machines of CPDT, FRAP and SF. They are nearly one machine, and differ where it goes wrong.
//!
//! ```
//! use stackwright::lang::classic::{Instr, Machine, RunError};
//! use stackwright::{Limits, Nat, Store};
//!
//! let bad = [Instr::Push(Nat::ONE), Instr::Plus];
//! let run = |machine: Machine| machine.run(&bad, &[], &Store::empty(), &Limits::default());
//! assert!(matches!(run(Machine::Cpdt), Err(RunError::Underflow(_))));
//! assert_eq!(run(Machine::Frap), Ok(vec![Nat::ONE]));
//! assert!(matches!(run(Machine::Sf), Err(RunError::Stuck(_))));
//! ```

mod compile;
mod instr;
mod machine;
mod read;
mod source;
mod step;

pub(super) use instr::write_list;
pub use instr::{Code, Instr};
pub use machine::{Machine, RunError, Unsupported};
