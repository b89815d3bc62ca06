use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        m.define(m.declare::<HNil, HNil>("f"), |p, f| {
            p.fetch(f.local::<Vec<i64>>().at(f.can_fail(), 0).at(f.can_fail(), 0)).drop()
        });
    })
    .unwrap();
}
