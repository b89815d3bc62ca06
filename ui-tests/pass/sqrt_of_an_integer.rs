use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().i64(4).i64_to_f64().sqrt();
}
