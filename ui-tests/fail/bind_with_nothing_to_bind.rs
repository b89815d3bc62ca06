use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HList![i64, FnValue<HNil, HNil>], _>::new().bind();
}
