use stackwright::prelude::*;
use stackwright::typed::shape::Join;

#[derive(Clone, Copy, Default)]
pub struct Mine;

impl Join<HNil, HList![Nat]> for Mine {}

pub fn main() {}
