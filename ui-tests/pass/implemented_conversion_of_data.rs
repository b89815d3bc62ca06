use stackwright::Value;
use stackwright::prelude::*;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }
}

pub fn main() {
    assert_eq!(Value::from(Point { x: 1, y: 2.0 }).ty(), Point::TYPE);
}
