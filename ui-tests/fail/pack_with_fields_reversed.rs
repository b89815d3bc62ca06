use stackwright::prelude::*;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }
}

pub fn main() {
    let _ = TProg::<HList![f64, i64], _>::new().pack::<Point>();
}
