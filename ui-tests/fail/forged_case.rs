use stackwright::prelude::*;
use stackwright::typed::CaseOf;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    enum Shape { Dot, Square(f64) }
}

pub fn main() {
    let _ = TProg::<HList![], _>::new().make(CaseOf::<Shape, i64>::new());
}
