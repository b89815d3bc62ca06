use stackwright::prelude::*;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }

    #[derive(Clone, Debug, PartialEq)]
    struct Twin { x: i64, y: f64 }
}

pub fn main() {
    let _ = TProg::<HList![Twin], _>::new().field(Point::LABELS.x);
}
