use stackwright::prelude::*;
use stackwright::typed::TypeError;

struct Smuggled<'s>(Option<DynExpr<'s>>);

impl From<TypeError> for Smuggled<'_> {
    fn from(_: TypeError) -> Self {
        Smuggled(None)
    }
}

pub fn main() {
    let block = DynExpr::block(&[], |done| Err(Smuggled(Some(done.jump(DynExpr::nothing())?))));
    assert!(matches!(block, Err(Smuggled(Some(_)))));
}
