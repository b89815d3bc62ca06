use stackwright::prelude::*;

pub fn main() {
    let _: TBinop<Nat, Nat, bool> = TBinop { op: stackwright::code::Binop::Plus, meaning: |_, _| true };
}
