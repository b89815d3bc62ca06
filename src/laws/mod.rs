//! The books' theorems, as tested laws.
