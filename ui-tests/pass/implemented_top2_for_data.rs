use stackwright::prelude::*;
use stackwright::typed::shape::Top2;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }
}

fn holds<S: Top2<Point, Point>>() {}

pub fn main() {
    holds::<HList![Point, Point]>();
}
