//! The teaching languages.

pub mod classic;
pub mod imp;
pub mod ml;
pub mod toy;
pub mod typed;
