use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        m.define(m.declare::<HList![Vec<f64>], HList![f64]>("f"), |p, f| p.nat(0).at(f.can_fail()));
    })
    .unwrap();
}
