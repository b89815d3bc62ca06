use stackwright::typed::Sequence;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }
}

impl Sequence for Point {
    type Item = i64;
}

pub fn main() {}
