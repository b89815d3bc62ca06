use stackwright::prelude::*;

pub fn main() {
    let dup: TInstr<HList![Nat], HList![Nat, Nat]> = TInstr::dup();
    let _ = TInstr { plain: stackwright::code::Instr::Drop, ..dup };
}
