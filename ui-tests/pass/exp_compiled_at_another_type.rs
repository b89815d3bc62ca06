use stackwright::prelude::*;

pub fn main() {
    let _ = tcompile::<_, HNil>(&TExp::bool(true)).not();
}
