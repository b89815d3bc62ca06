use stackwright::Type;
use stackwright::prelude::*;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }
}

impl ValueType for Point {
    const TYPE: Type = Type::I64;
}

pub fn main() {}
