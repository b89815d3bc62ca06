use stackwright::prelude::*;

pub fn main() {
    let negate = TProg::<HList![bool], _>::new().not();
    negate.denote(hlist![true]);
}
