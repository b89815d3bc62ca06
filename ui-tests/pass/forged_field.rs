use stackwright::prelude::*;
use stackwright::typed::FieldOf;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }
}

pub fn main() {
    let _ = TProg::<HList![Point], _>::new().field(FieldOf::<Point, U1>::new());
}
