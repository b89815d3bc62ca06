use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        m.define(m.declare::<HList![Vec<f64>], HList![Vec<f64>]>("f"), |p, f| p.i64(1).i64(0).replace(f.can_fail()));
    })
    .unwrap();
}
