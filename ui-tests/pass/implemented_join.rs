use stackwright::prelude::*;
use stackwright::typed::shape::{Join, Known};

fn holds<K: Join<HNil, HNil>>() {}

pub fn main() {
    holds::<Known>();
}
