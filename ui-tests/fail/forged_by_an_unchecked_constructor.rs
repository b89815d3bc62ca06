use stackwright::prelude::*;

pub fn main() {
    let _: TProg<HNil, HList![Nat]> = TProg::trusting(Default::default());
}
