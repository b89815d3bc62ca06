//! A typed stack machine, and executable textbook semantics.
//!
//! **If a code generator compiles, every program that it can ever emit is well typed.** A [`TProg`](typed::TProg) is
//! built at run time, from input that rustc never saw, yet its stack types are checked by rustc. It runs with exact
//! numbers on a VM, as native code or as WebAssembly.
//!
//! ```
//! use stackwright::prelude::*;
//!
//! enum Ast {
//!     Num(u64),
//!     Add(Box<Ast>, Box<Ast>),
//! }
//!
//! fn emit(ast: &Ast) -> TProg<HNil, HList![Nat]> {
//!     match ast {
//!         Ast::Num(n) => TProg::new().nat(*n),
//!         Ast::Add(a, b) => emit(b).then(emit(a).frame()).plus(),
//!     }
//! }
//!
//! let sum = Ast::Add(Box::new(Ast::Num(2)), Box::new(Ast::Num(3)));
//! assert_eq!(emit(&sum).denote(hlist![]), hlist![Nat::from(5)]);
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | Generate code | [`typed`], through the [`prelude`] |
//! | Load code whose types are known only at run time | [`code`] |
//! | Run it | [`TProg::prepare`](typed::TProg::prepare), [`Module::link`], `Module::to_wasm` |
//! | Use the teaching languages | `lang` |
//! | Trace, explore and test a step relation, yours too | `semantics`, `laws`, `render` |
//!
//! # Features
//!
//! All are on by default. With none, the crate is the typed machine, its verifier and the VM.
//!
//! | Feature | Adds |
//! |---|---|
//! | `jit` | Native code, through Cranelift |
//! | `wasm` | WebAssembly |
//! | `lang` | The teaching languages, step relations, laws and output formats |
//! | `cli` | The `stackwright` command, and `lang` |

mod base;
pub mod code;
mod engine;
#[cfg(feature = "lang")]
pub mod lang;
#[cfg(feature = "lang")]
pub mod laws;
#[cfg(feature = "lang")]
pub mod render;
#[cfg(feature = "lang")]
pub mod semantics;
pub mod syntax;
pub mod typed;

pub use base::{Interrupt, Limit, LimitError, Limits, Name, Nat, ParseNatError, Position, Store, Type, Value};
#[cfg(feature = "lang")]
pub use base::{Node, Tree};
pub use code::Module;
#[cfg(feature = "wasm")]
pub use engine::WasmError;
pub use engine::{
    CallError, Engine, FailError, Host, HostError, Instance, Invocation, Lendable, LinkError, Linked, RunError, View,
};
pub use {frunk, typenum};

/// Arrays, bytes, records, sums and functions, as run-time [`Type`]s and [`Value`]s.
///
/// A compound type is interned: making the same one again costs nothing, and distinct ones are never freed.
pub mod data {
    pub use crate::base::{
        Array, ArrayType, Bytes, Closure, Constructor, DataType, Declaration, DeclareError, Field, FnType, TypeExpr,
        Variant,
    };
}

/// Everything that a code generator needs, with frunk's lists and the first of typenum's numbers.
pub mod prelude {
    pub use frunk::{HCons, HList, HNil, hlist, hlist_pat};
    pub use typenum::{U0, U1, U2, U3, U4, U5, U6, U7, U8, U9, U10, U11, U12, U13, U14, U15};

    pub use crate::typed::{
        Body, Builder, CanFail, DynBody, DynExpr, DynFunc, DynLabel, DynLocal, DynPattern, DynPlace, Fragment, Func,
        FuncN, Label, Local, Prepared, Stack, TBinop, TExp, TInstr, TProg, TUnop, ValueType, tcompile, tconcat,
    };
    pub use crate::typed::{Data as _, FnValue};
    pub use crate::{Engine, Host, Limit, Limits, Module, Nat, RunError, Store};
}

/// Runs the Rust examples of the manual as doctests.
#[cfg(all(doctest, feature = "lang", feature = "wasm"))]
mod manual {
    macro_rules! pages {
        ($($name:ident)*) => {$(
            #[doc = include_str!(concat!("../docs/", stringify!($name), ".md"))]
            mod $name {}
        )*};
    }

    #[doc = include_str!("../README.md")]
    mod readme {}
    pages!(books command compiler data generators languages ml semantics teaching);
}
