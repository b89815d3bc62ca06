use stackwright::prelude::*;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    enum Shape { Dot, Square(f64) }
}

pub fn main() {
    let _ = TProg::<HList![Option<f64>], _>::new()
        .matching()
        .case(Option::<f64>::LABELS.Some, |p| p.drop())
        .otherwise(|p| p);
}
