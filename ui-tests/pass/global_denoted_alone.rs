use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let code = TProg::<HNil, _>::new().get(m.global::<i64>("x"));
        m.define(m.declare::<HNil, HList![i64]>("f"), |_, _| code);
    })
    .unwrap();
}
