use stackwright::prelude::*;

pub fn main() {
    let dup: TInstr<HList![Nat], HList![Nat, Nat]> = TInstr::dup();
    let _ = dup;
}
