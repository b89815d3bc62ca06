use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().nat(1).switch([([0], TProg::<HNil, _>::new())], |p| p);
}
