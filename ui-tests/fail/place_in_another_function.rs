use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let (outer, inner) = (m.declare::<HNil, HNil>("outer"), m.declare::<HNil, HNil>("inner"));
        m.define(outer, |p, f| {
            let first = f.local::<Vec<i64>>().at(f.can_fail(), 0);
            m.define(inner, |p, _| p.fetch(first).drop());
            p
        });
    })
    .unwrap();
}
