use stackwright::prelude::*;

pub fn main() {
    let _: TBinop<Nat, Nat, bool> = TBinop::less();
}
