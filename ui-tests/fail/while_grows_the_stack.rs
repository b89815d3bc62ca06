use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().while_loop(|p| p.bool(false), |p| p.nat(1));
}
