use stackwright::prelude::*;

pub fn main() {
    let arm = TProg::<HList![f64], _>::new().sqrt();
    let _ = TProg::<HNil, _>::new().bool(true).i64(1).switch([([0], arm)], |p| p.drop().f64(0.0));
}
