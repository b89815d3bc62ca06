use stackwright::prelude::*;
use stackwright::typed::FieldOf;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    enum Shape { Square(f64) }
}

pub fn main() {
    let _ = TProg::<HList![Shape], _>::new().field(FieldOf::<Shape, U0>::new());
}
