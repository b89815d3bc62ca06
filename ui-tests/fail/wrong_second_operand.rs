use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().bool(true).nat(1).minus();
}
