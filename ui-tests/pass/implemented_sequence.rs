use stackwright::typed::Sequence;

stackwright::data! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: i64, y: f64 }
}

fn holds<A: Sequence>() {}

pub fn main() {
    holds::<Vec<Point>>();
}
