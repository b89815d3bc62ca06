use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare::<HNil, HNil>("f");
        m.define(f, |p, body| p.get(Local::<Nat> { types: Default::default(), ..body.local() }).drop());
    })
    .unwrap();
}
