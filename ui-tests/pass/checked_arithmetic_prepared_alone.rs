use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        let sum = TProg::<HNil, _>::new().i64(1).i64(2).plus_checked(m.can_fail());
        m.define(m.declare::<HNil, HList![i64]>("f"), |_, _| sum);
    })
    .unwrap();
}
