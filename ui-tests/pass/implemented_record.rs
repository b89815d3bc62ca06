use stackwright::prelude::*;
use stackwright::typed::Record;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    enum Shape { Square(f64) }
}

fn holds<R: Record<Fields = HList![f64]>>() {}

pub fn main() {
    holds::<Shape>();
}
