//! The typed stack machine: if a code generator compiles, every program that it can emit is well typed.
//!
//! The core follows the typed section of CPDT's stack machine chapter, in its order: stack types, [`TBinop`],
//! [`TExp`], [`TInstr`], [`TProg`] with [`tconcat`], and [`tcompile`]. Beside it is what real code generators need:
//! machine numbers, [`Local`]s, [`Label`]s, failure through [`CanFail`], and [`Func`]tions in a [`Module`](crate::Module).
//! A generator that learns its types from its input uses their twins, starting at [`DynExpr`].
//!
//! **The first operand is on top**, so a stack type reads like a parameter list: `minus` takes `HList![a, b]` to
//! `a - b`. Forth and WebAssembly do the opposite.
//!
//! A program's types are phantoms over plain [`code`](crate::code), which is what lets its length and shape be decided
//! at run time. The promise therefore rests on the signatures in this module, on its private fields, and on its
//! traits being sealed.

mod binop;
mod builder;
mod code;
mod compile;
mod data;
mod dynamic;
mod exp;
mod host;
mod instr;
mod numbers;
mod prog;
mod run;
mod scoped;
pub mod shape;
mod stack;
mod switch;
mod untyped;

pub use binop::{Integer, Number, Ordered, TBinop, TUnop};
pub use compile::tcompile;
pub use data::{
    Case, CaseName, CaseOf, Data, Encoding, FieldOf, FnValue, Matching, Place, Record, Representation, Sequence,
};
pub use dynamic::{DynBody, DynExpr, DynFunc, DynLabel, DynLocal, DynPattern, DynPlace, DynTarget, TypeError, Unknown};
pub use exp::TExp;
pub use instr::{InstrOn, TInstr};
pub use numbers::Signed;
pub use prog::{Fragment, Scope, TProg, tconcat};
pub use run::Prepared;
pub use scoped::{ArityError, Body, Builder, CanFail, Func, FuncN, Global, Label, Local, Target};
pub use stack::{Stack, ValueType};
