use stackwright::prelude::*;
use stackwright::typed::shape::Slot;

fn holds<N: Slot<HList![Nat]>>() {}

pub fn main() {
    holds::<U0>();
}
