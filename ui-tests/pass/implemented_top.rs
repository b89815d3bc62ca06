use stackwright::prelude::*;
use stackwright::typed::shape::Top;

fn holds<S: Top<Nat>>() {}

pub fn main() {
    holds::<HList![Nat]>();
}
