use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare::<HNil, HList![Nat]>("f");
        m.define(f, |p, body| p.nat(1).jump(body.exit()));
    })
    .unwrap();
}
