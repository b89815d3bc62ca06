use stackwright::prelude::*;

pub fn main() {
    Module::build(|outer| {
        let _foreign = outer.import::<HNil, HNil>("g");
        Module::build(|inner| {
            let f = inner.declare::<HNil, HNil>("f");
            inner.define(f, |p, _| p.call(_foreign));
        })
        .unwrap();
    })
    .unwrap();
}
