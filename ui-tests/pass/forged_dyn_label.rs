use stackwright::prelude::*;

pub fn main() {
    let _ = DynExpr::block(&[], |done| done.jump(DynExpr::nothing()));
}
