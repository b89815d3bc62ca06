use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare::<HNil, HList![i64]>("f");
        m.define(f, |p, f| p.f64(1.0).f64(2.0).times_checked(f.can_fail()));
    })
    .unwrap();
}
