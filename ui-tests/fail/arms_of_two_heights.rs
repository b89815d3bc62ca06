use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().bool(true).if_else(|p| p.nat(1), |p| p);
}
