use stackwright::prelude::*;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }
}

pub fn main() {
    let _ = TProg::<HList![i64, Point], _>::new().with(Point::LABELS.y);
}
