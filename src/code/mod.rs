//! The typed machine's programs as plain data: instructions, their `.stack` text form, and the verifier.
//!
//! This is the way in for a front end whose types are known only at run time. Nothing here is trusted: plain code
//! reaches an engine only as a [`Module`], which only the verifier makes.
//!
//! ```
//! use stackwright::code::{self, Binop, Instr};
//! use stackwright::{Nat, Type};
//!
//! let double = [Instr::Dup, Instr::Binop(Binop::Plus)];
//! assert_eq!(code::infer(&double, &[Type::Nat])?, [Type::Nat]);
//!
//! let error = code::infer(&double, &[Type::Bool]).unwrap_err();
//! assert_eq!(error.to_string(), "instruction 1: `plus` expects the stack [nat, nat, ...], but found [bool, bool]");
//! # Ok::<(), code::VerifyError>(())
//! ```

mod function;
mod instr;
mod line;
mod module;
mod operator;
mod parse;
mod print;
pub(crate) mod scalar;
pub(crate) mod sequence;
mod verify;

pub use function::{Function, Global};
pub use instr::{Block, Instr, Signature};
pub use line::Line;
pub use module::Module;
pub use operator::{Binop, CheckedOp, Unop};
#[cfg(feature = "lang")]
pub(crate) use parse::Book;
pub use parse::{Listing, parse};
pub(crate) use print::{Printer, StackType};
pub use sequence::{ArrayOp, Format};
pub(crate) use verify::{Extent, Layout, check};
pub use verify::{VerifyError, infer};
