//! What every layer shares: numbers, names, values, stores and limits.

mod deep;
mod limits;
mod name;
mod nat;
#[cfg(feature = "lang")]
mod node;
mod position;
mod store;
mod types;
mod value;

pub(crate) use deep::grow;
pub use limits::{Interrupt, Limit, LimitError, Limits};
pub use name::Name;
pub use nat::{Nat, ParseNatError};
#[cfg(feature = "lang")]
pub use node::{Node, Tree};
pub use position::Position;
pub use store::Store;
pub use types::{ArrayType, Constructor, DataType, Declaration, DeclareError, Field, FnType, Type, TypeExpr};
pub(crate) use types::{Lazy, own_name};
pub use value::{Array, Bytes, Closure, Value, Variant};
pub(crate) use value::{Escaped, FunctionId, Head, Literal, Meter};
