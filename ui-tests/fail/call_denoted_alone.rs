use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare::<HNil, HNil>("f");
        m.define(f, |p, _| p);
        TProg::<HNil, _>::new().call(f).denote(hlist![]);
    })
    .unwrap();
}
