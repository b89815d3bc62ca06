use stackwright::Value;
use stackwright::prelude::*;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }
}

impl From<Point> for Value {
    fn from(point: Point) -> Value {
        Value::I64(point.x)
    }
}

pub fn main() {
    let _ = Point::TYPE;
}
