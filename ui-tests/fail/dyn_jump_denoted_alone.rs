use stackwright::prelude::*;
use stackwright::typed::TypeError;

pub fn main() {
    let block = DynExpr::block(&[], |done| {
        let jump = done.jump(DynExpr::nothing())?.typed::<HNil>()?;
        jump.denote(hlist![]);
        Ok::<_, TypeError>(jump.forget())
    });
    block.unwrap().typed::<HNil>().unwrap().denote(hlist![]);
}
