use stackwright::prelude::*;

pub fn main() {
    let mut kept = DynExpr::nothing();
    let block = DynExpr::block(&[], |done| {
        kept = DynExpr::constant(1);
        done.jump(DynExpr::nothing())
    });
    let _ = block.unwrap().then(kept);
}
