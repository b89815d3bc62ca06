use stackwright::prelude::*;

pub fn main() {
    let _ = TProg::<HNil, _>::new().bool(true).bool(false).not_equal();
}
