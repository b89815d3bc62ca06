use stackwright::prelude::*;
use stackwright::typed::shape::Top;

#[derive(Clone, Copy, Default)]
pub struct Mine;

impl Top<Mine> for HNil {
    type Rest = HNil;
}

pub fn main() {}
