use stackwright::prelude::*;
use stackwright::typed::shape::Top;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }
}

impl Top<Point> for HNil {
    type Rest = HNil;
}

pub fn main() {}
