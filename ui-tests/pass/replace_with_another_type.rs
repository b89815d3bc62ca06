use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        m.define(m.declare::<HList![Vec<f64>], HList![Vec<f64>]>("f"), |p, f| p.f64(1.0).i64(0).replace(f.can_fail()));
    })
    .unwrap();
}
