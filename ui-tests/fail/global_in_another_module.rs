use stackwright::prelude::*;

pub fn main() {
    Module::build(|outer| {
        let x = outer.global::<i64>("x");
        Module::build(|m| {
            let f = m.declare::<HNil, HList![i64]>("f");
            m.define(f, |p, _| p.get(x));
        })
        .unwrap();
    })
    .unwrap();
}
