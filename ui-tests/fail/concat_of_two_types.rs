use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HList![Vec<f64>, Vec<i64>], _>::new().concat();
}
