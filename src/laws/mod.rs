//! The books' theorems, as [`Law`]s to test.

mod ml;

use crate::semantics::Law;

/// The books' true theorems, all of which must hold.
pub fn all() -> Vec<Law> {
    ml::laws()
}
