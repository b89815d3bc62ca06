use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let code = TProg::<HNil, _>::new().fail::<HNil>(m.can_fail(), "no");
        m.define(m.declare::<HNil, HNil>("f"), |_, _| code);
    })
    .unwrap();
}
