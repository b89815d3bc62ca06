use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare::<HNil, HNil>("f");
        m.define(f, |p, _body| p.get(Local::<Nat> { index: 0, types: Default::default() }).drop());
    })
    .unwrap();
}
