use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().f64(1.0).f64(2.0).div();
}
