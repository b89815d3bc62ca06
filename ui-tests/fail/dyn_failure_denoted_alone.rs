use stackwright::data::Bytes;
use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let byte = DynExpr::constant(Bytes::from("a")).at(m.can_fail(), DynExpr::constant(1));
        byte.unwrap().typed::<HList![i64]>().unwrap().denote(hlist![]);
    })
    .unwrap();
}
