use stackwright::prelude::*;

pub fn main() {
    let not: TInstr<HList![bool], HList![bool]> = TInstr::not();
    let _ = TProg::<HNil, _>::new().bool(true).instr(not);
}
