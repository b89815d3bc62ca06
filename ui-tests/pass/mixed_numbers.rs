use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().i64(1).f64(2.0).f64_to_i64().plus();
}
