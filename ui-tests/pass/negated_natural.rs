use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().nat(1).nat_to_i64().neg();
}
