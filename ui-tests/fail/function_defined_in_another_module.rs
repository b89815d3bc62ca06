use stackwright::prelude::*;

pub fn main() {
    Module::build(|outer| {
        let f = outer.declare::<HNil, HNil>("f");
        Module::build(|_inner| _inner.define(f, |p, _| p)).unwrap();
    })
    .unwrap();
}
