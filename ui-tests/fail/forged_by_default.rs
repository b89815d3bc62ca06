use stackwright::prelude::*;

pub fn main() {
    let _: TProg<HNil, HList![Nat]> = Default::default();
}
