use stackwright::data::Bytes;
use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let byte = DynExpr::constant(Bytes::from("a")).length();
        byte.unwrap().typed::<HList![i64]>().unwrap().denote(hlist![]);
        let _ = m.can_fail();
    })
    .unwrap();
}
