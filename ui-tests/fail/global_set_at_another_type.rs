use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let x = m.global::<i64>("x");
        m.define(m.declare::<HNil, HNil>("f"), |p, _| p.f64(1.0).set(x));
    })
    .unwrap();
}
