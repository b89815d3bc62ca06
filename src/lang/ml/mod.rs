//! The ML-like language.
