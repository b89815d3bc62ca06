use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let other = m.import::<HNil, HList![bool]>("other");
        m.define(m.declare::<HNil, HList![i64]>("f"), |p, f| p.tail_call(other, f));
    })
    .unwrap();
}
