use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HList![i64, FnValue<HList![i64], HNil>], _>::new().bind();
}
