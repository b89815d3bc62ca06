use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HList![Box<Option<i64>>], _>::new().matching().otherwise(|p| p);
}
