use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().constant("seven");
}
