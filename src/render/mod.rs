//! Traces and searches in every output format.
