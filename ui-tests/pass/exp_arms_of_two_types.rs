use stackwright::prelude::*;

pub fn main() {
    let _ = TExp::if_else(TExp::bool(true), TExp::nat(1), TExp::nat(2));
}
