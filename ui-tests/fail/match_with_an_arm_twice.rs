use stackwright::prelude::*;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    enum Shape { Dot, Square(f64) }
}

pub fn main() {
    let _ =
        TProg::<HList![Shape], _>::new().matching().case(Shape::LABELS.Dot, |p| p).case(Shape::LABELS.Dot, |p| p).end();
}
