use stackwright::prelude::*;

pub fn main() {
    let one = || TProg::<HNil, _>::new().nat(1);
    let _ = one().then(one().frame::<HList![Nat]>());
}
