use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HList![Vec<i64>], _>::new().length();
}
