use stackwright::prelude::*;

pub fn main() {
    let first = TProg::<HNil, _>::new().nat(1);
    let second = TProg::<HList![bool], _>::new().not();
    let _ = tconcat(first, second);
}
