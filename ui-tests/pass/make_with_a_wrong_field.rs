use stackwright::prelude::*;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    enum Shape { Dot, Square(f64) }
}

pub fn main() {
    let _ = TProg::<HList![f64], _>::new().make(Shape::LABELS.Square);
}
