use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare::<HNil, HNil>("f");
        let g = m.declare::<HNil, HNil>("g");
        m.define(f, |p, outer| {
            m.define(g, |p, _| p.jump(outer.exit()));
            p.jump(outer.exit())
        });
    })
    .unwrap();
}
