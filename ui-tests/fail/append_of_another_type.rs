use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HList![f64, Vec<i64>], _>::new().append();
}
