//! The books' untyped stack machines.
