use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HList![Box<Option<i64>>], _>::new().unboxed().matching().otherwise(|p| p);
}
