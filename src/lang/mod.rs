//! The teaching languages.

pub mod classic;
mod fold;
mod gauge;
pub mod imp;
pub mod ml;
pub mod toy;
pub mod typed;
