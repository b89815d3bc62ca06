use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HList![i64, Vec<i64>], _>::new().append();
}
