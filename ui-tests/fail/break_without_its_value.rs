use stackwright::prelude::*;

pub fn main() {
    let _: TProg<HNil, HList![Nat]> = TProg::<HNil, _>::new().block(|p, done| p.jump(done));
}
