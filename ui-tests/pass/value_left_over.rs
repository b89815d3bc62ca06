use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let f = m.declare::<HNil, HList![Nat]>("f");
        m.define(f, |p, _| p.nat(1).nat(2).plus());
    })
    .unwrap();
}
