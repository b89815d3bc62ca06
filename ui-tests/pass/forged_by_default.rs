use stackwright::prelude::*;

pub fn main() {
    let _: TProg<HList![Nat], HList![Nat]> = Default::default();
}
