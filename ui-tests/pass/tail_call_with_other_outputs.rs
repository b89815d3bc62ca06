use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let other = m.import::<HNil, HList![i64]>("other");
        m.define(m.declare::<HNil, HList![i64]>("f"), |p, f| p.tail_call(other, f));
    })
    .unwrap();
}
