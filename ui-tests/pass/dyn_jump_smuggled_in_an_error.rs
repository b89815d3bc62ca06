use stackwright::prelude::*;
use stackwright::typed::TypeError;

struct Smuggled<'s>(Option<DynExpr<'s>>);

impl From<TypeError> for Smuggled<'_> {
    fn from(_: TypeError) -> Self {
        Smuggled(None)
    }
}

pub fn main() {
    let block = DynExpr::block(&[], |_| Err(Smuggled(Some(DynExpr::nothing()))));
    assert!(matches!(block, Err(Smuggled(Some(_)))));
}
