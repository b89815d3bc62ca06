use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare::<HNil, HList![Nat]>("f");
        m.define(f, |p, body| p.bool(true).jump(body.exit()));
    })
    .unwrap();
}
