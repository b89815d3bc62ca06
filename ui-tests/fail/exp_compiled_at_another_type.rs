use stackwright::prelude::*;

pub fn main() {
    let _ = tcompile::<_, HNil>(&TExp::nat(1)).not();
}
