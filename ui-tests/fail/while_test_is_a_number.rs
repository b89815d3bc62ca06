use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().while_loop(|p| p.nat(0), |p| p);
}
