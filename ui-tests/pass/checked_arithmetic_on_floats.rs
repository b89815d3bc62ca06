use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare::<HNil, HList![i64]>("f");
        m.define(f, |p, f| p.i64(1).i64(2).times_checked(f.can_fail()));
    })
    .unwrap();
}
