use stackwright::prelude::*;

pub fn main() {
    let _ = TExp::binop(TBinop::plus(), TExp::nat(1), TExp::nat(2));
}
