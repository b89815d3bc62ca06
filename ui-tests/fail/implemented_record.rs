use stackwright::prelude::*;
use stackwright::typed::Record;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    enum Shape { Dot, Square(f64) }
}

impl Record for Shape {
    type Fields = HList![f64];
}

pub fn main() {}
