use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare::<HNil, HNil>("f");
        let g = m.declare::<HNil, HNil>("g");
        m.define(f, |p, outer| {
            let x = outer.local::<Nat>();
            m.define(g, |p, _| p.get(x).drop());
            p.get(x).drop()
        });
    })
    .unwrap();
}
