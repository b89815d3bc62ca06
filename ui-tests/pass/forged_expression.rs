use stackwright::prelude::*;

pub fn main() {
    let _: TExp<bool> = TExp::bool(true);
}
