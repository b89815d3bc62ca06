use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().i64(1).i64(2).rotate_left();
}
