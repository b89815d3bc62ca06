use stackwright::prelude::*;

pub fn main() {
    let mut kept = DynExpr::nothing();
    let block = DynExpr::block(&[], |done| {
        kept = done.jump(DynExpr::nothing())?;
        done.jump(DynExpr::nothing())
    });
    let _ = block.unwrap().then(kept);
}
