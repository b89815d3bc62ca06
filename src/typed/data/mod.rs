//! Arrays, bytes, records, sums and functions, with Rust types for their types.
//!
//! [`Data`] is the one open trait under the promise, so nothing that it says is trusted. It gives a name and a
//! representation, which is built of sealed types, and both the machine's type and every typing rule are worked out
//! from that representation. A wrong conversion gives a wrong value, never one of a wrong type.

mod array;
mod convert;
mod function;
mod group;
mod macros;
mod mapping;
mod place;
mod record;
mod sequence;
mod standard;
mod sum;

pub(super) use convert::{Reader, Writer};
pub use function::FnValue;
pub(super) use group::Group;
pub use mapping::{Case, CaseName, Data, Representation};
pub use place::Place;
pub use record::{FieldOf, Record};
pub use sequence::{Encoding, Sequence};
pub use sum::{CaseOf, Matching};
