//! SF's toy terms.
