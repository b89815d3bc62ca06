use stackwright::prelude::*;
use stackwright::typed::shape::Top2;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }
}

impl Top2<Point, Point> for HNil {
    type Rest = HNil;
}

pub fn main() {}
