use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HList![f64, FnValue<HList![i64], HNil>], _>::new().bind();
}
