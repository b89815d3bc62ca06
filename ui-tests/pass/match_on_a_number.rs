use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HList![Option<i64>], _>::new().matching().otherwise(|p| p);
}
