use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let pushed = TProg::<HNil, _>::new().reference(m.import::<HNil, HNil>("g")).drop();
        m.define(m.declare::<HNil, HNil>("f"), |_, _| pushed);
    })
    .unwrap();
}
