use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().nat(2).nat(1).minus();
}
