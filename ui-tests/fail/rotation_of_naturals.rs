use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().nat(1).nat(2).rotate_left();
}
