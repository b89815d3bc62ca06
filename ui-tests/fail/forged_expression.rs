use stackwright::prelude::*;

pub fn main() {
    let _: TExp<bool> = TExp(TExp::nat(1).0);
}
