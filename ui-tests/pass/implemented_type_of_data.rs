use stackwright::Type;
use stackwright::prelude::*;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }
}

pub fn main() {
    assert_ne!(Point::TYPE, Type::I64);
}
