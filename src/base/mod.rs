//! What every layer shares: numbers, names, values, stores and limits.

mod deep;
mod limits;
mod name;
mod nat;
#[cfg(feature = "lang")]
mod node;
mod store;
mod value;

pub(crate) use deep::grow;
pub use limits::{Interrupt, Limit, LimitError, Limits};
pub use name::Name;
pub use nat::{Nat, ParseNatError};
#[cfg(feature = "lang")]
pub use node::{Node, Tree};
pub use store::Store;
pub use value::{Type, Value};
