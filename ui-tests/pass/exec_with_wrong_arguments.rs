use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        m.define(m.declare::<HList![FnValue<HList![i64], HNil>, i64], HNil>("f"), |p, f| p.exec(f.can_fail()));
    })
    .unwrap();
}
