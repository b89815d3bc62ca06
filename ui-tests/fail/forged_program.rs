use stackwright::prelude::*;

pub fn main() {
    let _: TProg<HNil, HList![Nat]> = TProg { code: Default::default(), types: Default::default() };
}
