use stackwright::prelude::*;

pub fn main() {
    Module::build(|m| {
        m.define(m.declare::<HList![FnValue<HNil, HList![i64]>], HList![i64]>("f"), |p, f| {
            p.tail_exec(f.can_fail(), f)
        });
    })
    .unwrap();
}
