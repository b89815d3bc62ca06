use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare::<HNil, HNil>("f");
        m.define(f, |p, body| p.f64(1.0).set(body.local::<f64>()));
    })
    .unwrap();
}
