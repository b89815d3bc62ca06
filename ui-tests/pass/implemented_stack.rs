use stackwright::prelude::*;

fn holds<S: Stack>() {}

pub fn main() {
    holds::<HNil>();
}
