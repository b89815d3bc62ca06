//! Step relations, and what is written once for all of them.
