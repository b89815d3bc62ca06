use stackwright::prelude::*;

#[derive(Clone, Copy, Default)]
pub struct Mine;

impl Stack for Mine {
    type Above<Below: Stack> = Below;
}

pub fn main() {}
