use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let first = TProg::<HList![Vec<i64>], _>::new().i64(0).at(m.can_fail());
        m.define(m.declare::<HList![Vec<i64>], HList![i64]>("first"), |_, _| first);
    })
    .unwrap();
}
